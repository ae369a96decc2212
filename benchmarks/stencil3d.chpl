// Diffuses heat through a cube whose faces stay cold, with a seven-point stencil.
use Harness, Math, Time;

config const order = 50,
             iterations = 10;

const Cube = spread({0..order, 0..order, 0..order}),
      Interior = Cube.expand(-1);
var Now, Next: [Cube] real;

const Wave = [i in 0..order] sin(pi * i / order);
forall (i, j, k) in Interior do Now[i, j, k] = Wave[i] * Wave[j] * Wave[k];

// Pass 0 warms up and is not timed.
var timer: stopwatch;
for pass in 0..iterations {
  if pass == 1 then timer.start();
  forall p in Interior do
    Next[p] = 0.25 * Now[p] + 0.125 * (Now[p - (1, 0, 0)] + Now[p + (1, 0, 0)] +
                                       Now[p - (0, 1, 0)] + Now[p + (0, 1, 0)] +
                                       Now[p - (0, 0, 1)] + Now[p + (0, 0, 1)]);
  Now <=> Next;
}
timer.stop();

// The lowest mode keeps its shape, and each pass scales it by the same factor.
const decay = (0.25 + 0.75 * cos(pi / order)) ** (iterations + 1);
const error = (+ reduce [(i, j, k) in Interior] abs(Now[i, j, k] - decay * Wave[i] * Wave[j] * Wave[k])) / order;

report(error, timer.elapsed());
