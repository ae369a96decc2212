// Breadth-first searches of a Kronecker graph, one level at a time.
use Graphs, Harness, Time;

config const scale = 12,
             searches = 4;

const G = generate(scale, edgeFactor = 16, a = 0.57, b = 0.19);
const Vertices = spread({G.vertices});
var Parent: [Vertices] atomic int;
var Queue: [Vertices] int;

/* Fills `Parent`, and gives how many vertices were reached. They are in `Queue`, level after level. */
proc search(root: int) {
  Parent.write(-1, memoryOrder.relaxed);
  Parent[root].write(root);
  Queue[0] = root;
  var tail: atomic int = 1;
  var level = 0..<1;
  while level.size > 0 {
    forall u in Queue[level] do
      for v in G.neighbours(u) do
        if Parent[v].read() == -1 && Parent[v].compareAndSwap(-1, u) then Queue[tail.fetchAdd(1)] = v;
    level = level.high + 1..<tail.read();
  }
  return tail.read();
}

/* Counts the vertices that are not joined to their parents, or have a neighbour more than one level away. */
proc faults(reached: int) {
  var Depth: [G.vertices] int = -2;
  Depth[Queue[0]] = 0;
  for v in Queue[1..<reached] do Depth[v] = Depth[Parent[v].read()] + 1;

  proc isSound(v: int) {
    const parent = Parent[v].read();
    var isJoined = v == Queue[0];
    for u in G.neighbours(v) {
      if Depth[u] < 0 || abs(Depth[u] - Depth[v]) > 1 then return false;
      isJoined ||= u == parent;
    }
    return isJoined;
  }
  return + reduce !isSound(Queue[0..<reached]);
}

var timer: stopwatch;
var error, traversed = 0;
for seed in 0..<searches {
  timer.start();
  const reached = search(G.pick(seed));
  timer.stop();
  error += faults(reached);
  traversed += (+ reduce G.degree(Queue[0..<reached])) / 2;
}

printRate(1e-6 * traversed / timer.elapsed(), "million traversed edges/s");
report(error, timer.elapsed());
