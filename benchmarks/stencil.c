// The twin of stencil.chpl.
#include "twin.h"

enum { radius = 2 };
static const double weight[radius] = {1.0 / (2 * radius), 1.0 / (4 * radius)};

int main(int argc, char **argv) {
  const long order = config(argc, argv, "order", 1000);
  const long iterations = config(argc, argv, "iterations", 10);
  double (*restrict In)[order] = zeros(order * order), (*restrict Out)[order] = zeros(order * order);

#pragma omp parallel for
  for (long i = 0; i < order; i++)
    for (long j = 0; j < order; j++) In[i][j] = i + j;

  double start = 0;
  for (long pass = 0; pass <= iterations; pass++) {
    if (pass == 1) start = omp_get_wtime();
#pragma omp parallel for
    for (long i = radius; i < order - radius; i++)
      for (long j = radius; j < order - radius; j++) {
        double sum = 0.0;
        for (long r = 1; r <= radius; r++)
          sum += weight[r - 1] * (In[i][j + r] - In[i][j - r] + In[i + r][j] - In[i - r][j]);
        Out[i][j] += sum;
      }
#pragma omp parallel for
    for (long i = 0; i < order; i++)
      for (long j = 0; j < order; j++) In[i][j] += 1.0;
  }
  const double seconds = omp_get_wtime() - start;

  const double expected = 2.0 * (iterations + 1);
  double error = 0;
#pragma omp parallel for reduction(+ : error)
  for (long i = radius; i < order - radius; i++)
    for (long j = radius; j < order - radius; j++) error += fabs(Out[i][j] - expected);
  return report(error, seconds);
}
