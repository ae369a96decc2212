/* Lends each task a machine of its own, so that a search takes no lock. It serves `Regex`. */
module RegexLoans {
  private use RegexMachine, RegexParser;

  /* What the copies of a regex share: its text, and for each locale the machines that no task is using. */
  class pattern {
    const text: bytes;
    const options: int;
    const shelfSize = here.maxTaskPar + 2;
    const shelves = chpl_allocateZeroed(numLocales * shelfSize * __primitive("size of", address));

    proc deinit() {
      for i in 0..<numLocales * shelfSize do delete machineAt(__primitive("at", address, shelves, i));
      chpl_release(shelves);
    }

    /* Workers start at different places of a shelf, so that each tends to get its own machine back. */
    inline proc shelved(i: int) ref {
      const start = (chpl_scramble(__primitive("worker state"): int: uint) >> 40): int;
      return __primitive("at", address, shelves, here.id * shelfSize + (start + i) % shelfSize);
    }

    pragma "never inline"
    proc take(): unmanaged machine throws {
      for i in 0..<shelfSize {
        const idle = __primitive("atomic", "xchg", shelved(i), nil);
        if idle != nil then return machineAt(idle)!;
      }
      const source = chpl_newText(bytes, text.chpl_view());
      var fresh = new machine(options & isUtf8 != 0);
      translate(fresh.plan, source.chpl_view(), options);
      fresh.prepare();
      return owned.release(fresh);
    }

    pragma "never inline"
    proc giveBack(used: unmanaged machine) {
      for i in 0..<shelfSize do
        if __primitive("atomic", "cmpxchg", shelved(i), nil, __primitive("address of", used)) == nil then return;
      delete used;
    }
  }

  private proc machineAt(in place: address): unmanaged machine? {
    return __primitive("at", unmanaged machine?, __primitive("address of", place), 0);
  }

  /* The use of one of a pattern's machines, to the end of a scope. */
  record loan {
    const lender: shared pattern;
    const engine: unmanaged machine;

    proc init(const ref lender: shared pattern) {
      this.lender = lender;
      this.engine = lender.take();
    }

    proc deinit() do lender.giveBack(engine);
  }
}
