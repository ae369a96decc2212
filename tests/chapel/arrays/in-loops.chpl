// An array that a loop declares starts afresh each time, whatever became of its storage.
var D = {1..3};
proc bump(ref A) { A += 1; }
proc made(n: int) { var A: [1..n] int; A[n] = n; return A; }

for i in 1..4 {
  var A: [D] int, B: [1..(i + 1) / 2] (real, bool), C: [0..i by 2 align i] int(8);
  writeln(A, "; ", B, "; ", C.domain);
  bump(A);
  B[1] = (1.0, true);
  if i == 2 then D = {0..4};
  var E = A + i;
  if i == 3 then continue;
  writeln(E, "; ", made(i));
}

// What a task owns passes from one of its iterations to the next.
var Sums: [0..1000] int, Last: [1..1000] int;
forall i in 0..<1000 with (+ reduce Sums) { Sums[i] += 1; Sums[i + 1] += 2; }
forall i in 1..1000 with (var T: [0..1001] int) { T[i] = 1; T[i + 1] = 2; T[i] += 4; Last[i] = T[i]; }
writeln(+ reduce Sums, " ", + reduce Last);

writeln((1.0).transmute(uint), " ", (0xbf800000: uint(32)).transmute(real(32)));
