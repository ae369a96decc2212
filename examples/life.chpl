// Conway's game of life on a torus. Each generation is one forall.
// Try: --n=300 --seed=7
use Canvas, Random;

config const n = 96,
             generations = 300,
             seed = 42;

const World = {0..<n, 0..<n};

var chance: [World] real;
fillRandom(chance, seed);
var alive: [World] bool = chance < 0.3,
    glow: [World] real;

for generation in 1..generations {
  const before = alive;
  forall (i, j) in World {
    var near = 0;
    for (di, dj) in {-1..1, -1..1} do
      near += before[(i + di + n) % n, (j + dj + n) % n];
    alive[i, j] = near == 3 || (near == 4 && before[i, j]);
    glow[i, j] = if alive[i, j] then 1.0 else 0.8 * min(glow[i, j], 0.6);
  }
  draw(glow, "Generation " + generation: string);
}

writeln(+ reduce alive, " cells are alive after ", generations, " generations.");
