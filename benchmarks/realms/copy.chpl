// Copies an array to another realm again and again: measures the bandwidth of a bulk put.
use Time;

config const length = 4_000_000,
             iterations = 10;

const other = Realms[numRealms - 1];
var Source: [0..<length] int = 0..<length;
on other var Copy: [0..<length] int;

// Pass 0 warms up and is not timed.
var timer: stopwatch;
for pass in 0..iterations {
  if pass == 1 then timer.start();
  Copy = Source;
}
timer.stop();

var validates: bool;
on other do validates = + reduce Copy == length * (length - 1) / 2;
writeln("validates: ", validates);
writef("kernel time: %.6dr s\n", timer.elapsed());
