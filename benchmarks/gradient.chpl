// Conjugate gradients on a square grid, for the five-point Laplacian with a diagonal of 5.
use Harness, Time;

config const order = 100,
             iterations = 30;

const Grid = spread({0..order + 1, 0..order + 1}),
      Inside = Grid.expand(-1);
var Solution, X, Residual, Direction, Product: [Grid] real;

proc multiply(ref Out, const ref In) {
  forall (i, j) in Inside do
    Out[i, j] = 5 * In[i, j] - In[i - 1, j] - In[i + 1, j] - In[i, j - 1] - In[i, j + 1];
}

forall (i, j) in Inside do Solution[i, j] = noise(i * order + j);
multiply(Residual, Solution);
Direction = Residual;
var norm = + reduce (Residual * Residual);

// Pass 0 warms up and is not timed.
var timer: stopwatch;
for pass in 0..iterations {
  if pass == 1 then timer.start();
  multiply(Product, Direction);
  const step = norm / + reduce (Direction * Product);
  X += step * Direction;
  Residual -= step * Product;
  const nextNorm = + reduce (Residual * Residual);
  Direction = Residual + nextNorm / norm * Direction;
  norm = nextNorm;
}
timer.stop();

// The condition number is below 9, so each pass about halves the error.
report(max reduce abs(X - Solution), timer.elapsed(), tolerance = 10 * 0.5 ** iterations + 1e-12);
