use IO;

enum side { left, right }
record point { var x: int; const y: real; var name: string; var facing: side; }
class node { var value: int; var next: owned node?; }

record angled : serializable {
  var a, b: int;

  proc init(a: int = 0, b: int = 0) { this.a = a; this.b = b; }

  proc init(reader: fileReader(?), ref deserializer) throws {
    init this;
    deserialize(reader, deserializer);
    b += 100;
  }

  proc serialize(writer: fileWriter(?), ref serializer) throws do writer.write("<", a, "|", b, ">");

  proc ref deserialize(reader: fileReader(?), ref deserializer) throws {
    reader.readLiteral("<");
    a = reader.read(int);
    reader.readLiteral("|");
    reader.read(b);
    reader.readLiteral(">");
  }
}

proc roundTrip(value) throws {
  const f = openMemFile();
  f.writer().write(value);
  writeln(f.reader().read(value.type));
}

roundTrip(new point(1, 2.5, "p", side.right));
roundTrip((1, ("two", 3.0), (true,)));
roundTrip(1..9 by 2);
roundTrip(new angled(1, 2));
roundTrip(new node(1, new node(2)));

var grid: [1..2, 1..3] int, pair: angled;
openStringReader("1 2 3\n4 5 6 <7|8>").read(grid, pair);
writeln(grid, " ", pair);

const f = openMemFile();
{
  const w = f.writer(serializer = new binarySerializer(endianness.big));
  w.write(258: int(16), new point(-1, 0.5, "xy", side.right), grid);
  w.writeBinary(258: uint(16), endianness.little);
  w.writeBits(5, 3);
}
writeln(f.size, " ", f.reader().readBytes(2) == b"\x01\x02");
const r = f.reader(deserializer = new binaryDeserializer(endianness.big));
writeln(r.read(int(16), point));
grid = 0;
var rest: [0..4] uint(8);
writeln(r.readBinary(grid, endianness.big), " ", + reduce grid, " ", r.readBinary(rest), " ", rest);

record exact {
  proc serialize(writer: fileWriter(false, defaultSerializer), ref serializer) throws do writer.write("own text");
}
writef("%?\n", new exact());
