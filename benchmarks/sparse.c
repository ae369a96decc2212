// The twin of sparse.chpl.
#include "twin.h"

static long column(long x, long y, long logSide) {
  const long side = 1L << logSide;
  return reverseBits((y & (side - 1)) * side + (x & (side - 1)), 2 * logSide);
}

int main(int argc, char **argv) {
  const long logSide = config(argc, argv, "logSide", 8);
  const long radius = config(argc, argv, "radius", 2);
  const long iterations = config(argc, argv, "iterations", 10);
  const long side = 1L << logSide, order = side * side, perRow = 4 * radius + 1;
  long *restrict Starts = zeros(order + 1), *restrict Columns = zeros(order * perRow);
  double *restrict Values = zeros(order * perRow), *restrict X = zeros(order), *restrict Y = zeros(order);

  for (long row = 0; row <= order; row++) Starts[row] = row * perRow;
#pragma omp parallel for
  for (long row = 0; row < order; row++) {
    const long x = row % side, y = row / side;
    Columns[Starts[row]] = column(x, y, logSide);
    for (long r = 1; r <= radius; r++) {
      const long neighbours[] = {column(x + r, y, logSide), column(x - r, y, logSide), column(x, y + r, logSide),
                                 column(x, y - r, logSide)};
      for (long n = 0; n < 4; n++) Columns[Starts[row] + 4 * r - n] = neighbours[n];
    }
  }
#pragma omp parallel for
  for (long k = 0; k < order * perRow; k++) Values[k] = 1.0 / (Columns[k] + 1);

  double start = 0;
  for (long pass = 0; pass <= iterations; pass++) {
    if (pass == 1) start = omp_get_wtime();
#pragma omp parallel for
    for (long row = 0; row < order; row++) X[row] += row + 1;
#pragma omp parallel for
    for (long row = 0; row < order; row++) {
      double sum = 0.0;
      for (long k = Starts[row]; k < Starts[row + 1]; k++) sum += Values[k] * X[Columns[k]];
      Y[row] += sum;
    }
  }
  const double seconds = omp_get_wtime() - start;

  const double expected = perRow * (iterations + 1.0) * (iterations + 2) / 2;
  double error = 0;
#pragma omp parallel for reduction(+ : error)
  for (long row = 0; row < order; row++) error += fabs(Y[row] - expected);
  return report(error / order, seconds);
}
