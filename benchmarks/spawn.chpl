// Starts one task at a time and waits for it: measures the two together.
use Time;

config const tasks = 1_000_000;

var total = 0;

var timer: stopwatch;
timer.start();
for i in 1..tasks do
  sync begin with (ref total) total += i;
timer.stop();

const validates = total == tasks * (tasks + 1) / 2;

writeln("validates: ", validates);
writef("kernel time: %.6dr s\n", timer.elapsed());
writeln("operations: ", tasks);
if !validates then halt("the total is ", total);
