// A nest that is localized keeps its checks.
use BlockDist, CyclicDist;
config const fault = "", n = 40;
const S = {1..n, 1..n};
var D = blockDist.createDomain(S), A: [D] int, C = cyclicDist.createArray(S, int);
writeln("before");
select fault {
  when "index" do for (i, j) in D do A[i, j + 1] = i;
  when "block" do for (i, j) in {n..n, 1..1} do A.localAccess[i, j] = i;
  when "cyclic" do for (i, j) in S do C.localAccess[i, j] = i;
  when "local" do for (i, j) in S do local do A[i, j] = i;
  when "view" {
    ref V = A[1..n, 1..n];
    D = {1..2, 1..2};
    for j in 1..n do V[1, j] = j;
  }
}
writeln("after");
