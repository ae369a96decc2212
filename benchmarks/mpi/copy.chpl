// Copies an array from another locale again and again: measures the bandwidth of a bulk get.
use Time;

config const length = 4_000_000,
             iterations = 10;

var Source: [0..<length] int = 0..<length;
var seconds: real;
var validates: bool;

on Locales[numLocales - 1] {
  var Copy: [0..<length] int;
  // Pass 0 warms up and is not timed.
  var timer: stopwatch;
  for pass in 0..iterations {
    if pass == 1 then timer.start();
    Copy = Source;
  }
  seconds = timer.elapsed();
  validates = + reduce Copy == length * (length - 1) / 2;
}

writeln("validates: ", validates);
writef("kernel time: %.6dr s\n", seconds);
if !validates then halt("the copy differs");
