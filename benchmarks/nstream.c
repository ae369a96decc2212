// The twin of nstream.chpl.
#include "twin.h"

int main(int argc, char **argv) {
  const long length = config(argc, argv, "length", 1000000);
  const long iterations = config(argc, argv, "iterations", 10);
  const double scalar = 3.0;
  double *restrict A = zeros(length), *restrict B = zeros(length), *restrict C = zeros(length);

#pragma omp parallel for
  for (long i = 0; i < length; i++) B[i] = C[i] = 2.0;

  double start = 0;
  for (long pass = 0; pass <= iterations; pass++) {
    if (pass == 1) start = omp_get_wtime();
#pragma omp parallel for
    for (long i = 0; i < length; i++) A[i] += B[i] + scalar * C[i];
  }
  const double seconds = omp_get_wtime() - start;

  const double expected = (iterations + 1) * (2.0 + scalar * 2.0);
  double error = 0;
#pragma omp parallel for reduction(+ : error)
  for (long i = 0; i < length; i++) error += fabs(A[i] - expected);
  return report(error, seconds);
}
