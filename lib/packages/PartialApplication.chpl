/* Makes a procedure of fewer formals from one that has more, by giving some of its actuals now. */
module PartialApplication {
  record chpl_unbound { }

  /* Stands for an actual that the later call gives. */
  const unbound = new chpl_unbound();

  /*
    Keeps copies of the first actuals of `callee`, which is a procedure or anything else that can be called. A call of
    the result takes one actual for each that is `unbound`, and then those that follow.
  */
  proc partial(in callee, in actuals...) {
    const kept = actuals;
    return new partialCall(callee, kept);
  }

  /* What `partial` gives. It can be stored, passed, and partly applied again. */
  record partialCall {
    const chpl_callee;
    const chpl_kept;

    /* Calls the procedure. */
    proc this() {
      requireActuals(chpl_kept.type, 0);
      return chpl_callee((...chpl_kept));
    }

    proc this(const given...) {
      requireActuals(chpl_kept.type, given.size);
      param count = chpl_kept.size + given.size - holesBefore(chpl_kept.type, chpl_kept.size);
      return chpl_callee((...__primitive("map indices", "actualAt", count, chpl_kept, given)));
    }
  }

  private proc holesBefore(type kept, param end: int) param: int {
    if end == 0 then return 0;
    else return holesBefore(kept, end - 1) + (kept(end - 1) == chpl_unbound): int;
  }

  private proc requireActuals(type kept, param given: int) {
    param holes = holesBefore(kept, kept.size);
    if given < holes then
      compilerError("this call gives ", given: string, " of the ", holes: string, " actuals that were left unbound");
  }

  private inline proc actualAt(param at: int, const ref kept, const ref given) const ref {
    if at >= kept.size then return given(holesBefore(kept.type, kept.size) + at - kept.size);
    else if kept(at).type == chpl_unbound then return given(holesBefore(kept.type, at));
    else return kept(at);
  }
}
