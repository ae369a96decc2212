// The twin of quicksort.chpl.
#include "twin.h"

static long smallest;

static void quicksort(long *A, long low, long high) {
  if (high - low < smallest) {
    for (long i = low + 1; i <= high; i++) {
      const long value = A[i];
      long j = i;
      for (; j > low && A[j - 1] > value; j--) A[j] = A[j - 1];
      A[j] = value;
    }
    return;
  }
  const long pivot = A[(low + high) / 2];
  long i = low, j = high;
  while (i <= j) {
    while (A[i] < pivot) i++;
    while (A[j] > pivot) j--;
    if (i <= j) {
      const long saved = A[i];
      A[i++] = A[j];
      A[j--] = saved;
    }
  }
#pragma omp task
  quicksort(A, low, j);
#pragma omp task
  quicksort(A, i, high);
#pragma omp taskwait
}

int main(int argc, char **argv) {
  const long length = config(argc, argv, "length", 1000000);
  smallest = config(argc, argv, "smallest", 16);
  long *A = zeros(length), total = 0;
  unsigned long state = 1;
  for (long i = 0; i < length; i++) {
    state = state * 6364136223846793005UL + 1442695040888963407UL;
    total += A[i] = state >> 33;
  }

  const double start = omp_get_wtime();
#pragma omp parallel
#pragma omp single
  quicksort(A, 0, length - 1);
  const double seconds = omp_get_wtime() - start;

  long disorder = 0;
  for (long i = 0; i < length; i++) {
    total -= A[i];
    disorder += i > 0 && A[i - 1] > A[i];
  }
  return report(disorder + labs(total), seconds);
}
