// Draws the Mandelbrot set, a forall over its pixels.
// Try: --x=-0.745 --y=0.11 --span=0.02
use Canvas, Math;

config const size = 512,
             limit = 300,
             x = -0.65,
             y = 0.0,
             span = 2.7;

// How soon the orbit of c escapes, smoothed; 0 if it never does.
proc escape(c: complex): real {
  var z = c;
  for step in 1..limit {
    const square = z.re ** 2 + z.im ** 2;
    if square > 256 then return log(max(1, step + 2 - log2(log(square))));
    z = z * z + c;
  }
  return 0;
}

var image: [0..<size, 0..<size] real;

forall (row, column) in image.domain {
  const across = column: real / size - 0.5,
        up = 0.5 - row: real / size;
  image[row, column] = escape((x + span * across, y + span * up): complex);
}

draw(image, "Mandelbrot set");
writeln(+ reduce (image == 0), " of ", image.size, " points never escape.");
