/* Operations in which a group of tasks all take part. */
module Collectives {
  /* A choice that programs before 2.0 make. Barriers of both kinds are the same. */
  enum BarrierType { Atomic, Sync }

  /* Holds each task of a group until all have come. It can be used again, and its copies are the same barrier. */
  record barrier {
    var chpl_state: shared barrierState;

    proc init(numTasks: int = 0) {
      chpl_state = new shared barrierState(numTasks);
    }

    proc init(numTasks: int, barrierType: BarrierType, reusable: bool = true) do this.init(numTasks);
    proc init(numTasks: int, reusable: bool) do this.init(numTasks);

    /* Waits until every task has called `barrier` or `notify`. */
    inline proc barrier(param chpl_name = "a barrier") {
      for chpl_atHomeOf(chpl_state) do chpl_state.await(chpl_state.arrive(), "the other tasks of " + chpl_name);
    }

    /* Counts this task as having come, and does not wait. */
    proc notify() do for chpl_atHomeOf(chpl_state) do chpl_state.notify();

    /* After `notify`: waits until every task has come. */
    inline proc wait(param chpl_name = "a barrier") {
      for chpl_atHomeOf(chpl_state) do chpl_state.leave("the other tasks of " + chpl_name);
    }

    /* Whether some task has yet to come. */
    pragma "observes other tasks"
    proc pending(): bool do return !chpl_state.isComplete();

    /* Makes it a barrier for so many tasks. None may be waiting at it. */
    proc reset(numTasks: int) do chpl_state.reset(numTasks);
  }

  private class barrierState {
    var size: int;
    var guard: chpl_spinLock;
    var waiting: chpl_waitList;
    var arrived: int;
    // How many times all tasks have come.
    var round: int;
    // The tasks that have notified in a complete round, and have yet to call `wait`.
    var leaving: int;
    var notified: int;

    /* Gives the round that the task has joined. */
    proc arrive(isSplit = false): int {
      guard.lock();
      defer guard.unlock();
      if size <= 0 then chpl_halt("Too many callers to barrier()");
      const own = round;
      arrived += 1;
      if isSplit then notified += 1;
      if arrived == size {
        (arrived, leaving, notified) = (0, notified, 0);
        round += 1;
        waiting.wakeAll();
      }
      return own;
    }

    proc await(own: int, what: string) {
      chpl_mayWait();
      guard.lock();
      while round == own do waiting.wait(guard, what);
      guard.unlock();
    }

    // A task may not start the next round while others have yet to leave this one.
    proc notify() {
      guard.lock();
      while leaving > 0 do waiting.wait(guard, "the other tasks to leave a barrier");
      guard.unlock();
      arrive(true);
    }

    proc leave(what: string) {
      chpl_mayWait();
      guard.lock();
      while leaving == 0 do waiting.wait(guard, what);
      leaving -= 1;
      if leaving == 0 then waiting.wakeAll();
      guard.unlock();
    }

    proc isComplete(): bool do return __primitive("atomic", "load", leaving) > 0;

    proc reset(numTasks: int) do (size, arrived, leaving, notified) = (numTasks, 0, 0, 0);
  }
}
