// The twin of randomaccess.chpl.
#include "twin.h"

static uint64_t timesX(uint64_t a) { return (a << 1) ^ (a >> 63 == 1 ? 7 : 0); }

static uint64_t times(uint64_t a, uint64_t b) {
  uint64_t product = 0;
  for (int bit = 63; bit >= 0; bit--) product = timesX(product) ^ ((b >> bit) & 1 ? a : 0);
  return product;
}

static uint64_t randomNumber(long n) {
  if (n == 0) return 1;
  const uint64_t root = randomNumber(n / 2);
  return n % 2 == 0 ? times(root, root) : timesX(times(root, root));
}

static void update(uint64_t *Table, long size) {
  const long updates = 4 * size, perStream = min(updates, 4096);
#pragma omp parallel for
  for (long stream = 0; stream < updates / perStream; stream++) {
    uint64_t number = randomNumber(stream * perStream);
    for (long i = 0; i < perStream; i++) {
      number = timesX(number);
      Table[number & (size - 1)] ^= number;
    }
  }
}

static long differences(const uint64_t *Table, long size) {
  long count = 0;
#pragma omp parallel for reduction(+ : count)
  for (long i = 0; i < size; i++) count += Table[i] != (uint64_t)i;
  return count;
}

int main(int argc, char **argv) {
  const long size = 1L << config(argc, argv, "logSize", 20);
  uint64_t *Table = zeros(size);
#pragma omp parallel for
  for (long i = 0; i < size; i++) Table[i] = i;

  const double start = omp_get_wtime();
  update(Table, size);
  const double seconds = omp_get_wtime() - start;

  const long changed = differences(Table, size);
  update(Table, size);
  return reportWithin(changed == 0 ? 1.0 : (double)differences(Table, size) / size, seconds, 0.01);
}
