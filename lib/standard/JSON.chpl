/* Writes and reads values as JSON. Records, classes and maps are objects; tuples, lists and arrays are arrays. */
module JSON {
  private use IO, IOChannels, IOTokens;

  /* The types of a writer and a reader of JSON. */
  type jsonWriter = fileWriter(false, jsonSerializer);
  type jsonReader = fileReader(false, jsonDeserializer);

  /* The JSON text of a value. */
  proc toJson(arg): string throws {
    var text: chpl_buffer;
    var writer: jsonWriter;
    writer.chpl_gathering = __primitive("address of", text);
    writer.write(arg);
    return text.toText(string);
  }

  /* The value that a JSON text gives. */
  proc fromJson(jsonString: string, type loadType): loadType throws {
    return openStringReader(jsonString, new jsonDeserializer()).read(loadType);
  }

  /* Reads a JSON text into a variable, such as an array. Throws an `EofError` if the text is empty. */
  proc fromJson(jsonString: string, ref value): void throws {
    const reader = openStringReader(jsonString, new jsonDeserializer());
    reader.chpl_readValue(reader.chpl_in!, value);
  }

  /* The format of JSON, for a writer. What JSON has no form for, such as a range, is a string. */
  record jsonSerializer {
    proc chpl_isStandardFormat() { }

    /* Writes `val` to `writer`. */
    proc ref serializeValue(writer, const ref val): void throws {
      type t = __primitive("static type", val);
      if isDomain(val) && val.isAssociative() {
        var parts = startList(writer, val.size);
        for key in val do parts.writeElement(key);
        parts.endList();
      } else if isArray(val) && val.isAssociative() {
        chpl_writeKeyed(writer, this, val);
      } else if isComplexType(t) || isImagType(t) || isRange(val) || isDomain(val) {
        serializeValue(writer, chpl_text(val));
      } else if isIntegralType(t) || isBoolType(t) {
        writer.writeLiteral(val: string);
      } else if chpl_isText(t) {
        writer.writef("%jS", val);
      } else if chpl_hasPlainText(t) {
        writer.writef("%jt", val);
      } else if isArray(val) {
        writeRows(writer, val);
      } else if isTuple(val) {
        var parts = startTuple(writer, val.size);
        for element in val do parts.writeElement(element);
        parts.endTuple();
      } else if isClassType(t) {
        if val == nil then writer.writeLiteral("null"); else chpl_writeAggregate(writer, this, val.borrow()!);
      } else {
        chpl_writeAggregate(writer, this, val);
      }
    }

    proc ref writeRows(writer, const ref array): void throws {
      var nesting = new chpl_rowBrackets(array.chpl_extents());
      for element in array {
        writer.writeLiteral(nesting.next());
        serializeValue(writer, element);
      }
      writer.writeLiteral(nesting.last());
    }

    /* These are as `defaultSerializer`'s. */
    proc startRecord(writer, name: string, size: int) throws do return startWriting(writer, "{");
    proc startClass(writer, name: string, size: int) throws do return startWriting(writer, "{");
    proc startMap(writer, size: int) throws do return startWriting(writer, "{");
    proc startTuple(writer, size: int) throws do return startWriting(writer, "[");
    proc startList(writer, size: int) throws do return startWriting(writer, "[");
    proc startArray(writer, size: int) throws do return new chpl_arrayWriter(writer, hasBrackets = true);
  }

  private proc startWriting(writer, opening: string) throws {
    writer.writeLiteral(opening);
    return new chpl_jsonPartWriter(writer);
  }

  /* Has the methods of `chpl_partWriter`. */
  record chpl_jsonPartWriter {
    var writer;
    var written: int;

    proc ref writeElement(element): void throws {
      if written != 0 then writer.writeLiteral(", ");
      written += 1;
      writer.write(element);
    }

    proc ref writeField(name: string, field): void throws {
      writeKey(name);
      writeValue(field);
    }

    proc ref startClass(writer, name: string, size: int) do return chpl_partsForParent(this);

    proc ref writeKey(key): void throws {
      if chpl_isText(key.type) then writeElement(key); else writeElement(toJson(key));
    }

    proc writeValue(val): void throws {
      writer.writeLiteral(":");
      writer.write(val);
    }

    proc endRecord(): void throws do writer.writeLiteral("}");
    proc endClass(): void throws do writer.writeLiteral("}");
    proc endMap(): void throws do writer.writeLiteral("}");
    proc endTuple(): void throws do writer.writeLiteral("]");
    proc endList(): void throws do writer.writeLiteral("]");
  }

  /* The format of JSON, for a reader. An object's members may come in any order, and those of no field are skipped. */
  record jsonDeserializer {
    proc chpl_isStandardFormat() { }

    /* Reads a value of a type. */
    proc ref deserializeType(reader, type readType): readType throws do return chpl_readNew(reader, this, readType);

    /* Reads into `val`. */
    proc ref deserializeValue(reader, ref val): void throws {
      type t = __primitive("static type", val);
      const source = reader.chpl_in!;
      if isIntegralType(t) || isRealType(t) || isBoolType(t) {
        val = chpl_readToken(source, t);
      } else if t == bytes {
        reader.matchLiteral("b");
        val = readQuoted(source);
      } else if t == string {
        val = readQuoted(source).decode();
      } else if isDomain(val) && val.isAssociative() {
        var parts = startList(reader);
        val.clear();
        while parts.hasMore() do val.add(parts.readElement(val.idxType));
        parts.endList();
      } else if isArray(val) && val.isAssociative() {
        chpl_readKeyed(reader, this, val);
      } else if chpl_hasPlainText(t) || isRange(val) || isDomain(val) {
        if !openBytesReader(readQuoted(source)).read(val) then
          throw new BadFormatError(source.details("while reading " + t: string), "the string is empty");
      } else if isArray(val) {
        var nesting = new chpl_rowBrackets(val.chpl_extents());
        for element in val {
          readPunctuation(source, nesting.next());
          deserializeValue(reader, element);
        }
        readPunctuation(source, nesting.last());
      } else if isNilableClassType(t) {
        val = deserializeType(reader, t);
      } else {
        chpl_readParts(reader, this, val);
      }
    }

    proc chpl_readsNil(reader): bool throws do return reader.matchLiteral("null");

    /* These are as `defaultDeserializer`'s. */
    proc startRecord(reader, name: string) throws {
      return new chpl_jsonObjectReader(reader, findObject(reader.chpl_in!));
    }
    proc startClass(reader, name: string) throws do return startRecord(reader, name);
    proc startMap(reader) throws do return startReading(reader, "{", "}");
    proc startTuple(reader) throws do return startReading(reader, "[", "]");
    proc startList(reader) throws do return startReading(reader, "[", "]");
    proc startArray(reader) throws do return new chpl_arrayReader(reader, hasBrackets = true);
  }

  private proc readQuoted(source: borrowed chpl_source): bytes throws {
    var text: chpl_buffer;
    source.skipSpace();
    chpl_readQuoted(source, text, chpl_code("\""), chpl_code("\""));
    return text.toText(bytes);
  }

  private proc readPunctuation(source: borrowed chpl_source, marks: string): void throws {
    const text = marks.chpl_view();
    for i in 0..<text.size do
      if !chpl_isAsciiSpace(text[i]) then chpl_readLiteral(source, text.part(i, i + 1), true);
  }

  /* The bytes from `ahead` bytes on up to the next comma or closing bracket that no string or bracket encloses. */
  private proc sizeToDelimiter(source: borrowed chpl_source, ahead: int): int throws {
    var at = ahead, depth = 0, isQuoted = false;
    while true {
      const code = source.peek(at);
      if code < 0 then throw new BadFormatError(source.details("while reading JSON"), "an object is not closed");
      const closes = code == chpl_code("}") || code == chpl_code("]");
      if code == chpl_code("\"") then isQuoted = !isQuoted;
      else if isQuoted then at += (code == chpl_code("\\")): int;
      else if depth == 0 && (closes || code == chpl_code(",")) then break;
      else if closes then depth -= 1;
      else if code == chpl_code("{") || code == chpl_code("[") then depth += 1;
      at += 1;
    }
    return at - ahead;
  }

  /* The offsets of an object's first member and of its closing brace. All between them is then in the buffer. */
  private proc findObject(source: borrowed chpl_source): (int, int) throws {
    chpl_expect(source, "{");
    var size = sizeToDelimiter(source, 0);
    while source.peek(size) == chpl_code(",") do size += 1 + sizeToDelimiter(source, size + 1);
    return (source.offset(), source.offset() + size);
  }

  /* Moves to the value of the member that has the name. */
  private proc findMember(source: borrowed chpl_source, first: int, end: int, name: string): void throws {
    source.cursor = first - source.start;
    source.skipSpace();
    while source.offset() < end {
      const isWanted = readQuoted(source) == name;
      chpl_expect(source, ":");
      if isWanted then return;
      const size = sizeToDelimiter(source, 0);
      source.cursor += size + 1;
    }
    throw new BadFormatError(source.details("while reading JSON"), "the object has no member \"" + name + "\"");
  }

  /* Gives the fields of a record or a class. */
  record chpl_jsonObjectReader {
    var reader;
    const bounds: (int, int);

    proc readField(name: string, type fieldType): fieldType throws {
      findMember(reader.chpl_in!, bounds(0), bounds(1), name);
      var value = reader.read(fieldType);
      endMember();
      return value;
    }

    proc readField(name: string, ref field): void throws {
      findMember(reader.chpl_in!, bounds(0), bounds(1), name);
      reader.chpl_readValue(reader.chpl_in!, field);
      endMember();
    }

    proc startClass(reader, name: string) do return chpl_partsForParent(this);

    proc endMember(): void throws {
      if !reader.matchLiteral(",") then reader.readLiteral("}");
    }

    proc endRecord(): void throws {
      reader.chpl_in!.cursor = bounds(1) - reader.chpl_in!.start;
      reader.readLiteral("}");
    }

    proc endClass(): void throws do endRecord();
  }

  private proc startReading(reader, opening: string, closing: string) throws {
    reader.readLiteral(opening);
    return new chpl_jsonPartReader(reader, closing);
  }

  /* Gives the parts of a tuple, a list or a map, as `chpl_partReader` does. */
  record chpl_jsonPartReader {
    var reader;
    const closing: string;
    var taken: int;

    proc ref readElement(type eltType): eltType throws {
      separate();
      return reader.read(eltType);
    }

    proc ref readElement(ref element): void throws {
      separate();
      reader.chpl_readValue(reader.chpl_in!, element);
    }

    proc ref readKey(type keyType): keyType throws {
      if chpl_isText(keyType) then return readElement(keyType); else return fromJson(readElement(string), keyType);
    }

    proc readValue(type valType): valType throws {
      reader.readLiteral(":");
      return reader.read(valType);
    }

    proc ref readKey(ref key): void throws { key = readKey(key.type); }

    proc readValue(ref val): void throws {
      reader.readLiteral(":");
      reader.chpl_readValue(reader.chpl_in!, val);
    }

    proc hasMore(): bool {
      reader.chpl_in!.skipSpace();
      return !reader.chpl_in!.has(closing.chpl_view());
    }

    proc endTuple(): void throws do reader.readLiteral(closing);
    proc endList(): void throws do reader.readLiteral(closing);
    proc endMap(): void throws do reader.readLiteral(closing);

    proc ref separate(): void throws {
      if taken != 0 then reader.readLiteral(",");
      taken += 1;
    }
  }
}
