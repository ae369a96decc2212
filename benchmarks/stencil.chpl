// A star stencil of radius 2 that takes the divergence of a square grid.
use Harness, Time;

config const order = 1000,
             iterations = 10;

param radius = 2;

// The weight at distance r from the centre is 1 / (2 * r * radius).
const weight = (1.0 / (2 * radius), 1.0 / (4 * radius));

const Grid = spread({0..<order, 0..<order}),
      Interior = Grid.expand(-radius);
var In, Out: [Grid] real;

forall (i, j) in Grid do In[i, j] = i + j;

// Pass 0 warms up and is not timed.
var timer: stopwatch;
for pass in 0..iterations {
  if pass == 1 then timer.start();
  forall (i, j) in Interior {
    var sum = 0.0;
    for param r in 1..radius do
      sum += weight[r - 1] * (In[i, j + r] - In[i, j - r] + In[i + r, j] - In[i - r, j]);
    Out[i, j] += sum;
  }
  In += 1.0;
}
timer.stop();

// The grid has slope 1 along each axis, so each pass adds 2 to every interior point.
const expected = 2.0 * (iterations + 1);
const error = + reduce [(i, j) in Interior] abs(Out[i, j] - expected);

// The standard count is two operations for each point of the star, and one for the increment.
printRate(1e-6 * (2 * (4 * radius + 1) + 1) * Interior.size * iterations / timer.elapsed(), "MFlop/s");
report(error, timer.elapsed());
