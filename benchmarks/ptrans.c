// The twin of ptrans.chpl.
#include "twin.h"

int main(int argc, char **argv) {
  const long order = config(argc, argv, "order", 1000);
  const long iterations = config(argc, argv, "iterations", 10);
  const double beta = 0.5;
  double (*restrict A)[order] = zeros(order * order), (*restrict C)[order] = zeros(order * order);

#pragma omp parallel for
  for (long i = 0; i < order; i++)
    for (long j = 0; j < order; j++) A[i][j] = noise(i * order + j);

  double start = 0;
  for (long pass = 0; pass <= iterations; pass++) {
    if (pass == 1) start = omp_get_wtime();
#pragma omp parallel for
    for (long i = 0; i < order; i++)
      for (long j = 0; j < order; j++) C[i][j] = beta * C[i][j] + A[j][i];
  }
  const double seconds = omp_get_wtime() - start;

  const double series = (1 - pow(beta, iterations + 1)) / (1 - beta);
  double error = 0;
#pragma omp parallel for reduction(+ : error)
  for (long i = 0; i < order; i++)
    for (long j = 0; j < order; j++) error += fabs(C[i][j] - series * noise(j * order + i));
  return report(error / order, seconds);
}
