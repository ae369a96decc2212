// The twin of trees.chpl.
#include "twin.h"

typedef struct Node {
  struct Node *left, *right;
} Node;

static Node *build(long levels) {
  Node *left = levels ? build(levels - 1) : NULL, *right = levels ? build(levels - 1) : NULL;
  Node *node = malloc(sizeof(Node));
  *node = (Node){left, right};
  return node;
}

static long count(const Node *node) { return node->left ? 1 + count(node->left) + count(node->right) : 1; }

static void release(Node *node) {
  if (node->right) release(node->right);
  if (node->left) release(node->left);
  free(node);
}

int main(int argc, char **argv) {
  const long depth = config(argc, argv, "depth", 16);
  const long iterations = config(argc, argv, "iterations", 20);

  const double start = omp_get_wtime();
  long total = 0;
#pragma omp parallel for reduction(+ : total)
  for (long i = 0; i < iterations; i++) {
    Node *tree = build(depth);
    total += count(tree);
    release(tree);
  }
  return report(labs(total - iterations * ((2L << depth) - 1)), omp_get_wtime() - start);
}
