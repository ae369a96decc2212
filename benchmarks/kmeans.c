// The twin of kmeans.chpl.
#include "twin.h"

enum { dimensions = 4 };

static double middleOf(long cluster, long d) { return 10.0 * cluster * (d + 1); }

int main(int argc, char **argv) {
  const long points = config(argc, argv, "points", 10000), clusters = config(argc, argv, "clusters", 16);
  const long iterations = config(argc, argv, "iterations", 5);
  double (*restrict Points)[dimensions] = zeros(2 * points * dimensions);
  double (*restrict Centres)[dimensions] = zeros(clusters * dimensions);

#pragma omp parallel for
  for (long i = 0; i < points; i++)
    for (long d = 0; d < dimensions; d++) {
      Points[2 * i][d] = middleOf(i % clusters, d) + noise(i * dimensions + d);
      Points[2 * i + 1][d] = middleOf(i % clusters, d) - noise(i * dimensions + d);
    }
  for (long c = 0; c < clusters; c++) memcpy(Centres[c], Points[2 * c], sizeof Centres[c]);

  double start = 0;
  for (long pass = 0; pass <= iterations; pass++) {
    if (pass == 1) start = omp_get_wtime();
    double *Sums = zeros(clusters * dimensions);
    long *Counts = zeros(clusters);
#pragma omp parallel for reduction(+ : Sums[:clusters * dimensions], Counts[:clusters])
    for (long i = 0; i < 2 * points; i++) {
      long nearest = 0;
      double least = INFINITY;
      for (long c = 0; c < clusters; c++) {
        double distance = 0.0;
        for (long d = 0; d < dimensions; d++) distance += (Points[i][d] - Centres[c][d]) * (Points[i][d] - Centres[c][d]);
        if (distance < least) nearest = c, least = distance;
      }
      for (long d = 0; d < dimensions; d++) Sums[nearest * dimensions + d] += Points[i][d];
      Counts[nearest] += 1;
    }
    for (long c = 0; c < clusters; c++)
      for (long d = 0; d < dimensions; d++) Centres[c][d] = Sums[c * dimensions + d] / Counts[c];
    free(Sums);
    free(Counts);
  }
  const double seconds = omp_get_wtime() - start;

  double error = 0;
  for (long c = 0; c < clusters; c++)
    for (long d = 0; d < dimensions; d++) error += fabs(Centres[c][d] - middleOf(c, d));
  return reportWithin(error, seconds, 1e-6);
}
