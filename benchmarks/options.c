// The twin of options.chpl.
#include "twin.h"

static const double rate = 0.03, volatility = 0.25;

static double normal(double x) { return 1 / (1 + exp(-x * (1.5976 + 0.070566 * x * x))); }

int main(int argc, char **argv) {
  const long count = config(argc, argv, "count", 10000), iterations = config(argc, argv, "iterations", 5);
  double *restrict Spot = zeros(count), *restrict Strike = zeros(count), *restrict Years = zeros(count);
  double *restrict Call = zeros(count), *restrict Put = zeros(count);

#pragma omp parallel for
  for (long i = 0; i < count; i++) {
    Spot[i] = 50 + 50 * noise(3 * i);
    Strike[i] = 50 + 50 * noise(3 * i + 1);
    Years[i] = 0.25 + 2 * noise(3 * i + 2);
  }

  double start = 0;
  for (long pass = 0; pass <= iterations; pass++) {
    if (pass == 1) start = omp_get_wtime();
#pragma omp parallel for
    for (long i = 0; i < count; i++) {
      const double width = volatility * sqrt(Years[i]);
      const double upper = (log(Spot[i] / Strike[i]) + rate * Years[i]) / width + width / 2, lower = upper - width;
      const double present = Strike[i] * exp(-rate * Years[i]);
      Call[i] = Spot[i] * normal(upper) - present * normal(lower);
      Put[i] = present * normal(-lower) - Spot[i] * normal(-upper);
    }
  }
  const double seconds = omp_get_wtime() - start;

  double error = 0;
  for (long i = 0; i < count; i++)
    error = fmax(error, fabs(Call[i] - Put[i] - Spot[i] + Strike[i] * exp(-rate * Years[i])));
  return report(error, seconds);
}
