// The twin of graph500.chpl.
#include <stdatomic.h>

#include "graphs.h"

static long search(Graph g, long root, atomic_long *Parent, long *Queue) {
#pragma omp parallel for
  for (long v = 0; v < g.size; v++) atomic_store_explicit(&Parent[v], -1, memory_order_relaxed);
  Parent[root] = root;
  Queue[0] = root;
  atomic_long tail = 1;
  for (long first = 0, end = 1; first < end; first = end, end = tail) {
#pragma omp parallel for
    for (long place = first; place < end; place++) {
      const long u = Queue[place], stop = g.starts[u + 1];
      for (long k = g.starts[u]; k < stop; k++) {
        const long v = g.targets[k];
        long none = -1;
        if (Parent[v] == -1 && atomic_compare_exchange_strong(&Parent[v], &none, u)) Queue[tail++] = v;
      }
    }
  }
  return tail;
}

static long faults(Graph g, long reached, atomic_long *Parent, const long *Queue) {
  long *Depth = zeros(g.size), count = 0;
  for (long v = 0; v < g.size; v++) Depth[v] = -2;
  Depth[Queue[0]] = 0;
  for (long place = 1; place < reached; place++) Depth[Queue[place]] = Depth[Parent[Queue[place]]] + 1;
#pragma omp parallel for reduction(+ : count)
  for (long place = 0; place < reached; place++) {
    const long v = Queue[place], parent = Parent[v];
    int isJoined = place == 0, isLevel = 1;
    for (long k = g.starts[v]; k < g.starts[v + 1]; k++) {
      const long u = g.targets[k];
      isLevel &= Depth[u] >= 0 && labs(Depth[u] - Depth[v]) <= 1;
      isJoined |= u == parent;
    }
    count += !(isJoined && isLevel);
  }
  free(Depth);
  return count;
}

int main(int argc, char **argv) {
  const Graph g = generate(config(argc, argv, "scale", 12), 16, 0.57, 0.19);
  const long searches = config(argc, argv, "searches", 4);
  atomic_long *Parent = zeros(g.size);
  long *Queue = zeros(g.size), error = 0;

  double seconds = 0;
  for (long seed = 0; seed < searches; seed++) {
    const double start = omp_get_wtime();
    const long reached = search(g, pick(g, seed), Parent, Queue);
    seconds += omp_get_wtime() - start;
    error += faults(g, reached, Parent, Queue);
  }
  return report(error, seconds);
}
