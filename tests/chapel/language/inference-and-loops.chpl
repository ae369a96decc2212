// The first return comes after the recursion, or depends on it.
proc countDown(n: int) {
  if n > 0 then countDown(n - 1);
  write(n);
  return "done";
}
proc length(n: int) {
  if n > 1 {
    const rest = length(n / 2);
    return rest + 1.0;
  }
  return 0.5;
}
writeln(countDown(3), " ", length(8));

for i in zip(1..2) do writeln(i);

var cell = 0;
iter visit() ref { yield cell; }
iter visit() { yield -1; }
for c in visit() do c = 5;
for c in visit() do writeln(c, " ", cell);

var first, second: sync int = 4;
writeln(first.readFE() + second.readFE());

record tally {
  var n = 1;
  proc bumpCopies() { forall 1..3 with (in this) do n += 1; }
}
var t: tally;
t.bumpCopies();
writeln(t);

proc kinds(xs: ?T ...) do return "alike";
proc kinds(xs...) do return "mixed";
writeln(kinds(1, 2), " ", kinds(1, "2"));

var raw: [1..3] int = noinit;
raw = 7;
writeln(raw);

proc positive(x: int) {
  while true do if x > 0 then return x; else halt("not positive");
}
writeln(positive(2));

proc halve(n: int) {
  proc half() do return n / 2;
  write(n, if n > 0 then " " else "\n");
  if n > 0 then halve(half());
}
halve(9);
