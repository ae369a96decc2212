// A pattern brings what it names and no more, and its copies follow their owners when they should.
use BlockDist, CommDiagnostics;

var D = blockDist.createDomain({1..8, 1..8});
var A: [D] int(16) = [(i, j) in D] (10 * i + j): int(16);

// Locale 1 has rows 1..4 of columns 5..8. It counts the elements for which it does not notice a change.
proc copied() {
  A += 100;
  var count = 0;
  on Locales[1] do count = + reduce for (i, j) in {1..8, 1..8} do A[i, j] == 10 * i + j;
  A.evictPrefetch();
  A -= 100;
  write(count, " ");
}
A.stencilPrefetch(consistent = false); copied();
A.stencilPrefetch(2, corners = false, consistent = false); copied();
A.rowWisePrefetch(false); A.colWisePrefetch(false, staticDomain = true); copied();
A.transposePrefetch(false); copied();
A.allToAllPrefetch(false); copied();
A.customPrefetch([loc in Locales] {-3..20 by -2, loc.id..2}, false); copied();
A.allToAllPrefetch(); copied();
writeln();

// A task sees its own writes, however it makes them. Another locale's wait for an update.
ref early = A[8, 8];
A.allToAllPrefetch(consistent = false);
const ref watched = A[8, 7];
ref row = A[8, ..];
early = 1;
row[7] = 2;
write(A[8, 8], " ", watched, " ", A[8, 8].locale.id, " ");
A[5..6, 5..6] = 3;
write(A[6, 6], " ");
row[1..2] = [4: int(16), 5: int(16)];
write(A[8, 2], " ");
on Locales[1] do write(A[8, 8], " ");
A.updatePrefetch();
on Locales[1] do writeln(A[8, 8]);

// A consistent copy is fetched again after synchronization, and follows the domain.
A.allToAllPrefetch();
var turn: atomic int;
cobegin with (ref A) {
  { write(A[7, 7], " "); turn.write(1); turn.waitFor(2); write(A[7, 7], " "); }
  on Locales[3] { turn.waitFor(1); A[7, 7] = 6; turn.write(2); }
}
D = {1..300, 1..300};
forall (i, j) in D do A[i, j] = (i + j): int(16);
startCommDiagnosticsHere();
const total = + reduce for (i, j) in {1..300, 1..300} do A[i, j]: int;
stopCommDiagnosticsHere();
writeln(total, " ", getCommDiagnosticsHere().get < 20);
