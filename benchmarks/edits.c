// The twin of edits.chpl.
#include "twin.h"

static long gapOf(long pair) { return 2 + pair % 7; }

static long distance(long length, const uint8_t *one, const uint8_t *other) {
  long Row[length + 1];
  for (long j = 0; j <= length; j++) Row[j] = j;
  for (long i = 1; i <= length; i++) {
    long diagonal = Row[0];
    Row[0] = i;
    for (long j = 1; j <= length; j++) {
      const long above = Row[j];
      Row[j] = min(min(diagonal + (one[i - 1] != other[j - 1]), above + 1), Row[j - 1] + 1);
      diagonal = above;
    }
  }
  return Row[length];
}

int main(int argc, char **argv) {
  const long pairs = config(argc, argv, "pairs", 100), length = config(argc, argv, "length", 100);
  const long iterations = config(argc, argv, "iterations", 2);
  uint8_t (*First)[length] = allocate(pairs * length, 1), (*Second)[length] = allocate(pairs * length, 1);
  long *Distances = zeros(pairs);

#pragma omp parallel for
  for (long pair = 0; pair < pairs; pair++)
    for (long at = 1; at <= length; at++) {
      First[pair][at - 1] = 4 * noise(pair * length + at);
      Second[pair][at - 1] = at % gapOf(pair) == 0 ? 4 : First[pair][at - 1];
    }

  double start = 0;
  for (long pass = 0; pass <= iterations; pass++) {
    if (pass == 1) start = omp_get_wtime();
#pragma omp parallel for
    for (long pair = 0; pair < pairs; pair++) Distances[pair] = distance(length, First[pair], Second[pair]);
  }
  const double seconds = omp_get_wtime() - start;

  long error = 0;
  for (long pair = 0; pair < pairs; pair++) error += labs(Distances[pair] - length / gapOf(pair));
  return report(error, seconds);
}
