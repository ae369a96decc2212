// What the C twins share: the options, the arrays and the report of their Chapel programs.
#include <math.h>
#include <omp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// The value of --name=value.
static long config(int argc, char **argv, const char *name, long value) {
  size_t length = strlen(name);
  for (int i = 1; i < argc; i++) {
    const char *option = argv[i];
    if (strncmp(option, "--", 2) != 0 || strncmp(option + 2, name, length) != 0 || option[2 + length] != '=') continue;
    char *end;
    value = strtol(option + 3 + length, &end, 10);
    if (*end != '\0' || value < 1) {
      fprintf(stderr, "error: --%s takes a positive integer\n", name);
      exit(1);
    }
  }
  return value;
}

static void *allocate(long count, size_t size) {
  void *elements = calloc(count, size);
  if (!elements) {
    fprintf(stderr, "error: no memory for %ld elements\n", count);
    exit(1);
  }
  return elements;
}

static void *zeros(long count) { return allocate(count, sizeof(double)); }

static inline long min(long a, long b) { return a < b ? a : b; }

static inline double noise(long seed) {
  uint64_t bits = ((uint64_t)seed + 1) * 0x9e3779b97f4a7c15;
  bits = (bits ^ (bits >> 31)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 29)) * 0x94d049bb133111eb;
  return (double)(bits >> 11) / (1L << 53);
}

static inline long reverseBits(long x, long count) {
  long reversed = 0;
  for (long bit = 0; bit < count; bit++) reversed = (reversed << 1) | ((x >> bit) & 1);
  return reversed;
}

// Returns the exit status.
static int reportWithin(double error, double seconds, double tolerance) {
  int validates = error < tolerance;
  printf("validates: %s\nkernel time: %.6f s\n", validates ? "true" : "false", seconds);
  if (!validates) fprintf(stderr, "error: the error is %g\n", error);
  return !validates;
}

static inline int report(double error, double seconds) { return reportWithin(error, seconds, 1e-8); }
