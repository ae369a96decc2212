interface Shape {
  type unit;
  proc Self.area(): real;
  proc Self.describe() do return "a shape of " + this.area(): string;
  proc larger(a: Self, b: Self) do return a.area() > b.area();
}

record square : Shape {
  type unit = real;
  var side: unit;
  proc area() do return side * side;
}

class Disc {
  var radius: real;
  proc type unit type do return real;
  proc area() do return 3.0 * radius * radius;
  proc describe() do return "a disc";
}
Disc implements Shape;

interface Converts(From, To) {
  proc convert(x: From, ref y: To);
}
proc convert(x: int, ref y: string) { y = x: string; }
implements Converts(int, string);

proc show(shape: Shape) do writeln(shape.describe());
proc show(other) do writeln("no shape");
proc through(x: ?A, type B) where implements Converts(A, B) {
  var y: B;
  convert(x, y);
  return y;
}
proc isShape(x: ?T) param where T implements Shape do return true;
proc isShape(x) param do return false;

show(new square(side = 2.0));
show(new Disc(1.0));
show(7);
writeln(larger(new square(side = 3.0), new square(side = 1.0)), " ", through(12, string) + "!");
writeln(isShape(new square()), " ", isShape("text"));
