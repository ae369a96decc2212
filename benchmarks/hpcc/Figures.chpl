// How the parts of HPCC measure and report. `chplw bench hpcc` gathers their lines NAME=VALUE into its summary.
module Figures {
  use Spmd, Time;

  /* The unit roundoff of `real`, by which errors are scaled. */
  param epsilon = 2.0 ** -53;

  /* A scaled error must be below this. */
  param threshold = 16.0;

  /* Who runs a test that needs no communication: all the locales at once, or one while the others wait. */
  enum mode { Star, Single }

  proc mode.runsHere do return this == mode.Star || here.id == numLocales - 1;

  /* The average of a rate over the locales that ran. Every locale calls it. */
  proc mode.average(rate: real) {
    return combined(if runsHere then rate else 0.0, reduction.sum) / (if this == mode.Star then numLocales else 1);
  }

  /* Every locale runs the body of a loop over this once. Each times it from barrier to barrier, and `seconds` becomes
     the longest or the shortest of those times. */
  iter timed(ref seconds: real, which = reduction.maximum) {
    barrier();
    var timer: stopwatch;
    timer.start();
    yield none;
    barrier();
    seconds = combined(timer.elapsed(), which);
  }

  /* The system provides a page of memory when it is first written. For a work array, that is part of the setup. */
  proc touch(ref Work: []) do Work = 1;

  /* Lets locale 0 say, every few seconds, how far a long computation has come. */
  record progressMeter {
    var last = timeSinceEpoch().totalSeconds();

    proc ref show(fraction: real) {
      if here.id > 0 then return;
      const now = timeSinceEpoch().totalSeconds();
      if now - last < 5 then return;
      last = now;
      writeln(floor(100 * fraction): int, "% done");
    }
  }

  /* Prints a figure, if this is locale 0. */
  proc figure(name: string, value: int) do if here.id == 0 then writeln(name, "=", value);
  proc figure(name: string, value: real) do if here.id == 0 then writef("%s=%.6r\n", name, value);

  /* Every locale gives its verdict, and the program halts unless all are good. */
  proc conclude(isRight: bool) {
    const validates = combined(if isRight then 0.0 else 1.0, reduction.sum) == 0;
    if here.id > 0 then return;
    writeln("validates: ", validates);
    if !validates then halt("the result is wrong");
  }
}
