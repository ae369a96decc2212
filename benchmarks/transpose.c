// The twin of transpose.chpl.
#include "twin.h"

int main(int argc, char **argv) {
  const long order = config(argc, argv, "order", 1000);
  const long tile = config(argc, argv, "tile", 32);
  const long iterations = config(argc, argv, "iterations", 10);
  double (*restrict A)[order] = zeros(order * order), (*restrict B)[order] = zeros(order * order);

#pragma omp parallel for
  for (long i = 0; i < order; i++)
    for (long j = 0; j < order; j++) A[i][j] = i * order + j;

  double start = 0;
  for (long pass = 0; pass <= iterations; pass++) {
    if (pass == 1) start = omp_get_wtime();
#pragma omp parallel for
    for (long top = 0; top < order; top += tile)
      for (long left = 0; left < order; left += tile)
        for (long i = top; i < min(top + tile, order); i++)
          for (long j = left; j < min(left + tile, order); j++) {
            B[i][j] += A[j][i];
            A[j][i] += 1.0;
          }
  }
  const double seconds = omp_get_wtime() - start;

  const double passes = iterations + 1.0;
  double error = 0;
#pragma omp parallel for reduction(+ : error)
  for (long i = 0; i < order; i++)
    for (long j = 0; j < order; j++) error += fabs(B[i][j] - passes * (j * order + i + iterations / 2.0));
  return report(error, seconds);
}
