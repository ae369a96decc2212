// What a task has cached of another locale, or holds back for it, must not outlast any synchronization.
use CommDiagnostics;

var x, y = 0, A: [0..<4096] int = 1;
var flag: atomic int, gate, back: sync bool;

cobegin with (ref x, ref y) {
  on Locales[1] {
    const first = x;
    flag.write(1);
    flag.waitFor(2);
    const second = x;
    y = 5;
    gate.writeEF(true);
    back.readFE();
    writeln((first, second, x));
  }
  {
    flag.waitFor(1);
    x = 1;
    flag.write(2);
    gate.readFE();
    x = y + 1;
    back.writeEF(true);
  }
}

on Locales[1] {
  x = 7;
  on Locales[0] do x += 1;
  writeln(x);
  sync begin with (ref x) x *= 2;
  writeln(x);
  A[3] = 9;
  const part = A[0..#1000];
  A[0..#1000] = part + 1;
  writeln((part[3], A[3]));

  startCommDiagnosticsHere();
  var sum = 0;
  for i in 0..<4096 do sum += A[i];
  for i in 0..<4096 do A[i] = i;
  stopCommDiagnosticsHere();
  const counts = getCommDiagnosticsHere();
  writeln((sum, counts.get < 20, counts.put < 20));
}
writeln(+ reduce A);
