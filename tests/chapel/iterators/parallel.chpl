// A forall takes the standalone iterator, and a zip the first one's leader. Calls are promoted.
iter counted(n: int) { writeln("serial"); for i in 1..n do yield i; }
iter counted(param tag: iterKind, n: int) where tag == iterKind.standalone {
  writeln("standalone");
  coforall i in 1..n do yield i;
}
iter counted(param tag: iterKind, n: int) where tag == iterKind.leader {
  writeln("leader");
  cobegin { yield (0..<n / 2,); yield (n / 2..<n,); }
}
iter counted(param tag: iterKind, n: int, followThis) where tag == iterKind.follower {
  for i in followThis(0) do yield i + 1;
}
var A, B: [1..5] int;
forall i in counted(5) with (ref A) do A[i] = i;
forall (i, b) in zip(counted(5), B) do b = 10 * i;
forall (a, i) in zip(A, counted(5)) do a *= i;
writeln(A, " | ", B);
proc blend(x: int, y: int, weight = 1) do return x + weight * y;
writeln(blend(A, B), " | ", blend(1..5, 1, weight = A));
record point { var x, y: int; proc sum() do return x + y; }
var Points = [i in 1..3] new point(i, -i);
Points.y = 5;
writeln(Points.x, " | ", Points.sum(), " | ", A[[5, 1]]);
const Products = forall (i, j) in {1..2, 3..4} do i * j;
writeln(Products.domain, "\n", Products);
forall (b, i) in zip(B, 1..) with (var scratch: [1..2] int, const step = 2) { scratch = i; b = step * scratch[2]; }
writeln(B);
