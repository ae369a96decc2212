// The phases of initialization, and an object's class during them.
record part {
  var name: string;
  proc deinit() do writeln("drop ", name);
}
class Parent {
  var first: part;
  proc init(name: string) {
    first = new part(name);
    init this;
    writeln("Parent.init as ", kind());
  }
  proc postinit() do writeln("Parent.postinit as ", kind());
  proc deinit() do writeln("Parent.deinit");
  proc kind() do return "parent";
}
class Child: Parent {
  var size = 2, area = size * size;
  var second = new part("second"), third = new part("third");
  proc init(size: int) {
    super.init("first");
    this.size = size;
    init this;
    writeln("Child.init as ", kind(), " ", area);
  }
  proc init() { this.init(3); writeln("delegated"); }
  proc postinit() do writeln("Child.postinit");
  proc deinit() do writeln("Child.deinit");
  override proc kind() do return "child";
}
{ var object: owned Parent = new Child(); }

record span { var n = 2; var items: [1..n] int = n; }
writeln(new span(), new span(3), new span(items = [7, 8]));
record celsius {
  var degrees: real;
  proc init=(other: celsius) do degrees = other.degrees;
  proc init=(whole: int) do degrees = whole;
  operator =(ref a: celsius, whole: int) do a.degrees = whole;
  operator :(whole: int, type t: celsius) { var made: celsius = whole; return made; }
}
var warm: celsius = 20;
writeln(warm, 5: celsius);
