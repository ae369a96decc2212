/* What the compiler's own code needs, and the ways to stop a compilation or a program. */
module ChapelBase {
  private extern proc hostHalt(position: int(32), message: address, size: int);
  private extern proc hostWarn(position: int(32), message: address, size: int);
  private extern proc hostPause();
  private extern proc hostExit(status: int(32));

  param chpl_checks = __primitive("checks");

  /* Whether the program has an `on` or a distribution. If not, all its code runs on locale 0. */
  param chpl_isDistributed = __primitive("is distributed");

  /* Whether the program uses a prefetch pattern. */
  param chpl_prefetches = __primitive("prefetches");

  /* Whether it is built for `chplw profile`. */
  param chpl_profiles = __primitive("profiles");

  /* Whether array accesses are checked. They are, unless the program is compiled with `--fast`. */
  param boundsChecking = chpl_checks;

  /* The class from which every other class inherits. */
  class RootClass { }

  /* Says which of an iterator's parallel overloads is meant. */
  enum iterKind { leader, follower, standalone }

  /* Ends the compilation with an error at the line of the call. */
  proc compilerError(param message...) do __primitive("error", message);

  /* The same, at the line that lies so many calls above the procedure that reports it. */
  pragma "last resort"
  proc compilerError(param message: string..., param errorDepth: int) do __primitive("error", message, errorDepth);

  /* Gives a warning at the line of the call. */
  proc compilerWarning(param message...) do __primitive("warning", message);

  pragma "last resort"
  proc compilerWarning(param message: string..., param errorDepth: int) do __primitive("warning", message, errorDepth);

  /* Ends the compilation unless `test` holds. */
  proc compilerAssert(param test: bool) {
    if !test then __primitive("error", "assert failed");
  }

  proc compilerAssert(param test: bool, param message...) {
    if !test then __primitive("error", "assert failed - ", message);
  }

  pragma "never inline"
  pragma "never returns"
  proc chpl_fail(message: string) {
    if chpl_isDistributed && !chpl_isHere(message.chpl_data) {
      hostHalt(__primitive("position"), chpl_duplicate(message.chpl_view()), message.chpl_numBytes);
    }
    hostHalt(__primitive("position"), message.chpl_data, message.chpl_numBytes);
  }

  pragma "never inline"
  pragma "never returns"
  proc chpl_halt(message: string) do chpl_fail("halt reached - " + message);

  /* Ends the program with an error that shows the arguments and the line of the call. */
  pragma "never inline"
  pragma "never returns"
  proc halt(args...) do chpl_halt(chpl_text((...args)));

  pragma "never returns"
  proc halt() do chpl_fail("halt reached");

  /* Halts the program unless `test` holds. */
  inline proc assert(test: bool) {
    if !test then chpl_fail("assert failed");
  }

  inline proc assert(test: bool, args...) {
    if !test then chpl_fail(chpl_text("assert failed - ", (...args)));
  }

  /* Prints a warning that shows the arguments and the line of the call. */
  proc warning(args...) {
    const message = chpl_text((...args));
    hostWarn(__primitive("position"), chpl_nearby(message.chpl_view()).data, message.chpl_numBytes);
  }

  /* Ends the program, and all its tasks, with that status. */
  pragma "never returns"
  proc exit(status: int = 0) do hostExit(status: int(32));

  proc chpl_endWith(status: int) {
    if status != 0 then exit(status);
  }

  inline proc chpl_swapBytes(ref a, ref b) {
    const saved = __primitive("move", a);
    __primitive("forget", saved);
    __primitive("initialize", a, __primitive("move", b));
    __primitive("initialize", b, __primitive("move", saved));
  }

  /* For critical sections that are short and never wait. */
  record chpl_spinLock {
    var state: int(32);
    var outerFlags: int(32);

    inline proc lock() {
      if __primitive("atomic", "xchg", state, 1: int(32)) != 0 then contend();
    }

    // The holder's thread may have lost its core.
    pragma "never inline"
    proc contend() {
      var tries = 0;
      while __primitive("atomic", "load", state) != 0 || __primitive("atomic", "xchg", state, 1: int(32)) != 0 {
        tries += 1;
        if tries & 4095 == 0 then hostPause();
      }
    }

    inline proc unlock() do __primitive("atomic", "store", state, 0: int(32));

    // Work on such a value may start a forall, whose task would run others meanwhile, and one of them may want this lock.
    proc mayStartTasks(type t) param do return !__primitive("is plain data", t) || __primitive("kind", t) == "class";

    inline proc ref lockAround(const ref value) {
      lock();
      if mayStartTasks(value.type) then outerFlags = chpl_enterSerial(true);
    }

    inline proc ref unlockAround(const ref value) {
      if mayStartTasks(value.type) then chpl_setTaskFlags(outerFlags);
      unlock();
    }
  }

  // The number of iterations of a loop over `low..high`, `low..<high` and `low..#count`. None reaches max(int).
  inline proc chpl_countThrough(low, high): int {
    if high < low then return 0;
    const span = high: int - low: int;
    if __primitive("width", low.type) < 64 || !chpl_checks then return span + 1;
    else return if span: uint >= 0x7fffffffffffffff then 0x7fffffffffffffff else span + 1;
  }

  inline proc chpl_countBelow(low, high): int do return if high < low then 0 else high: int - low: int;

  inline proc chpl_countFrom(low, count): int {
    if count < 0 then chpl_halt("With a negative count, the range must have a last index.");
    return count: int;
  }

  proc chpl_checkFormalDomain(const ref array, const ref indices) {
    if isRange(indices) then chpl_checkFormalDomain(array, {indices});
    else if array.domain != indices then
      halt("Domain mismatch passing array argument:\n  Formal domain is: ", indices, "\n  Actual domain is: ", array.domain);
  }

  inline proc chpl_elementDescriptor(const ref array) {
    if array.chpl_isView then return none;
    else return array.impl.element;
  }

  inline proc chpl_checkShapes(const ref a, const ref b) {
    const first = a.chpl_extents(), second = b.chpl_extents();
    if first.size != second.size && a.isRectangular() && b.isRectangular() then
      compilerError("cannot assign an array of rank ", b.rank: string, " to one of rank ", a.rank: string);
    if first.size == second.size then
      for param d in 0..<first.size do
        if first(d) != second(d) then differentShapes(d, first(d), second(d));
  }

  pragma "never inline"
  pragma "never returns"
  private proc differentShapes(d: int, first: int, second: int) {
    halt("assigning between arrays of different shapes in dimension ", d, ": ", first, " vs. ", second);
  }
}
