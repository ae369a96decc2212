// The dense matrix product C += A B, as three plain loops.
use Time;

config const order = 200,
             iterations = 10;

const Matrix = {0..<order, 0..<order};
var A, B, C: [Matrix] real;

forall (i, j) in Matrix {
  A[i, j] = j;
  B[i, j] = j;
}

// Pass 0 warms up and is not timed.
var timer: stopwatch;
for pass in 0..iterations {
  if pass == 1 then timer.start();
  forall i in 0..<order do
    for k in 0..<order do
      for j in 0..<order do
        C[i, j] += A[i, k] * B[k, j];
}
timer.stop();

// Each pass adds j * (0 + 1 + ... + order-1) to C[i, j].
const step = (iterations + 1.0) * order * (order - 1) / 2.0;
const error = + reduce [(i, j) in Matrix] abs(C[i, j] - step * j);
const validates = error < 1e-8;

writeln("validates: ", validates);
writef("kernel time: %.6dr s\n", timer.elapsed());
if !validates then halt("the total error is ", error);
