// Each loop makes thousands of remote accesses, and must need few messages for them.
use BlockDist, CommDiagnostics, List;

const n = 20_000, side = 120;
const Line = blockDist.createDomain({0..<n}), Square = blockDist.createDomain({0..<side, 0..<side});
var A, P, Out: [Line] int, Counts: [Line] atomic int, Lists, Others: [Line] list(int, parSafe = true);
var M, N: [Square] int;
var Large = blockDist.createArray({0..<50 * n}, int);
class Settings { const step: int; }
const settings = new Settings(3);
var scale = 2;

forall i in Line do (A[i], P[i]) = (i, i * 7919 % n);
forall (i, j) in Square do M[i, j] = i - j;
forall i in Large.domain do Large[i] = i;

proc startCounting() {
  resetCommDiagnostics();
  startCommDiagnostics();
}

proc check(name: string, isRight: bool) {
  stopCommDiagnostics();
  const messages = + reduce for c in getCommDiagnostics() do c.get + c.put + c.amo + c.execute_on;
  writeln(name, if isRight then "" else ": wrong", if messages < 400 then "" else ": " + messages: string + " messages");
  startCounting();
}

startCounting();
forall (i, j) in Square do N[i, j] = M[j, i];
check("transpose", N[1, 100] == 99);
forall (i, j) in Square do N[j, i] += M[i, j];
check("transposed updates", N[1, 100] == 198);
forall i in Line do Out[n - 1 - i] = A[i];
check("reversed writes", Out[0] == n - 1);
forall (i, j) in Square do N[i, j] = + reduce for k in 0..<side do M[i, k] * M[k, j];
check("rows and columns", N[0, 0] == -(+ reduce for k in 0..<side do k * k));
forall i in Line do Out[i] = A[P[i]];
check("dense gather", Out[1] == 7919);
forall i in Line do Out[i] = Large[50 * P[i]];
check("sparse gather", Out[1] == 50 * 7919);
forall i in Line do Out[P[i]] = i;
check("scatter", Out[7919] == 1);
forall i in Line do Counts[P[i]].add(i);
check("histogram", Counts[7919].read() == 1);
forall i in Line {
  const k = P[i];
  on Lists[k] do Lists[k].pushBack(i);
  on Others[i] do Others[i].pushBack(k);
}
check("two short ons", Lists[7919][0] == 1 && Others[1][0] == 7919);
forall i in Line do Out[i] = scale * i;
check("a variable of locale 0", Out[n - 1] == 2 * (n - 1));
forall (count, x) in zip(Counts, Out) do x = count.fetchAdd(settings.step);
check("constants, in a loop that synchronizes", Counts[7919].read() == 4);
