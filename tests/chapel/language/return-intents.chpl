// The use of a call chooses among overloads that differ in their return intent.
var store = 1;
proc cell ref { writeln("ref"); return store; }
proc cell { writeln("value"); return store; }
proc bump(ref x: int) do x += 1;
cell = 5;
bump(cell);
writeln(cell);
proc view() ref { writeln("ref"); return store; }
proc view() const ref { writeln("const ref"); return store; }
const ref seen = view();
view() += 1;
writeln(seen);

record grid {
  var data: [0..3] int;
  proc ref this(i: int, j: int) ref do return data[2 * i + j];
  iter these() do for item in data do yield item;
}
var table: grid;
table[1, 0] = 8;
writeln(for item in table do item + 1);

class Meter { var reading: int; }
proc Meter.reading ref { writeln("accessor"); return reading; }
var meter = new Meter(3);
meter.reading += 1;
writeln(meter.reading);
