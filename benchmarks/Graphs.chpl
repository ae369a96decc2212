// Undirected graphs whose degrees follow a power law, for the graph benchmarks.
module Graphs {
  use Harness;

  /* A graph in compressed rows. Each edge is stored at both its ends, and may be repeated or a loop. */
  record graph {
    const size, edges: int;
    var starts: [0..size] int;
    var targets: [0..<2 * edges] int;

    proc vertices do return 0..<size;

    proc degree(v: int) do return starts[v + 1] - starts[v];

    iter neighbours(v: int) {
      for k in starts[v]..<starts[v + 1] do yield targets[k];
    }

    /* A vertex that has an edge, chosen by `seed`. */
    proc pick(seed: int) do return targets[(noise(-1 - seed) * targets.size): int];
  }

  /* An edge descends `scale` times into a quadrant of the adjacency matrix, with the chances a, b, b and the rest. */
  private proc edge(id: int, scale: int, a: real, b: real) {
    var u, v = 0;
    for level in 0..<scale {
      const chance = noise(id * scale + level);
      const quadrant = (chance >= a): int + (chance >= a + b): int + (chance >= a + 2 * b): int;
      u = 2 * u + quadrant / 2;
      v = 2 * v + quadrant % 2;
    }
    // An odd multiplier renames the vertices, so that those of high degree are not next to each other.
    const mask = (1 << scale) - 1;
    return ((u * 0x9e3779b1) & mask, (v * 0x9e3779b1) & mask);
  }

  /* A recursive-matrix graph with 2^scale vertices. */
  proc generate(scale: int, edgeFactor: int, a: real, b: real) {
    var g = new graph(1 << scale, edgeFactor << scale);
    const Edges = edge(0..<g.edges, scale, a, b);
    for (u, v) in Edges {
      g.starts[u] += 1;
      g.starts[v] += 1;
    }
    // Each start begins at the end of its row, and moves back as the row fills.
    for v in 1..g.size do g.starts[v] += g.starts[v - 1];
    for (u, v) in Edges {
      g.starts[u] -= 1;
      g.targets[g.starts[u]] = v;
      g.starts[v] -= 1;
      g.targets[g.starts[v]] = u;
    }
    return g;
  }
}
