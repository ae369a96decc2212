// Multiplies a vector by a sparse matrix in compressed rows. The matrix is that of a periodic star stencil on a square
// grid, with its columns scattered by reversing their bits.
use Harness, Time;

config const logSide = 8,
             radius = 2,
             iterations = 10;

const side = 1 << logSide,
      order = side * side,
      perRow = 4 * radius + 1;
const Rows = spread({0..<order}),
      Bounds = spread({0..order}),
      Entries = spread({0..<order * perRow});
const Starts = [row in Bounds] row * perRow;
var Columns: [Entries] int;

proc column(x: int, y: int) do return reverseBits(mod(y, side) * side + mod(x, side), 2 * logSide);

forall row in Rows {
  const (x, y) = (row % side, row / side);
  Columns[Starts[row]] = column(x, y);
  for r in 1..radius {
    const neighbours = (column(x + r, y), column(x - r, y), column(x, y + r), column(x, y - r));
    for n in 0..3 do Columns[Starts[row] + 4 * r - n] = neighbours[n];
  }
}
const Values = 1.0 / (Columns + 1);
var X, Y: [Rows] real;

// Pass 0 warms up and is not timed.
var timer: stopwatch;
for pass in 0..iterations {
  if pass == 1 then timer.start();
  forall (x, row) in zip(X, Rows) do x += row + 1;
  forall row in Rows {
    var sum = 0.0;
    for k in Starts[row]..<Starts[row + 1] do sum += Values[k] * X[Columns[k]];
    Y[row] += sum;
  }
}
timer.stop();

// In pass p, each entry adds p + 1 to its row.
const expected = perRow * (iterations + 1.0) * (iterations + 2) / 2;
const error = (+ reduce abs(Y - expected)) / order;

printRate(2e-6 * Entries.size * iterations / timer.elapsed(), "MFlop/s");
report(error, timer.elapsed());
