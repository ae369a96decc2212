// Counts, for each point of a square around the Mandelbrot set, the steps before its orbit escapes.
use Harness, Time;

config const order = 200,
             limit = 500;

const width = 2.5,
      pixel = width / order;
const Image = spread({0..<order, 0..<order});
var Steps: [Image] int;

var timer: stopwatch;
timer.start();
forall (i, j) in Image {
  const c = (pixel * (j + 0.5) - 2, pixel * (i + 0.5 - order / 2.0)): complex;
  var z: complex, steps = 0;
  while steps < limit && z.re ** 2 + z.im ** 2 <= 4 {
    z = z * z + c;
    steps += 1;
  }
  Steps[i, j] = steps;
}
timer.stop();

// The picture is its own mirror image. With a limit of some hundreds, its area is within 0.05 of the set's.
const asymmetric = + reduce (Steps != Steps[0..<order by -1, ..]),
      area = pixel ** 2 * + reduce (Steps == limit);

report(asymmetric + abs(area - 1.5066), timer.elapsed(), tolerance = 0.05);
