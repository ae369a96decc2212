// A procedure may return a call that has no value. As a value, one that only reads its array takes a constant one.
proc say(x) do writeln(x);

proc relay(x: int) {
  if x > 0 then return say(x);
  writeln("nothing");
}

relay(3);
relay(0);

const fixed = [1, 2, 3];
var loose = fixed;
const total = proc(values: fixed.type) { return + reduce values; };
const bump = proc(ref values: fixed.type) { values += 1; };
bump(loose);
writeln(total(fixed), " ", total(loose));
