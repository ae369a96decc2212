// Multiplies a sparse matrix, in compressed rows, by a distributed vector.
use BlockDist, Harness;

config const order = 1 << 17,
             perRow = 16;

const Rows = blockDist.createDomain({0..<order}),
      Entries = blockDist.createDomain({0..<order * perRow});
var Starts: [Rows] int = [i in Rows] i * perRow,
    Ends: [Rows] int = Starts + perRow;
var Columns: [Entries] int = [k in Entries] scramble(k, order),
    Values: [Entries] real = [k in Entries] k % 7 + 1.0;
var X: [Rows] real = [i in Rows] i + 0.5,
    Y: [Rows] real;

for timedPasses() {
  if useLibrary then X.allToAllPrefetch(consistent = false);
  forall i in Rows {
    var sum = 0.0;
    for k in Starts[i]..<Ends[i] do sum += Values[k] * X[Columns[k]];
    Y[i] = sum;
  }
  if useLibrary then X.evictPrefetch();
}

proc wanted(i: int) {
  var sum = 0.0;
  for k in i * perRow..#perRow do sum += (k % 7 + 1.0) * (scramble(k, order) + 0.5);
  return sum;
}
report(&& reduce [i in Rows] Y[i] == wanted(i));
