// Integrates 4 / (1 + x²) from 0 to 1 on every core.
// Try: --n=1000000000
use Math, Time;

config const n = 100_000_000;

var timer: stopwatch;
timer.start();

const width = 1.0 / n;
const area = + reduce [i in 1..n] 4 * width / (1 + ((i - 0.5) * width) ** 2);

writef("pi is about %.12dr, which is off by %.1er\n", area, abs(area - pi));
writef("%i slices took %.3dr s on %i cores\n", n, timer.elapsed(), here.maxTaskPar);
