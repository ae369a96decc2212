// The twin of Graphs.chpl.
#include "twin.h"

typedef struct {
  long size, edges, *starts, *targets;
} Graph;

static long pick(Graph g, long seed) { return g.targets[(long)(noise(-1 - seed) * (2 * g.edges))]; }

static Graph generate(long scale, long edgeFactor, double a, double b) {
  const long size = 1L << scale, edges = edgeFactor << scale;
  const Graph g = {size, edges, zeros(size + 1), zeros(2 * edges)};
  long (*Edges)[2] = zeros(2 * edges);
#pragma omp parallel for
  for (long id = 0; id < edges; id++) {
    long u = 0, v = 0;
    for (long level = 0; level < scale; level++) {
      const double chance = noise(id * scale + level);
      const long quadrant = (chance >= a) + (chance >= a + b) + (chance >= a + 2 * b);
      u = 2 * u + quadrant / 2;
      v = 2 * v + quadrant % 2;
    }
    Edges[id][0] = (u * 0x9e3779b1) & (size - 1);
    Edges[id][1] = (v * 0x9e3779b1) & (size - 1);
  }
  for (long id = 0; id < edges; id++)
    for (int end = 0; end < 2; end++) g.starts[Edges[id][end]]++;
  for (long v = 1; v <= size; v++) g.starts[v] += g.starts[v - 1];
  for (long id = 0; id < edges; id++)
    for (int end = 0; end < 2; end++) g.targets[--g.starts[Edges[id][end]]] = Edges[id][1 - end];
  free(Edges);
  return g;
}
