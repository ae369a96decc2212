/* The barrier under its name before 2.0. */
module Barriers {
  public use Collectives;

  /* Barriers of both kinds are the same. */
  enum BarrierType { Atomic, Sync }

  type Barrier = barrier;

  proc barrier.init(numTasks: int, barrierType: BarrierType, reusable: bool = true) do this.init(numTasks);
  proc barrier.init(numTasks: int, reusable: bool) do this.init(numTasks);

  /* Whether every task has come. */
  proc barrier.check(): bool do return !pending();
}
