// A module's constants read the same in a procedure, however they came by their values.
config const n = 4;

proc grow(ref D) do D = D.expand(1);

proc grown() {
  var D = {1..2};
  grow(D);
  return D;
}

const Typed: domain(1) = {3..5}, Made = grown(), Sized = {0..n by 2}, weights = (0.5, n);
const Empty: domain(2);
const late: range;
if n > 2 then late = 1..n; else late = 1..2;
var A: [Typed] int = 1;

proc show(depth: int) {
  if depth > 0 then show(depth - 1);
  else writeln(Typed, Made, Sized, Empty, " ", weights, " ", late, " ", A);
}

show(n);
