// The stream triad, A += B + s*C: measures memory bandwidth.
use Harness, Time;

config const length = 1_000_000,
             iterations = 10;

const scalar = 3.0;
const Vector = spread({0..<length});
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

printRate(4e-6 * numBytes(real) * length * iterations / timer.elapsed(), "MB/s");
report(error, timer.elapsed());
