// The discrete Fourier transform of a complex vector, by radix-2 butterflies.
use Harness, Math, Time;

config const logSize = 16,
             iterations = 2;

const size = 1 << logSize;
const Points = spread({0..<size}),
      Butterflies = spread({0..<size / 2});

proc root(k: int) do return exp(-2.0i * pi * k / size);

const Twiddles = root(Butterflies);
const Signal = [i in Points] (noise(2 * i), noise(2 * i + 1)): complex;
var Spectrum: [Points] complex;

proc transform(const ref From: [] complex, ref Z: [] complex) {
  forall i in Points do Z[i] = From[reverseBits(i, logSize)];
  for stage in 0..<logSize {
    const half = 1 << stage,
          stride = size / (2 * half);
    forall butterfly in Butterflies {
      const k = butterfly & (half - 1),
            i = 2 * butterfly - k;
      const even = Z[i],
            odd = Twiddles[k * stride] * Z[i + half];
      Z[i] = even + odd;
      Z[i + half] = even - odd;
    }
  }
}

// Pass 0 warms up and is not timed.
var timer: stopwatch;
for pass in 0..iterations {
  if pass == 1 then timer.start();
  transform(Signal, Spectrum);
}
timer.stop();

// One coefficient is checked against the definition. Transforming twice reverses the signal and scales it.
const direct = + reduce (Signal * root(Points));
var Twice: [Points] complex;
transform(Spectrum, Twice);
const error = abs(Spectrum[1] - direct) / size +
              max reduce [i in Points] abs(Twice[(size - i) % size] / size - Signal[i]);

printRate(5e-9 * size * logSize * iterations / timer.elapsed(), "GFlop/s");
report(error, timer.elapsed());
