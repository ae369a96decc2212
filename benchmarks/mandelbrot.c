// The twin of mandelbrot.chpl.
#include "twin.h"

int main(int argc, char **argv) {
  const long order = config(argc, argv, "order", 200);
  const long limit = config(argc, argv, "limit", 500);
  const double width = 2.5, pixel = width / order;
  long (*Steps)[order] = zeros(order * order);

  const double start = omp_get_wtime();
#pragma omp parallel for
  for (long i = 0; i < order; i++)
    for (long j = 0; j < order; j++) {
      const double cRe = pixel * (j + 0.5) - 2, cIm = pixel * (i + 0.5 - order / 2.0);
      double re = 0, im = 0;
      long steps = 0;
      while (steps < limit && re * re + im * im <= 4) {
        const double nextRe = re * re - im * im + cRe;
        im = 2 * re * im + cIm;
        re = nextRe;
        steps++;
      }
      Steps[i][j] = steps;
    }
  const double seconds = omp_get_wtime() - start;

  long asymmetric = 0, inside = 0;
#pragma omp parallel for reduction(+ : asymmetric, inside)
  for (long i = 0; i < order; i++)
    for (long j = 0; j < order; j++) {
      asymmetric += Steps[i][j] != Steps[order - 1 - i][j];
      inside += Steps[i][j] == limit;
    }
  return reportWithin(asymmetric + fabs(pixel * pixel * inside - 1.5066), seconds, 0.05);
}
