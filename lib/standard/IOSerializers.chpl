/* The default format of values, as a `serialize` method sees it. */
module IOSerializers {
  /* The format of `write`: `(a = 1, b = 2)` for a record, `{a = 1}` for a class and `(1, 2)` for a tuple. */
  record defaultSerializer {
    proc chpl_isStandardFormat() { }

    /* Writes `val` to `writer`. */
    proc serializeValue(writer, val): void throws {
      writer.write(val);
    }

    /* Begins a record. The result takes its fields. */
    proc startRecord(writer, name: string, size: int) throws do return startParts(writer, "(");

    /* Begins a class. The result takes its fields. */
    proc startClass(writer, name: string, size: int) throws do return startParts(writer, "{");

    /* Begins a tuple. The result takes its elements. */
    proc startTuple(writer, size: int) throws do return startParts(writer, "(");

    /* Begins a list. The result takes its elements. */
    proc startList(writer, size: int) throws do return startParts(writer, "[");

    /* Begins an array. The result takes its dimensions and their elements. */
    proc startArray(writer, size: int) throws do return new chpl_arrayWriter(writer, hasBrackets = false);

    /* Begins a map. The result takes its keys and values. */
    proc startMap(writer, size: int) throws do return startParts(writer, "{");
  }

  private proc startParts(writer, opening: string) throws {
    writer.writeLiteral(opening);
    return new chpl_partWriter(writer, 0);
  }

  /* Writes the parts of one value, with commas between them. */
  record chpl_partWriter {
    var writer;
    var written: int;
    const classEnd = "}";

    /* Writes an element of a tuple or a list. */
    proc ref writeElement(element): void throws {
      separate();
      writer.write(element);
    }

    /* Writes a field of a record or a class. */
    proc ref writeField(name: string, field): void throws {
      separate();
      writer.writeLiteral(name);
      writer.writeLiteral(" = ");
      writer.write(field);
    }

    /* Begins the part of an object that its parent class has. */
    proc ref startClass(writer, name: string, size: int) do return chpl_partsForParent(this);

    /* Writes a key of a map. */
    proc ref writeKey(key): void throws {
      writeElement(key);
    }

    /* Writes the value of the last key. */
    proc writeValue(val): void throws {
      writer.writeLiteral(": ");
      writer.write(val);
    }

    /* Ends a record. */
    proc endRecord(): void throws do writer.writeLiteral(")");

    /* Ends a class. */
    proc endClass(): void throws do writer.writeLiteral(classEnd);

    /* Ends a tuple. */
    proc endTuple(): void throws do writer.writeLiteral(if written == 1 then ",)" else ")");

    /* Ends a list. */
    proc endList(): void throws do writer.writeLiteral("]");

    /* Ends a map. */
    proc endMap(): void throws do writer.writeLiteral("}");

    proc ref separate(): void throws {
      if written != 0 then writer.writeLiteral(", ");
      written += 1;
    }
  }
}
