// Solves A x = b by blocked LU factorization with partial pivoting. b is the last column of the matrix.
use Harness, Time;

config const order = 200,
             block = 32;

const Matrix = spread({0..<order, 0..order}),
      Rows = spread({0..<order});

proc entry(i: int, j: int) do return noise(i * (order + 1) + j) - 0.5;

var A = [(i, j) in Matrix] entry(i, j);
var X: [Rows] real;

var timer: stopwatch;
timer.start();
for first in 0..<order by block {
  const last = min(first + block, order) - 1;
  const panel = first..last,
        right = last + 1..order;

  for k in panel {
    const (_, pivot) = maxloc reduce zip(abs(A[k..<order, k]), k..<order);
    if pivot != k then A[k, ..] <=> A[pivot, ..];
    forall i in Rows[k + 1..] {
      A[i, k] /= A[k, k];
      for j in k + 1..last do A[i, j] -= A[i, k] * A[k, j];
    }
  }

  for i in panel do
    for k in first..<i do
      for j in right do A[i, j] -= A[i, k] * A[k, j];

  forall i in Rows[last + 1..] do
    for k in panel do
      for j in right do A[i, j] -= A[i, k] * A[k, j];
}
for i in 0..<order by -1 do
  X[i] = (A[i, order] - + reduce (A[i, i + 1..<order] * X[i + 1..])) / A[i, i];
timer.stop();

// The residual, scaled as the rules say, must be below 16.
const residual = max reduce [i in Rows] abs(entry(i, order) - + reduce [j in 0..<order] entry(i, j) * X[j]),
      normA = max reduce [i in Rows] + reduce abs(entry(i, 0..<order)),
      normB = max reduce abs(entry(Rows, order)),
      normX = max reduce abs(X);
const error = residual / (0x1p-53 * (normA * normX + normB) * order);

printRate(1e-9 * (2.0 / 3 * order + 1.5) * order ** 2 / timer.elapsed(), "GFlop/s");
report(error, timer.elapsed(), tolerance = 16);
