// Multiplies two block-distributed matrices.
use BlockDist, Harness;

config const order = 128;

const Matrix = blockDist.createDomain({0..<order, 0..<order});
var A, B, C: [Matrix] real;
forall (i, j) in Matrix {
  A[i, j] = i + j;
  B[i, j] = i - j;
}

for timedPasses() {
  if useLibrary {
    A.rowWisePrefetch(consistent = false);
    B.colWisePrefetch(consistent = false);
  }
  forall (i, j) in Matrix do
    for k in 0..<order do C[i, j] += A[i, k] * B[k, j];
  if useLibrary {
    A.evictPrefetch();
    B.evictPrefetch();
  }
}

// The sums of k and of its square.
const sum = order * (order - 1) / 2, squares = sum * (2 * order - 1) / 3;
report(&& reduce [(i, j) in Matrix] C[i, j] == passes * ((i - j) * sum + squares - order * i * j));
