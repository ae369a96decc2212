// The stream triad, A += B + s*C: measures memory bandwidth.
use Time;

config const length = 1_000_000,
             iterations = 10;

const scalar = 3.0;
const Vector = {0..<length};
var A, B, C: [Vector] real;

B = 2.0;
C = 2.0;

// Pass 0 warms up and is not timed.
var timer: stopwatch;
for pass in 0..iterations {
  if pass == 1 then timer.start();
  A += B + scalar * C;
}
timer.stop();

const expected = (iterations + 1) * (2.0 + scalar * 2.0);
const error = + reduce abs(A - expected);
const validates = error < 1e-8;

writeln("validates: ", validates);
writef("kernel time: %.6dr s\n", timer.elapsed());
if !validates then halt("the total error is ", error);
