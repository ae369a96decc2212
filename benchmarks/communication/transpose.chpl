// Transposes a block-distributed matrix.
use BlockDist, Harness;

config const order = 1400;

const Matrix = blockDist.createDomain({0..<order, 0..<order});
var A, B: [Matrix] real;
forall (i, j) in Matrix do A[i, j] = i * order + j;

for timedPasses() {
  if useLibrary then A.transposePrefetch(consistent = false);
  forall (i, j) in Matrix do B[i, j] = A[j, i];
  if useLibrary then A.evictPrefetch();
}

report(&& reduce [(i, j) in Matrix] B[i, j] == j * order + i);
