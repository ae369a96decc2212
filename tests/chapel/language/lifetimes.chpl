// When values are copied, moved and ended.
record tracer {
  var name: string;
  proc init(name = "default") { this.name = name; writeln("init ", name); }
  proc init=(other: tracer) { name = other.name + "'"; writeln("copy ", other.name); }
  proc deinit() do writeln("drop ", name);
}
operator =(ref a: tracer, b: tracer) { writeln("assign ", b.name); a.name = b.name + "="; }
proc made(name: string) { var local1 = new tracer(name); return local1; }
proc consume(in t: tracer) do writeln("consume ", t.name);
proc look(t: tracer) do return 1;
config const yes = true;

proc elision() {
  var a = made("a");
  var b = a;
  consume(a);
  b = made("c");
  writeln("end");
}
proc splitInitialization() {
  var late: tracer;
  var early = made("early");
  if yes then late = made("then"); else late = made("else");
  var used: tracer;
  look(used);
}
proc temporaries() {
  look(made("statement"));
  const n = look(made("declaration"));
  writeln("end");
}
proc leaving() {
  for i in 1..3 {
    var t = made(i: string);
    if i == 1 then continue;
    defer writeln("defer");
    break;
  }
}
elision(); splitInitialization(); temporaries(); leaving();
var global = made("global");
