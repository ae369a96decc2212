// Betweenness centrality from a sample of sources, by Brandes's algorithm. Each task takes whole sources.
use Graphs, Harness, Time;

config const scale = 10,
             sources = 16;

const G = generate(scale, edgeFactor = 8, a = 0.55, b = 0.1);
const Seeds = spread({0..<sources});
var Centrality: [G.vertices] real;
var inner = 0;

var timer: stopwatch;
timer.start();
forall seed in Seeds with (+ reduce Centrality, + reduce inner) {
  var Depth: [G.vertices] int = -1;
  var Queue: [G.vertices] int;
  var Paths, Dependency: [G.vertices] real;

  const source = G.pick(seed);
  Depth[source] = 0;
  Paths[source] = 1;
  Queue[0] = source;
  var head = 0, tail = 1;
  while head < tail {
    const u = Queue[head];
    head += 1;
    for v in G.neighbours(u) {
      if Depth[v] < 0 {
        Depth[v] = Depth[u] + 1;
        Queue[tail] = v;
        tail += 1;
      }
      if Depth[v] == Depth[u] + 1 then Paths[v] += Paths[u];
    }
  }

  for u in Queue[1..<tail by -1] {
    for v in G.neighbours(u) do
      if Depth[v] == Depth[u] + 1 then Dependency[u] += Paths[u] / Paths[v] * (1 + Dependency[v]);
    Centrality[u] += Dependency[u];
    inner += Depth[u] - 1;
  }
}
timer.stop();

// Each pair of vertices shares out as much centrality as a shortest path between them has inner vertices.
const error = abs((+ reduce Centrality) / inner - 1);

printRate(1e-6 * G.edges * sources / timer.elapsed(), "million traversed edges/s");
report(error, timer.elapsed());
