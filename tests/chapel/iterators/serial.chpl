// Iterators lead, follow and recurse, and are cleaned up when a loop leaves early.
iter fibonacci(n: int) {
  defer writeln("closed");
  var (a, b) = (0, 1);
  for 1..n { yield a; (a, b) = (b, a + b); }
}
for f in fibonacci(50) do if f > 3 then break;
for (name, f, i) in zip(["a", "b", "c"], fibonacci(3), 10..) do write(name, f, i, " ");
class Tree { var key: int; var left, right: owned Tree?; }
iter inOrder(tree: borrowed Tree?): string {
  if tree == nil then return;
  for key in inOrder(tree!.left) do yield key;
  yield tree!.key: string;
  for key in inOrder(tree!.right) do yield key;
}
const tree = new Tree(4, new Tree(2, new Tree(1), new Tree(3)), new Tree(5));
const Keys = inOrder(tree);
writeln(Keys, " ", Keys.domain);
label rows for key in inOrder(tree) {
  for (other, n) in zip(inOrder(tree), 1..) {
    if other == key then continue rows;
    if n == 3 then break rows;
    write(key, other, " ");
  }
}
writeln("left");
iter ends(ref X: [] int) ref { yield X[X.domain.low]; yield X[X.domain.high]; }
var A: [1..4] int;
for (end, n) in zip(ends(A), 1..2) do end = n;
foreach a in A do a += 1;
writeln(A, " | ", for i in 1..9 do if i % 3 == 0 then i * i);
