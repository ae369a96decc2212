// Numbers of a chosen precision, the queries of a union, and a breakpoint that no debugger takes.
use Debugger, IO, PrecisionSerializer;

record sample {
  var name: string;
  var place: (int, real);
}

const narrow = stdout.withSerializer(new precisionSerializer(precision = 2, padding = 6));
narrow.writeln([1.0, 22.128]);
narrow.writeln(new sample("a", (7, 0.5)));
breakpoint;

union cell {
  var number: int;
  var text: string;
}

var a, b: cell;
writeln(a.getActiveIndex());
a.text = "x";
b.number = 0;
a.visit(proc(number: int) { writeln("number ", number); }, proc(text: string) { writeln("text ", text); });
writeln(a.getActiveIndex(), " ", b.getActiveIndex(), " ", a == b);
b.text = "x";
writeln(a == b);
