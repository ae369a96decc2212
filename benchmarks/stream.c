// The twin of stream.chpl.
#include "twin.h"

int main(int argc, char **argv) {
  const long length = config(argc, argv, "length", 1000000);
  const long iterations = config(argc, argv, "iterations", 10);
  const double scalar = 0.4;
  double *restrict A = zeros(length), *restrict B = zeros(length), *restrict C = zeros(length);

#pragma omp parallel for
  for (long i = 0; i < length; i++) A[i] = 1.0, B[i] = 2.0, C[i] = 3.0;

  const double start = omp_get_wtime();
  for (long pass = 0; pass < iterations; pass++) {
#pragma omp parallel for
    for (long i = 0; i < length; i++) C[i] = A[i];
#pragma omp parallel for
    for (long i = 0; i < length; i++) B[i] = scalar * C[i];
#pragma omp parallel for
    for (long i = 0; i < length; i++) C[i] = A[i] + B[i];
#pragma omp parallel for
    for (long i = 0; i < length; i++) A[i] = B[i] + scalar * C[i];
  }
  const double seconds = omp_get_wtime() - start;

  const double expected = pow(scalar * (2 + scalar), iterations);
  double error = 0;
#pragma omp parallel for reduction(+ : error)
  for (long i = 0; i < length; i++) error += fabs(A[i] / expected - 1);
  return report(error / length, seconds);
}
