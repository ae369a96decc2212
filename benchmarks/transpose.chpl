// Adds the transpose of A to B, a tile at a time, and increments A.
use Harness, Time;

config const order = 1000,
             tile = 32,
             iterations = 10;

const Matrix = spread({0..<order, 0..<order}),
      Corners = Matrix by tile;
var A, B: [Matrix] real;

forall (i, j) in Matrix do A[i, j] = i * order + j;

// Pass 0 warms up and is not timed.
var timer: stopwatch;
for pass in 0..iterations {
  if pass == 1 then timer.start();
  forall (top, left) in Corners {
    for i in top..<min(top + tile, order) {
      for j in left..<min(left + tile, order) {
        B[i, j] += A[j, i];
        A[j, i] += 1.0;
      }
    }
  }
}
timer.stop();

// Pass p adds the element's first value plus p.
const passes = iterations + 1.0;
const error = + reduce [(i, j) in Matrix] abs(B[i, j] - passes * (j * order + i + iterations / 2.0));

printRate(2e-6 * numBytes(real) * Matrix.size * iterations / timer.elapsed(), "MB/s");
report(error, timer.elapsed());
