// Methods, iterators, casts and printing go by the class of the object.
class Shape {
  var id: int;
  proc name(): string do return "shape";
  proc scaled(x) do return x;
  iter corners(): int do yield 0;
  proc type family do return "shapes";
}
class Square: Shape {
  var side: real;
  override proc name(): string do return "square<" + super.name();
  override proc scaled(x) do return x + x;
  override iter corners(): int do for i in 1..4 do yield i;
}
class Tile: Square {
  type t;
  var mark: t;
  override proc name(): string do return t: string + "<" + super.name();
}
var Shapes: [1..3] owned Shape?;
Shapes[1] = new Shape(1);
Shapes[2] = new Square(2, 1.5);
Shapes[3] = new Tile(3, 2.0, string, "x");
for s in Shapes {
  const shape = s!;
  writeln(shape, " ", shape.name(), " ", shape.scaled(2), shape.scaled("a"), " ", + reduce shape.corners());
  writeln(shape: borrowed Square? != nil);
}
try { writeln((Shapes[1]!: borrowed Square).side); } catch e: ClassCastError { writeln("no square"); }
writeln(Square.family, " ", isSubtype(Square, Shape));
