// A star stencil of radius 2 that takes the divergence of a square grid.
use Time;

config const order = 1000,
             iterations = 10;

param radius = 2;

// The weight at distance r from the centre is 1 / (2 * r * radius).
const weight = (1.0 / (2 * radius), 1.0 / (4 * radius));

const Grid = {0..<order, 0..<order},
      Interior = {radius..<order - radius, radius..<order - radius};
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
const validates = error < 1e-8;

writeln("validates: ", validates);
writef("kernel time: %.6dr s\n", timer.elapsed());
if !validates then halt("the total error is ", error);
