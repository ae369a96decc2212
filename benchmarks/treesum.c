// The twin of treesum.chpl.
#include "twin.h"

typedef struct Node {
  long id;
  struct Node *left, *right;
} Node;

static Node *build(long levels, long id) {
  Node *left = levels ? build(levels - 1, 2 * id) : NULL, *right = levels ? build(levels - 1, 2 * id + 1) : NULL;
  Node *node = malloc(sizeof(Node));
  *node = (Node){id, left, right};
  return node;
}

static long sum(const Node *node) {
  if (!node->left) return node->id;
  long left, right;
#pragma omp task shared(left)
  left = sum(node->left);
#pragma omp task shared(right)
  right = sum(node->right);
#pragma omp taskwait
  return node->id + left + right;
}

int main(int argc, char **argv) {
  const long depth = config(argc, argv, "depth", 16);
  const long iterations = config(argc, argv, "iterations", 5);
  const Node *tree = build(depth, 1);

  const double start = omp_get_wtime();
  long total = 0;
#pragma omp parallel
#pragma omp single
  for (long i = 0; i < iterations; i++) total += sum(tree);
  const double seconds = omp_get_wtime() - start;

  const long nodes = (2L << depth) - 1;
  return report(labs(total - iterations * (nodes * (nodes + 1) / 2)), seconds);
}
