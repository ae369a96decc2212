// A read takes the copy in the halo, which only updateFluff changes.
use StencilDist, CommDiagnostics;

const D = stencilDist.createDomain({1..4, 1..4}, fluff = (1, 1), periodic = true);
var A, Sums: [D] int;
forall (i, j) in D do A[i, j] = 10 * i + j;
writeln(A[3, 3], " ", A[4, 4], " ", A.noFluffView()[3, 3]);
A.updateFluff();
writeln(A[3, 3], " ", A[0, 0], " ", A[5, 2]);

on Locales[3] {
  startCommDiagnosticsHere();
  const corners = A[2, 2] + A[5, 5];
  stopCommDiagnosticsHere();
  writeln(corners, " ", getCommDiagnosticsHere().get);
}
forall (i, j) in D do Sums[i, j] = A[i - 1, j] + A[i, j + 1];
writeln(Sums);
forall (element, (rows, columns)) in A.boundaries() do element = 10 * rows + columns;
writeln(A[0, 0], " ", A[5, 1], " ", A[2, 5]);

// The halo is wider than a block, and its elements are not plain data.
var Words: [{1..4} dmapped new stencilDist({1..4}, fluff = (2,), periodic = true)] string = ["a", "b", "c", "d"];
Words.updateFluff();
Words[2] = "changed";
writeln(Words[-1], Words[0], Words[1], Words[2], Words[3], " ", Words);
