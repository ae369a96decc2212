// C = beta C + the transpose of A, written without tiles.
use Harness, Time;

config const order = 1000,
             iterations = 10;

const beta = 0.5;
const Matrix = spread({0..<order, 0..<order});
const A = [(i, j) in Matrix] noise(i * order + j);
var C: [Matrix] real;

// Pass 0 warms up and is not timed.
var timer: stopwatch;
for pass in 0..iterations {
  if pass == 1 then timer.start();
  forall (i, j) in Matrix do C[i, j] = beta * C[i, j] + A[j, i];
}
timer.stop();

const series = (1 - beta ** (iterations + 1)) / (1 - beta);
const error = (+ reduce [(i, j) in Matrix] abs(C[i, j] - series * noise(j * order + i))) / order;

printRate(1e-9 * numBytes(real) * Matrix.size * iterations / timer.elapsed(), "GB/s");
report(error, timer.elapsed());
