// What the communication benchmarks share: the choice of version, the timing and the report.
module Harness {
  use CommDiagnostics, Time;

  /* Whether the kernel is the one that uses Aggregation, CopyAggregation or prefetch patterns. */
  config param useLibrary = false;

  /* The kernel is repeated until it has run for this long. */
  config const seconds = 0.5;

  /* How many times the kernel has run. */
  var passes = 0;

  private var timer: stopwatch, messages: uint;

  /* Yields until the time is up. The first pass is counted, and is timed only if it is the only one. */
  iter timedPasses() {
    startCommDiagnostics();
    do {
      if passes == 1 then timer.clear();
      timer.start();
      yield passes;
      timer.stop();
      if passes == 0 {
        stopCommDiagnostics();
        for c in getCommDiagnostics() do
          messages += c.get + c.get_nb + c.put + c.put_nb + c.amo + c.execute_on + c.execute_on_fast + c.execute_on_nb;
      }
      passes += 1;
    } while timer.elapsed() < seconds;
  }

  /* Prints the time and the messages of one pass. */
  proc report(validates: bool) {
    writeln("validates: ", validates);
    writef("kernel time: %.9dr s\n", timer.elapsed() / max(1, passes - 1));
    writeln("messages: ", messages);
    if !validates then halt("the result is wrong");
  }

  /* A number below `limit` that looks random, and depends only on `seed`. */
  inline proc scramble(seed: int, limit: int): int {
    var bits = (seed: uint + 1) * 0x9e3779b97f4a7c15;
    bits = (bits ^ (bits >> 31)) * 0xbf58476d1ce4e5b9;
    return ((bits >> 32) % limit: uint): int;
  }
}
