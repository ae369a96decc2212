use ChplFormat, IO, JSON, LinkedLists, SortedSet;

class Shape : writeSerializable {
  var name = "shape";

  override proc serialize(writer, ref serializer) throws {
    var parts = serializer.startClass(writer, "Shape", 1);
    parts.writeField("name", name);
    parts.endClass();
  }
}

class Circle : Shape {
  var radius = 2;

  override proc serialize(writer, ref serializer) throws {
    var parts = serializer.startClass(writer, "Circle", 1);
    super.serialize(writer, parts);
    parts.writeField("radius", radius);
    parts.endClass();
  }
}

const shape: owned Shape = new Circle();
writeln(shape, " ", toJson(shape));

record grid : serializable {
  var cells: [0..1, 0..1] int;

  proc serialize(writer, ref serializer) throws {
    var parts = serializer.startArray(writer, cells.size);
    parts.startDim(2);
    for i in 0..1 {
      parts.startDim(2);
      for j in 0..1 do parts.writeElement(cells[i, j]);
      parts.endDim();
    }
    parts.endDim();
    parts.endArray();
  }

  proc ref deserialize(reader, ref deserializer) throws {
    var parts = deserializer.startArray(reader);
    parts.startDim();
    for i in 0..1 {
      parts.startDim();
      for j in 0..1 do parts.readElement(cells[i, j]);
      parts.endDim();
    }
    parts.endDim();
    parts.endArray();
  }
}

const square = fromJson("[[1, 2], [3, 4]]", grid);
writeln(square, "\n", toJson(square));

record item { var label_ = "a b"; var pair = (1, b"\t"); }
stdout.withSerializer(jsonSerializer).writef("%? and %s\n", new item(), "plain");
stdout.withSerializer(chplSerializer).writeln(new item());
writeln(openStringReader('new item(label_ = "c, d", pair = (7, b"x"))', new chplDeserializer()).read(item));

var ages = ["ann" => 3];
fromJson('{"ann": 4}', ages);
writef("%s %ht\n", toJson(ages), ages);
try { fromJson('{"bo": 4}', ages); } catch e: BadFormatError { writeln("no such key"); }
writeln(toJson(fromJson("[3, 1]", sortedSet(int))), " ", openStringReader("4 5\n6").read(LinkedList(int)));

record angled {
  proc ref serializeValue(writer, const val) throws {
    if isPrimitive(val) then writer.withSerializer(defaultSerializer).write("<", val, ">");
    else val.serialize(writer, this);
  }

  proc startRecord(writer, name: string, size: int) throws do return plain.startRecord(writer, name, size);
  proc startTuple(writer, size: int) throws do return plain.startTuple(writer, size);
}

const plain: defaultSerializer;
record place { var at = (1, 2); }
stdout.withSerializer(angled).writeln(new place());

const reader = openStringReader("1;2\n\n");
var n: int;
try { reader.readf("%i,", n); } catch e: BadFormatError { writeln("mismatch at ", reader.offset()); }
writeln(reader.readf("%i;%i\n", n, n), " ", reader.readf("next"), " ", reader.getFile().size);
