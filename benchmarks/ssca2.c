// The twin of ssca2.chpl.
#include "graphs.h"

int main(int argc, char **argv) {
  const Graph g = generate(config(argc, argv, "scale", 10), 8, 0.55, 0.1);
  const long sources = config(argc, argv, "sources", 16);
  double *Centrality = zeros(g.size);
  long inner = 0;

  const double start = omp_get_wtime();
#pragma omp parallel for reduction(+ : Centrality[:g.size], inner)
  for (long seed = 0; seed < sources; seed++) {
    long *restrict Depth = zeros(g.size), *restrict Queue = zeros(g.size);
    double *restrict Paths = zeros(g.size), *restrict Dependency = zeros(g.size);
    for (long v = 0; v < g.size; v++) Depth[v] = -1;

    const long source = pick(g, seed);
    Depth[source] = 0;
    Paths[source] = 1;
    Queue[0] = source;
    long tail = 1;
    for (long head = 0; head < tail; head++) {
      const long u = Queue[head];
      for (long k = g.starts[u]; k < g.starts[u + 1]; k++) {
        const long v = g.targets[k];
        if (Depth[v] < 0) {
          Depth[v] = Depth[u] + 1;
          Queue[tail++] = v;
        }
        if (Depth[v] == Depth[u] + 1) Paths[v] += Paths[u];
      }
    }

    for (long place = tail - 1; place > 0; place--) {
      const long u = Queue[place];
      for (long k = g.starts[u]; k < g.starts[u + 1]; k++) {
        const long v = g.targets[k];
        if (Depth[v] == Depth[u] + 1) Dependency[u] += Paths[u] / Paths[v] * (1 + Dependency[v]);
      }
      Centrality[u] += Dependency[u];
      inner += Depth[u] - 1;
    }
    free(Depth);
    free(Queue);
    free(Paths);
    free(Dependency);
  }
  const double seconds = omp_get_wtime() - start;

  double total = 0;
  for (long v = 0; v < g.size; v++) total += Centrality[v];
  return report(fabs(total / inner - 1), seconds);
}
