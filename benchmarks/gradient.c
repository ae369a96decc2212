// The twin of gradient.chpl.
#include "twin.h"

static void multiply(long order, double *restrict Out, const double *restrict In) {
  const long side = order + 2;
#pragma omp parallel for
  for (long i = 1; i <= order; i++)
    for (long at = i * side + 1; at <= i * side + order; at++)
      Out[at] = 5 * In[at] - In[at - side] - In[at + side] - In[at - 1] - In[at + 1];
}

static double dot(long size, const double *A, const double *B) {
  double sum = 0;
#pragma omp parallel for reduction(+ : sum)
  for (long at = 0; at < size; at++) sum += A[at] * B[at];
  return sum;
}

int main(int argc, char **argv) {
  const long order = config(argc, argv, "order", 100), side = order + 2, size = side * side;
  const long iterations = config(argc, argv, "iterations", 30);
  double *restrict Solution = zeros(size), *restrict X = zeros(size), *restrict Residual = zeros(size);
  double *restrict Direction = zeros(size), *restrict Product = zeros(size);

#pragma omp parallel for
  for (long i = 1; i <= order; i++)
    for (long j = 1; j <= order; j++) Solution[i * side + j] = noise(i * order + j);
  multiply(order, Residual, Solution);
  memcpy(Direction, Residual, size * sizeof(double));
  double norm = dot(size, Residual, Residual);

  double start = 0;
  for (long pass = 0; pass <= iterations; pass++) {
    if (pass == 1) start = omp_get_wtime();
    multiply(order, Product, Direction);
    const double step = norm / dot(size, Direction, Product);
#pragma omp parallel for
    for (long at = 0; at < size; at++) {
      X[at] += step * Direction[at];
      Residual[at] -= step * Product[at];
    }
    const double nextNorm = dot(size, Residual, Residual), turn = nextNorm / norm;
#pragma omp parallel for
    for (long at = 0; at < size; at++) Direction[at] = Residual[at] + turn * Direction[at];
    norm = nextNorm;
  }
  const double seconds = omp_get_wtime() - start;

  double error = 0;
  for (long at = 0; at < size; at++) error = fmax(error, fabs(X[at] - Solution[at]));
  return reportWithin(error, seconds, 10 * pow(0.5, iterations) + 1e-12);
}
