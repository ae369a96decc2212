use IO, JSON;

enum size { small, large }
class link { var id: int; var next: owned link?; }
record order { var name: string; var counts: [0..1] int; var kind: size; var pair: (bool, real); }

const text = toJson(new order("a \"b\"", [1, 2], size.large, (true, 0.5)));
writeln(text);
writeln(fromJson(text, order));
writeln(fromJson('{"extra": [{"id": "},"}], "next": {"next": null, "id": 2}, "id": 1}', owned link));

var grid: [1..2, 1..2] int;
openStringReader("[[1,2],[3,4]]").readf("%jt", grid);
stdout.withSerializer(jsonSerializer).writeln(grid);
for bad in ['{"id": 1}', '{"id": 1x, "next": null}', '{"id": 1'] {
  try { fromJson(bad, owned link); } catch e: BadFormatError { writeln("refused"); }
}
try { writeln("%i".format("x")); } catch e: SystemError { writeln(e.message()); }
