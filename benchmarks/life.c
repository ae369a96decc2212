// The twin of life.chpl.
#include "twin.h"

static int isAlive(long order, long i, long j, long generation) {
  const long whole = order / 5 * 5, row = (i - 1) % 5, column = (j - 1) % 5;
  const long across = generation % 2 == 0 ? row : column, along = generation % 2 == 0 ? column : row;
  return i <= whole && j <= whole && across == 2 && labs(along - 2) <= 1;
}

static void advance(long order, uint8_t (*restrict Now)[order + 2], uint8_t (*restrict Next)[order + 2]) {
#pragma omp parallel for firstprivate(order, Now, Next)
  for (long i = 1; i <= order; i++)
    for (long j = 1; j <= order; j++) {
      const uint8_t neighbours = Now[i - 1][j - 1] + Now[i - 1][j] + Now[i - 1][j + 1] + Now[i][j - 1] +
                                 Now[i][j + 1] + Now[i + 1][j - 1] + Now[i + 1][j] + Now[i + 1][j + 1];
      Next[i][j] = neighbours == 3 || (neighbours == 2 && Now[i][j] == 1);
    }
}

int main(int argc, char **argv) {
  const long order = config(argc, argv, "order", 200), side = order + 2;
  const long iterations = config(argc, argv, "iterations", 10);
  uint8_t (*Now)[side] = allocate(side * side, 1), (*Next)[side] = allocate(side * side, 1);

#pragma omp parallel for
  for (long i = 1; i <= order; i++)
    for (long j = 1; j <= order; j++) Now[i][j] = isAlive(order, i, j, 0);

  double start = 0;
  for (long pass = 0; pass <= iterations; pass++) {
    if (pass == 1) start = omp_get_wtime();
    advance(order, Now, Next);
    void *held = Now;
    Now = Next;
    Next = held;
  }
  const double seconds = omp_get_wtime() - start;

  long mistakes = 0;
  for (long i = 1; i <= order; i++)
    for (long j = 1; j <= order; j++) mistakes += (Now[i][j] == 1) != isAlive(order, i, j, iterations + 1);
  return report(mistakes, seconds);
}
