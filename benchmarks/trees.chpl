// Builds, walks and frees binary trees: measures the allocator.
use Time;

config const depth = 16,
             iterations = 20;

class Node {
  var left, right: owned Node?;

  proc count(): int do return if left == nil then 1 else 1 + left!.count() + right!.count();
}

proc build(levels: int): owned Node {
  return if levels == 0 then new Node() else new Node(build(levels - 1), build(levels - 1));
}

var timer: stopwatch;
timer.start();
var total = 0;
forall 1..iterations with (+ reduce total) do total += build(depth).count();
timer.stop();

const validates = total == iterations * (2 ** (depth + 1) - 1);

writeln("validates: ", validates);
writef("kernel time: %.6dr s\n", timer.elapsed());
if !validates then halt("the trees have ", total, " nodes");
