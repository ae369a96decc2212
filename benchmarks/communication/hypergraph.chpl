// Generates a random hypergraph: each inclusion adds a vertex and an edge to one another's lists.
use Aggregation, BlockDist, Harness, List;

config const inclusions = 300_000,
             nodes = 1 << 14;

const Inclusions = blockDist.createDomain({0..<inclusions}),
      Nodes = blockDist.createDomain({0..<nodes});
var Vertices, Edges: [Nodes] list(int, parSafe = true);

inline proc vertexOf(i: int) do return scramble(2 * i, nodes);
inline proc edgeOf(i: int) do return scramble(2 * i + 1, nodes);

proc addAll(buffer: Buffer((bool, int, int)), loc: locale) {
  on loc do
    for (isVertex, node, neighbour) in buffer do
      if isVertex then Vertices[node].pushBack(neighbour);
      else Edges[node].pushBack(neighbour);
}

for timedPasses() {
  forall (vertex, edge) in zip(Vertices, Edges) {
    vertex.clear();
    edge.clear();
  }
  if useLibrary {
    const aggregator = new Aggregator((bool, int, int), addAll);
    forall i in Inclusions {
      const v = vertexOf(i), e = edgeOf(i);
      aggregator.aggregate((true, v, e), Nodes.distribution.idxToLocale(v));
      aggregator.aggregate((false, e, v), Nodes.distribution.idxToLocale(e));
    }
    aggregator.flush();
  } else {
    forall i in Inclusions {
      const v = vertexOf(i), e = edgeOf(i);
      on Vertices[v] do Vertices[v].pushBack(e);
      on Edges[e] do Edges[e].pushBack(v);
    }
  }
}

// Each of the three sums has one term for each inclusion.
inline proc mark(v: int, e: int) do return scramble(v * nodes + e, 1 << 30);
const wanted = + reduce [i in Inclusions] mark(vertexOf(i), edgeOf(i));
var byVertex, byEdge = 0;
forall node in Nodes with (+ reduce byVertex, + reduce byEdge) {
  for e in Vertices[node] do byVertex += mark(node, e);
  for v in Edges[node] do byEdge += mark(v, node);
}
report(byVertex == wanted && byEdge == wanted);
