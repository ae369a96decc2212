// The twin of dgemm.chpl.
#include "twin.h"

int main(int argc, char **argv) {
  const long order = config(argc, argv, "order", 200);
  const long iterations = config(argc, argv, "iterations", 10);
  double (*restrict A)[order] = zeros(order * order);
  double (*restrict B)[order] = zeros(order * order);
  double (*restrict C)[order] = zeros(order * order);

#pragma omp parallel for
  for (long i = 0; i < order; i++)
    for (long j = 0; j < order; j++) A[i][j] = B[i][j] = j;

  double start = 0;
  for (long pass = 0; pass <= iterations; pass++) {
    if (pass == 1) start = omp_get_wtime();
#pragma omp parallel for
    for (long i = 0; i < order; i++)
      for (long j = 0; j < order; j++)
        for (long k = 0; k < order; k++) C[i][j] += A[i][k] * B[k][j];
  }
  const double seconds = omp_get_wtime() - start;

  const double step = (iterations + 1.0) * order * (order - 1) / 2.0;
  double error = 0;
#pragma omp parallel for reduction(+ : error)
  for (long i = 0; i < order; i++)
    for (long j = 0; j < order; j++) error += fabs(C[i][j] - step * j);
  return report(error, seconds);
}
