/* The barrier under its name before 2.0. */
module Barriers {
  public use Collectives;

  type Barrier = barrier;

  /* Whether every task has come. */
  proc barrier.check(): bool do return !pending();
}
