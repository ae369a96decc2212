// A serial wavefront: each point depends on its neighbours above and to the left.
use Harness, Time;

config const rows = 1000,
             columns = 1000,
             iterations = 10;

const Points = spread({0..<rows, 0..<columns});
var Grid: [Points] real;

for i in 0..<rows do Grid[i, 0] = i;
for j in 0..<columns do Grid[0, j] = j;

// Pass 0 warms up and is not timed.
var timer: stopwatch;
for pass in 0..iterations {
  if pass == 1 then timer.start();
  for i in 1..<rows do
    for j in 1..<columns do
      Grid[i, j] = Grid[i - 1, j] + Grid[i, j - 1] - Grid[i - 1, j - 1];
  // This makes each sweep depend on the one before.
  Grid[0, 0] = -Grid[rows - 1, columns - 1];
}
timer.stop();

const expected = (iterations + 1.0) * (rows + columns - 2);
const error = abs(Grid[rows - 1, columns - 1] - expected);

printRate(2e-6 * (rows - 1) * (columns - 1) * iterations / timer.elapsed(), "MFlop/s");
report(error, timer.elapsed());
