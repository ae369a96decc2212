// Sums a binary tree with a task for each node: measures starting and joining tasks.
use Time;

config const depth = 16,
             iterations = 5;

class Node {
  const id: int;
  var left, right: owned Node?;
}

proc build(levels: int, id: int): owned Node {
  return if levels == 0 then new Node(id) else new Node(id, build(levels - 1, 2 * id), build(levels - 1, 2 * id + 1));
}

proc sum(node: borrowed Node): int {
  if node.left == nil then return node.id;
  var left, right: int;
  cobegin with (ref left, ref right) {
    left = sum(node.left!);
    right = sum(node.right!);
  }
  return node.id + left + right;
}

const tree = build(depth, 1);

var timer: stopwatch;
timer.start();
var total = 0;
for 1..iterations do total += sum(tree);
timer.stop();

const nodes = 2 ** (depth + 1) - 1;
const validates = total == iterations * (nodes * (nodes + 1) / 2);

writeln("validates: ", validates);
writef("kernel time: %.6dr s\n", timer.elapsed());
if !validates then halt("the sum is ", total);
