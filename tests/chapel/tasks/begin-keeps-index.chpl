// A task may outlast the iteration that began it, so it has its own copy of the loop's index.
record point {
  var x, y: int;
}

iter points() {
  for i in 1..3 do yield new point(i, 10 * i);
}

var gate: sync bool, total: atomic int;
sync {
  for p in points() do begin {
    gate.readFF();
    total.add(p.x + p.y);
  }
  gate.writeEF(true);
}
writeln(total.read());
