// Promotions and reductions inside a forall give the same, whether it has few iterations or many.
proc sums(rows: int, columns: int) {
  var A: [1..rows, 1..columns] int;
  var Sums: [1..rows] int;
  forall i in 1..rows {
    A[i, ..] = i;
    A[i, 2..columns] += 2..columns;
    Sums[i] = + reduce A[i, ..];
  }
  var total = 0;
  forall i in 1..rows with (+ reduce total) do total += + reduce [j in 1..i % 3] + reduce A[i, ..];
  return (+ reduce Sums, total);
}

for (rows, columns) in [(1, 5), (3000, 5), (3000, 1)] do writeln(sums(rows, columns));
