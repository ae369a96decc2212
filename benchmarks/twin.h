// What the C twins share: the options, the arrays and the report of their Chapel programs.
#include <math.h>
#include <omp.h>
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

static void *zeros(long count) {
  void *elements = calloc(count, sizeof(double));
  if (!elements) {
    fprintf(stderr, "error: no memory for %ld elements\n", count);
    exit(1);
  }
  return elements;
}

// Returns the exit status.
static int report(double error, double seconds) {
  int validates = error < 1e-8;
  printf("validates: %s\nkernel time: %.6f s\n", validates ? "true" : "false", seconds);
  if (!validates) fprintf(stderr, "error: the total error is %g\n", error);
  return !validates;
}
