config const way = "recursion";

class Gauge { proc read(A) do return 0; }
class Broken : Gauge {
  override proc read(A) do return A[4];
}

iter samples() {
  yield 1;
  writeln(measure());
}

inline proc measure() {
  const gauge: Gauge = new Broken();
  return gauge.read([1, 2]);
}

proc descend(n: int) {
  if n == 0 then for samples() do writeln("sampled");
  else descend(n - 1);
}

proc work(i: int) {
  if i == 2 then halt("in a task");
}

proc start() {
  coforall i in 1..2 do work(i);
}

if way == "recursion" then descend(5); else start();
