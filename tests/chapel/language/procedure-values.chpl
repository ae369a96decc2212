// Procedures are passed, stored and nested.
proc increment(x: int) do return x + 1;
proc square(x: int) do return x * x;
proc twice(f: proc(x: int): int, x: int) do return f(f(x));
var chosen = increment;
writeln(twice(chosen, 3));
chosen = square;
writeln(twice(chosen, 3), " ", twice(proc(x: int) { return x - 5; }, 3));
record step { var action: proc(x: int): int; }
const last = new step(increment);
writeln(last.action(9));
proc digits(n: int) {
  var text: string;
  proc visit(rest: int) {
    if rest >= 10 then visit(rest / 10);
    text += "<" + (rest % 10): string + ">";
  }
  visit(n);
  return text;
}
writeln(digits(407));
