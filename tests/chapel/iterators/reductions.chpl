// Reductions, scans and reduce intents, built in and written by hand.
const A = [3, 1, 4, 1, 5];
writeln((+ reduce A, * reduce A, min reduce A, max reduce A, & reduce A, | reduce A, ^ reduce A));
writeln((&& reduce (A > 0), || reduce (A > 5), + reduce (A == 1), minmax reduce A, + reduce (1..0)));
writeln(minloc reduce zip(A, A.domain), maxloc reduce zip(A, A.domain));
writeln(+ scan A, " | ", max scan A);
const Sums = + scan [i in 1..10000] i;
writeln(&& reduce [i in 1..10000] Sums[i] == i * (i + 1) / 2);
var sum = 100, largest = 0, Histogram: [0..2] int;
forall i in 1..1000 with (+ reduce sum, max reduce largest, + reduce Histogram) {
  sum += i;
  largest reduce= i % 77;
  Histogram[i % 3] += 1;
}
coforall i in 1..4 with (+ reduce sum) do sum += i;
writeln(sum, " ", largest, " ", Histogram);
class SumOfSquares: ReduceScanOp {
  type eltType;
  var value: eltType;
  proc identity do return 0: eltType;
  proc accumulate(x) do value += x * x;
  proc accumulateOntoState(ref state, x) do state += x * x;
  proc combine(other) do value += other.value;
  proc generate() do return value;
  proc clone() do return new unmanaged SumOfSquares(eltType = eltType);
}
writeln(SumOfSquares reduce A);
config const zero = 0.0;
for spot in [1, 500, 1001] {
  var Values: [1..1001] real = 2.0;
  Values[spot] = zero / zero;
  writeln(max reduce Values, " ", min reduce Values);
}
