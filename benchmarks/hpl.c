// The twin of hpl.chpl.
#include "twin.h"

static double entry(long i, long j, long order) { return noise(i * (order + 1) + j) - 0.5; }

int main(int argc, char **argv) {
  const long order = config(argc, argv, "order", 200);
  const long block = config(argc, argv, "block", 32);
  double (*restrict A)[order + 1] = zeros(order * (order + 1)), *restrict X = zeros(order);

#pragma omp parallel for
  for (long i = 0; i < order; i++)
    for (long j = 0; j <= order; j++) A[i][j] = entry(i, j, order);

  const double start = omp_get_wtime();
  for (long first = 0; first < order; first += block) {
    const long last = min(first + block, order) - 1;

    for (long k = first; k <= last; k++) {
      long pivot = k;
      for (long i = k + 1; i < order; i++)
        if (fabs(A[i][k]) > fabs(A[pivot][k])) pivot = i;
      if (pivot != k)
        for (long j = 0; j <= order; j++) {
          const double held = A[k][j];
          A[k][j] = A[pivot][j];
          A[pivot][j] = held;
        }
#pragma omp parallel for
      for (long i = k + 1; i < order; i++) {
        A[i][k] /= A[k][k];
        for (long j = k + 1; j <= last; j++) A[i][j] -= A[i][k] * A[k][j];
      }
    }

    for (long i = first; i <= last; i++)
      for (long k = first; k < i; k++) {
        const double factor = A[i][k];
        for (long j = last + 1; j <= order; j++) A[i][j] -= factor * A[k][j];
      }

#pragma omp parallel for
    for (long i = last + 1; i < order; i++)
      for (long k = first; k <= last; k++) {
        const double factor = A[i][k];
        for (long j = last + 1; j <= order; j++) A[i][j] -= factor * A[k][j];
      }
  }
  for (long i = order - 1; i >= 0; i--) {
    double sum = 0;
    for (long j = i + 1; j < order; j++) sum += A[i][j] * X[j];
    X[i] = (A[i][order] - sum) / A[i][i];
  }
  const double seconds = omp_get_wtime() - start;

  double residual = 0, normA = 0, normB = 0, normX = 0;
  for (long i = 0; i < order; i++) {
    double product = 0, magnitude = 0;
    for (long j = 0; j < order; j++) {
      product += entry(i, j, order) * X[j];
      magnitude += fabs(entry(i, j, order));
    }
    residual = fmax(residual, fabs(entry(i, order, order) - product));
    normA = fmax(normA, magnitude);
    normB = fmax(normB, fabs(entry(i, order, order)));
    normX = fmax(normX, fabs(X[i]));
  }
  return reportWithin(residual / (0x1p-53 * (normA * normX + normB) * order), seconds, 16);
}
