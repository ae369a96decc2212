/* `begin` and the `sync`, `serial`, `local` and `atomic` statements; and the lists in which tasks wait. */
module ChapelTasks {
  private extern proc hostWait(list: address, guard: address, position: int(32), text: address, size: int(32));
  private extern proc hostWake(list: address);
  private extern proc hostYield();
  private extern proc hostSleep(seconds: real, position: int(32));

  // A task can change workers whenever it waits, so its words are found anew, by procedures that never do.
  private inline proc workerWord(type t, param name: string) ref {
    return __primitive("at", t, __primitive("worker state") + __primitive("worker offset", name), 0);
  }

  pragma "never inline"
  private proc exchangeScope(scope: address): address {
    const outer = workerWord(address, "syncScope");
    workerWord(address, "syncScope") = scope;
    return outer;
  }

  pragma "never inline"
  proc chpl_taskFlags(): int(32) do return workerWord(int(32), "taskFlags");

  pragma "never inline"
  proc chpl_setTaskFlags(flags: int(32)) do workerWord(int(32), "taskFlags") = flags;

  private param serialFlag = __primitive("task flag", "serial"): int(32);
  private param atomicFlag = __primitive("task flag", "atomic"): int(32);

  /* The tasks that one `sync` statement waits for, and their errors. */
  record chpl_syncScope {
    var group: 2*int;
    var errors: chpl_errorList;
    var outer: address;

    inline proc ref enter() do outer = exchangeScope(__primitive("address of", this));

    inline proc ref leave() {
      __primitive("join", __primitive("address of", group));
      if chpl_prefetches then chpl_expireCopies();
      exchangeScope(outer);
    }
  }

  // For the tasks that no `sync` statement encloses.
  private var programScope: chpl_syncScope;

  pragma "never inline"
  proc chpl_currentScope() ref {
    const scope = workerWord(address, "syncScope");
    return __primitive("at", chpl_syncScope, if scope == nil then chpl_atLocale(__primitive("address of", programScope), 0) else scope, 0);
  }

  inline proc chpl_currentGroup(): address do return __primitive("address of", chpl_currentScope().group);

  proc chpl_reportToScope(in error: owned Error) do chpl_currentScope().errors.add(error);

  proc chpl_awaitProgramTasks() {
    __primitive("join", __primitive("address of", programScope.group));
    if programScope.errors.hasErrors() {
      const all = programScope.errors.gathered();
      chpl_uncaught(__primitive("address of", all), chpl_placeOf(all));
    }
  }

  /* These give the flags to put back. */
  inline proc chpl_enterSerial(isSerial: bool): int(32) {
    const flags = chpl_taskFlags();
    if isSerial then chpl_setTaskFlags(flags | serialFlag);
    return flags;
  }

  inline proc chpl_enterLocal(isLocal: bool): int(32) do return enterLocalAt(isLocal, __primitive("position"));

  pragma "never inline"
  pragma "marks local"
  private proc enterLocalAt(isLocal: bool, position: int(32)): int(32) {
    param unit = __primitive("task flag", "local"): int(32);
    const flags = workerWord(int(32), "taskFlags");
    if isLocal then workerWord(int(32), "taskFlags") = flags % unit + unit * position;
    return flags;
  }

  pragma "never inline"
  pragma "marks local"
  proc chpl_leaveLocal(flags: int(32)) do workerWord(int(32), "taskFlags") = flags;

  private var atomicLock: chpl_mutex;

  private inline proc programLock ref {
    return __primitive("at", chpl_mutex, chpl_atLocale(__primitive("address of", atomicLock), 0), 0);
  }

  /* Yields once, on the locale that has `x`. A list of waiting tasks can be used only there. */
  iter chpl_atHomeOf(const ref x) {
    if chpl_isDistributed then on x do yield none;
    else yield none;
  }

  proc chpl_enterAtomic(): int(32) {
    const flags = chpl_taskFlags();
    if flags & atomicFlag == 0 then programLock.acquire("another task's atomic block to end");
    chpl_setTaskFlags(flags | atomicFlag | serialFlag);
    return flags;
  }

  proc chpl_leaveAtomic(flags: int(32)) {
    chpl_setTaskFlags(flags);
    if flags & atomicFlag == 0 then programLock.release();
  }

  /* Call it before an operation that can wait, whether or not it does this time. */
  inline proc chpl_mayWait() {
    if chpl_taskFlags() & atomicFlag != 0 then chpl_fail("an operation that can wait is not allowed inside an atomic block");
  }

  proc chpl_sleep(seconds: real) {
    chpl_mayWait();
    hostSleep(seconds, __primitive("position"));
  }

  /* A loop that reads what other tasks write calls this in each iteration, so that they get their turn. */
  inline proc chpl_poll(ref iterations: int) {
    iterations += 1;
    if iterations & 63 == 0 then hostYield();
  }

  record chpl_currentTask {
    /* Lets other tasks run. */
    inline proc yieldExecution() do hostYield();
  }

  /* The task that runs this code. */
  inline proc currentTask do return new chpl_currentTask();

  /* Tasks that wait, in the order in which they came. A spin lock guards it. */
  record chpl_waitList {
    var first, last: int(32);

    /* Gives up the guard until the task is woken. `what` must be a literal, and completes "waits for". */
    inline proc wait(const ref guard: chpl_spinLock, what: string) {
      hostWait(__primitive("address of", this), __primitive("address of", guard), __primitive("position"), what.chpl_data, what.chpl_numBytes: int(32));
      guard.lock();
    }

    inline proc wakeOne() {
      if first != 0 then hostWake(__primitive("address of", this));
    }

    inline proc wakeAll() {
      while first != 0 do hostWake(__primitive("address of", this));
    }
  }

  /* A lock whose holder may run for long. A task that waits for it holds no worker. */
  record chpl_mutex {
    var guard: chpl_spinLock;
    var isHeld: bool;
    var waiting: chpl_waitList;

    proc ref acquire(what: string) {
      for chpl_atHomeOf(this) {
        guard.lock();
        while isHeld do waiting.wait(guard, what);
        isHeld = true;
        guard.unlock();
      }
    }

    proc ref release() {
      for chpl_atHomeOf(this) {
        guard.lock();
        isHeld = false;
        waiting.wakeOne();
        guard.unlock();
      }
    }
  }
}
