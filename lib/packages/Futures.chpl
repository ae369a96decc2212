/* Values that tasks are still computing. */
module Futures {
  private class futureState {
    type retType;
    var value: retType;
    var isSet: single bool;
  }

  /* A value that will be there later. Its copies stand for the same value. */
  record future {
    /* The type of the value. */
    type retType;
    var chpl_state: shared futureState(retType)?;

    proc init(type retType) {
      this.retType = retType;
    }

    /* Whether it came from `async`, `andThen` or `waitAll`, and so will have a value. */
    proc isValid(): bool do return chpl_state != nil;

    /* Waits for the value. */
    inline proc get(param chpl_name = "a future"): retType {
      if !isValid() then halt("get() called on invalid future");
      chpl_state!.isSet.readFF(chpl_name);
      return chpl_state!.value;
    }

    /* Whether the value is there. */
    proc isReady(): bool {
      if !isValid() then halt("isReady() called on invalid future");
      return chpl_state!.isSet.isFull;
    }

    /* The future of `taskFn(value)`, which starts when the value is there. */
    proc andThen(in taskFn) {
      if !isValid() then halt("andThen() called on invalid future");
      const result = pending(taskFn(get()).type);
      const earlier = this;
      begin with (in result, in earlier, in taskFn) result.chpl_set(taskFn(earlier.get()));
      return result;
    }

    proc chpl_set(in value: retType) {
      chpl_state!.value = value;
      chpl_state!.isSet.writeEF(true);
    }
  }

  /* The name of `future` before 2.0. */
  type Future = future(?);

  private proc pending(type retType) {
    var result: future(retType);
    result.chpl_state = new shared futureState(retType);
    return result;
  }

  /* The future of `taskFn(args…)`, which a new task computes. */
  proc async(in taskFn) {
    const result = pending(taskFn().type);
    begin with (in result, in taskFn) result.chpl_set(taskFn());
    return result;
  }

  proc async(in taskFn, in args...) {
    const result = pending(taskFn((...args)).type);
    begin with (in result, in taskFn, in args) result.chpl_set(taskFn((...args)));
    return result;
  }

  private proc valueOf(f) do return f.get();

  /* The future of the tuple of the futures' values. */
  proc waitAll(in futures...) {
    const result = pending(__primitive("map tuple", "valueOf", futures).type);
    begin with (in result, in futures) result.chpl_set(__primitive("map tuple", "valueOf", futures));
    return result;
  }
}
