// The twin of fft.chpl.
#include <complex.h>

#include "twin.h"

static double complex root(long k, long size) { return cexp(-2.0 * I * M_PI * k / size); }

static void transform(const double complex *restrict From, double complex *restrict Z,
                      const double complex *restrict Twiddles, long logSize) {
  const long size = 1L << logSize;
#pragma omp parallel for
  for (long i = 0; i < size; i++) Z[i] = From[reverseBits(i, logSize)];
  for (long stage = 0; stage < logSize; stage++) {
    const long half = 1L << stage, stride = size / (2 * half);
#pragma omp parallel for
    for (long butterfly = 0; butterfly < size / 2; butterfly++) {
      const long k = butterfly & (half - 1), i = 2 * butterfly - k;
      const double complex even = Z[i], odd = Twiddles[k * stride] * Z[i + half];
      Z[i] = even + odd;
      Z[i + half] = even - odd;
    }
  }
}

int main(int argc, char **argv) {
  const long logSize = config(argc, argv, "logSize", 16), size = 1L << logSize;
  const long iterations = config(argc, argv, "iterations", 2);
  double complex *Twiddles = zeros(size), *Signal = zeros(2 * size), *Spectrum = zeros(2 * size);
  double complex *Twice = zeros(2 * size);

#pragma omp parallel for
  for (long k = 0; k < size / 2; k++) Twiddles[k] = root(k, size);
#pragma omp parallel for
  for (long i = 0; i < size; i++) Signal[i] = CMPLX(noise(2 * i), noise(2 * i + 1));

  double start = 0;
  for (long pass = 0; pass <= iterations; pass++) {
    if (pass == 1) start = omp_get_wtime();
    transform(Signal, Spectrum, Twiddles, logSize);
  }
  const double seconds = omp_get_wtime() - start;

  transform(Spectrum, Twice, Twiddles, logSize);
  double complex direct = 0;
  double error = 0;
#pragma omp parallel for reduction(+ : direct) reduction(max : error)
  for (long i = 0; i < size; i++) {
    direct += Signal[i] * root(i, size);
    error = fmax(error, cabs(Twice[(size - i) % size] / size - Signal[i]));
  }
  return report(cabs(Spectrum[1] - direct) / size + error, seconds);
}
