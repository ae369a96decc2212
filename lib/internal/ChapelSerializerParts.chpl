/* What all serializers and deserializers share: the parts of arrays, of parent classes, and of plain aggregates. */
module ChapelSerializerParts {
  /* Writes the fields of a record or an object through the serializer's own `startRecord` or `startClass`. */
  proc chpl_writeFields(writer, ref serializer, const ref x): void throws {
    param isObject = __primitive("kind", x.type) == "class", count = __primitive("field count", x.type);
    var parts = if isObject then serializer.startClass(writer, __primitive("class name", x), count)
                else serializer.startRecord(writer, x.type: string, count);
    for param i in 0..<count do
      if __primitive("field", x, i).type != nothing then
        parts.writeField(__primitive("field name", x.type, i), __primitive("field", x, i));
    if isObject then parts.endClass(); else parts.endRecord();
  }

  /* Writes a record or an object by its own method, or else field by field. */
  proc chpl_writeAggregate(writer, ref serializer, pragma "dynamic class" x): void throws {
    if __primitive("method resolves", x, "serialize", writer, serializer) then x.serialize(writer, serializer);
    else chpl_writeFields(writer, serializer, x);
  }

  /* Stands for the parts of an object while its parent class has them. Its fields join the child's in one list. */
  record chpl_parentParts {
    type partsType;
    const place: address;

    proc parts ref do return __primitive("at", partsType, place, 0);
    proc writeField(name: string, field): void throws do parts.writeField(name, field);
    proc readField(name: string, type fieldType): fieldType throws do return parts.readField(name, fieldType);
    proc readField(name: string, ref field): void throws do parts.readField(name, field);
    proc startClass(channel, name: string, size = 0) do return this;
    proc endClass(): void { }
  }

  proc chpl_partsForParent(const ref parts) {
    return new chpl_parentParts(parts.type, __primitive("address of", parts));
  }

  /* Writes an array as rows of text, or as nested lists. */
  record chpl_arrayWriter {
    var writer;
    const hasBrackets: bool;
    var depth: int;
    /* The dimensions that have ended since the last element. */
    var ended: int;
    var isFirst = true;

    /* Begins a dimension. */
    proc ref startDim(size: int): void throws {
      if hasBrackets then
        writer.writeLiteral((if isFirst then "" else ",") + (if depth > 0 then "\n" else "") + " " * depth + "[");
      else if !isFirst then
        writer.writeLiteral("\n" * ended);
      depth += 1;
      ended = 0;
      isFirst = true;
    }

    /* Ends a dimension. */
    proc ref endDim(): void throws {
      depth -= 1;
      if hasBrackets then writer.writeLiteral(if ended > 0 then "\n" + " " * depth + "]" else "]");
      ended += 1;
      isFirst = false;
    }

    /* Writes an element. */
    proc ref writeElement(element): void throws {
      if !isFirst then writer.writeLiteral(if hasBrackets then ", " else " ");
      isFirst = false;
      writer.write(element);
    }

    /* Ends the array. */
    proc endArray(): void { }
  }

  /* Reads what `chpl_arrayWriter` writes. */
  record chpl_arrayReader {
    var reader;
    const hasBrackets: bool;
    var isFirst = true;

    proc ref separate(): void throws {
      if hasBrackets && !isFirst then reader.readLiteral(",");
      isFirst = false;
    }

    /* Begins a dimension. */
    proc ref startDim(): void throws {
      separate();
      if hasBrackets then reader.readLiteral("[");
      isFirst = true;
    }

    /* Ends a dimension. */
    proc ref endDim(): void throws {
      if hasBrackets then reader.readLiteral("]");
      isFirst = false;
    }

    /* Reads an element. */
    proc ref readElement(type eltType): eltType throws {
      separate();
      return reader.read(eltType);
    }

    proc ref readElement(ref element): void throws {
      separate();
      reader.chpl_readValue(reader.chpl_in!, element);
    }

    /* Ends the array. */
    proc endArray(): void { }
  }

  /* Writes an associative array as a map. */
  proc chpl_writeKeyed(writer, ref serializer, const ref array): void throws {
    var parts = serializer.startMap(writer, array.size);
    for (key, element) in zip(array.domain, array) {
      parts.writeKey(key);
      parts.writeValue(element);
    }
    parts.endMap();
  }

  /* Reads what `chpl_writeKeyed` writes. Each key must be in the array's domain already. */
  proc chpl_readKeyed(reader, ref deserializer, ref array): void throws {
    import OS;
    var parts = deserializer.startMap(reader);
    while parts.hasMore() {
      const key = parts.readKey(array.idxType);
      if !array.domain.contains(key) then
        throw new OS.BadFormatError(reader.chpl_in!.details("while reading an array"),
                                    chpl_text("its domain has no index ", key));
      parts.readValue(array[key]);
    }
    parts.endMap();
  }

  // The serializers of lib/ ask whether a type has a method of its own, so these must not answer for them.
  private proc isUsers(const ref format) param {
    return !__primitive("method resolves", format, "chpl_isStandardFormat");
  }

  /* A program's own serializer may call this on a record that has no such method. */
  pragma "last resort"
  proc record.serialize(writer, ref serializer): void throws where isUsers(serializer) {
    chpl_writeFields(writer, serializer, this);
  }

  /* It may call this on a tuple. */
  proc _tuple.serialize(writer, ref serializer): void throws where isUsers(serializer) {
    var parts = serializer.startTuple(writer, this.size);
    for param i in 0..<this.size do parts.writeElement(this(i));
    parts.endTuple();
  }

  /* A program's own deserializer may call this on a record that has no such method. */
  pragma "last resort"
  proc ref record.deserialize(reader, ref deserializer): void throws where isUsers(deserializer) {
    import IODeserializers;
    IODeserializers.chpl_readFields(reader, deserializer, this);
  }
}
