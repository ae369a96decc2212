// The four STREAM kernels: copy, scale, add and triad.
use Harness, Time;

config const length = 1_000_000,
             iterations = 10;

const scalar = 0.4;
const Vector = spread({0..<length});
var A, B, C: [Vector] real;

A = 1.0;
B = 2.0;
C = 3.0;

var copy, scale, add, triad: stopwatch;
for 1..iterations {
  copy.start();
  C = A;
  copy.stop();

  scale.start();
  B = scalar * C;
  scale.stop();

  add.start();
  C = A + B;
  add.stop();

  triad.start();
  forall (a, b, c) in zip(A, B, C) do a = b + scalar * c;
  triad.stop();
}

const expected = (scalar * (2 + scalar)) ** iterations;
const error = (+ reduce abs(A / expected - 1)) / length;

const gigabytes = 1e-9 * numBytes(real) * length * iterations;
printRate(2 * gigabytes / copy.elapsed(), "GB/s copy");
printRate(2 * gigabytes / scale.elapsed(), "GB/s scale");
printRate(3 * gigabytes / add.elapsed(), "GB/s add");
printRate(3 * gigabytes / triad.elapsed(), "GB/s triad");
report(error, copy.elapsed() + scale.elapsed() + add.elapsed() + triad.elapsed());
