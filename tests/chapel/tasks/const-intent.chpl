// For a number, the intent `const` takes the value that it has when the task starts. For an array it refers.
var number = 1;
var A = [1, 1];
var changed: sync bool;
sync {
  begin with (const number, const A) {
    changed.readFE();
    writeln(number, " ", A);
  }
  number = 2;
  A[1] = 2;
  changed.writeEF(true);
}

proc bump() do number += 1;
forall 1..1 with (const number) {
  bump();
  writeln(number);
}
coforall 1..1 with (const ref number) {
  bump();
  writeln(number);
}
