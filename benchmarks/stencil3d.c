// The twin of stencil3d.chpl.
#include "twin.h"

int main(int argc, char **argv) {
  const long order = config(argc, argv, "order", 50), side = order + 1;
  const long iterations = config(argc, argv, "iterations", 10);
  double (*Now)[side][side] = zeros(side * side * side), (*Next)[side][side] = zeros(side * side * side);
  double *Wave = zeros(side);

  for (long i = 0; i <= order; i++) Wave[i] = sin(M_PI * i / order);
#pragma omp parallel for
  for (long i = 1; i < order; i++)
    for (long j = 1; j < order; j++)
      for (long k = 1; k < order; k++) Now[i][j][k] = Wave[i] * Wave[j] * Wave[k];

  double start = 0;
  for (long pass = 0; pass <= iterations; pass++) {
    if (pass == 1) start = omp_get_wtime();
#pragma omp parallel for
    for (long i = 1; i < order; i++)
      for (long j = 1; j < order; j++)
        for (long k = 1; k < order; k++)
          Next[i][j][k] = 0.25 * Now[i][j][k] + 0.125 * (Now[i - 1][j][k] + Now[i + 1][j][k] + Now[i][j - 1][k] +
                                                         Now[i][j + 1][k] + Now[i][j][k - 1] + Now[i][j][k + 1]);
    void *held = Now;
    Now = Next;
    Next = held;
  }
  const double seconds = omp_get_wtime() - start;

  const double decay = pow(0.25 + 0.75 * cos(M_PI / order), iterations + 1);
  double error = 0;
#pragma omp parallel for reduction(+ : error)
  for (long i = 1; i < order; i++)
    for (long j = 1; j < order; j++)
      for (long k = 1; k < order; k++) error += fabs(Now[i][j][k] - decay * Wave[i] * Wave[j] * Wave[k]);
  return report(error / order, seconds);
}
