// Heat spreads through a square plate whose top edge is held hot.
// Try: --n=400 --tolerance=1e-5
use Canvas, Time;

config const n = 200,
             tolerance = 1e-4;

const Plate = {0..n + 1, 0..n + 1},
      Inside = {1..n, 1..n};

var now, next: [Plate] real;
now[0, 1..n] = 1.0;

var timer: stopwatch;
timer.start();

var steps = 0;
do {
  forall (i, j) in Inside do
    next[i, j] = (now[i - 1, j] + now[i + 1, j] + now[i, j - 1] + now[i, j + 1]) / 4;
  const change = max reduce abs(next[Inside] - now[Inside]);
  now[Inside] = next[Inside];
  steps += 1;
  if steps % 25 == 0 then draw(now, "Step " + steps: string);
} while change > tolerance;

const shades = " .:-=+*#%@";
for i in 1..n by max(1, n / 16) {
  for j in 1..n by max(1, n / 64) do write(shades[min(9, (10 * now[i, j] ** 0.25): int)]);
  writeln();
}
writef("Settled after %i steps, in %.2dr s on %i cores.\n", steps, timer.elapsed(), here.maxTaskPar);
