// The twin of p2p.chpl.
#include "twin.h"

int main(int argc, char **argv) {
  const long rows = config(argc, argv, "rows", 1000);
  const long columns = config(argc, argv, "columns", 1000);
  const long iterations = config(argc, argv, "iterations", 10);
  double (*Grid)[columns] = zeros(rows * columns);

  for (long i = 0; i < rows; i++) Grid[i][0] = i;
  for (long j = 0; j < columns; j++) Grid[0][j] = j;

  double start = 0;
  for (long pass = 0; pass <= iterations; pass++) {
    if (pass == 1) start = omp_get_wtime();
    for (long i = 1; i < rows; i++)
      for (long j = 1; j < columns; j++) Grid[i][j] = Grid[i - 1][j] + Grid[i][j - 1] - Grid[i - 1][j - 1];
    Grid[0][0] = -Grid[rows - 1][columns - 1];
  }
  const double seconds = omp_get_wtime() - start;

  const double expected = (iterations + 1.0) * (rows + columns - 2);
  return report(fabs(Grid[rows - 1][columns - 1] - expected), seconds);
}
