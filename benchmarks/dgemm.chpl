// The dense matrix product C += A B, as three plain loops.
use Harness, Time;

config const order = 200,
             iterations = 10;

const Matrix = spread({0..<order, 0..<order});
var A, B, C: [Matrix] real;

forall (i, j) in Matrix {
  A[i, j] = j;
  B[i, j] = j;
}

// Pass 0 warms up and is not timed.
var timer: stopwatch;
for pass in 0..iterations {
  if pass == 1 then timer.start();
  forall (i, j) in Matrix do
    for k in 0..<order do
      C[i, j] += A[i, k] * B[k, j];
}
timer.stop();

// Each pass adds j * (0 + 1 + ... + order-1) to C[i, j].
const step = (iterations + 1.0) * order * (order - 1) / 2.0;
const error = + reduce [(i, j) in Matrix] abs(C[i, j] - step * j);

printRate(2e-6 * order ** 3 * iterations / timer.elapsed(), "MFlop/s");
report(error, timer.elapsed());
