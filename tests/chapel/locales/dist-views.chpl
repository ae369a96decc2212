// A slice, a rank change and a reindexing keep their elements' places, for loops and for new arrays.
use BlockDist, BlockCycDist;

proc places(X) {
  var Y: [X.domain] int;
  forall (x, y) in zip(X, Y) {
    assert(x.locale == here && y.locale == here);
    y = here.id;
  }
  writeln(X.domain, ": ", X, " on ", Y);
}

const Space = {1..4, 1..4};
var A = blockDist.createArray(Space, int, [(i, j) in Space] 10 * i + j);
places(A[3, ..]);
places(A[.., 2].reindex(0..9 by -3)[0..6]);
writeln(A[.., 4].localSubdomain(Locales[3]), " ", A[.., 4].localSubdomain(Locales[0]).size);
on Locales[1] do writeln(A.localSlice(1..2, 3..4));

var B: [Space dmapped new blockCycDist((1, 1), (1, 1))] int = A;
places(B[2, 2..]);

// A follower gets its chunks where the leader has them.
iter squares() { for i in 0.. do yield i * i; }
iter squares(param tag: iterKind, followThis) where tag == iterKind.follower {
  for i in followThis(0) do yield i * i;
}
forall (a, square) in zip(A[.., 1], squares()) do a = 100 * here.id + square;
writeln(A[.., 1]);

// Naming a distributed array is local, wherever it was declared.
proc doubleCorner(ref X) {
  on Locales[3] do local do X[4, 4] *= 2;
  writeln(X[4, 4]);
}
{
  var Inner = A;
  doubleCorner(Inner);
}
