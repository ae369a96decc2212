/* Writes and reads values in a form like that of Chapel's source: `new point(x = 1)`, `"text"`, `["a" => 1]`. */
module ChplFormat {
  private use IO, IOTokens;

  /* The notation of Chapel, for a writer. */
  record chplSerializer {
    /* Tuples, lists and maps begin as they do by default. */
    forwarding var chpl_plain: defaultSerializer;

    /* Writes `val` to `writer`. */
    proc ref serializeValue(writer, const ref val): void throws {
      type t = __primitive("static type", val);
      if chpl_hasPlainText(t) || isRange(val) || isDomain(val) {
        writer.writeLiteral("%ht".format(val));
      } else if isArray(val) {
        var parts = startList(writer, val.size);
        for (key, element) in zip(val.domain, val) {
          if val.isAssociative() {
            parts.writeElement(key);
            writer.writeLiteral(" => ");
            writer.write(element);
          } else {
            parts.writeElement(element);
          }
        }
        parts.endList();
      } else if isTuple(val) {
        var parts = startTuple(writer, val.size);
        for element in val do parts.writeElement(element);
        parts.endTuple();
      } else if isClassType(t) {
        if val == nil then writer.writeLiteral("nil"); else chpl_writeAggregate(writer, this, val.borrow()!);
      } else {
        chpl_writeAggregate(writer, this, val);
      }
    }

    /* Begins a record. The result takes its fields. */
    proc startRecord(writer, name: string, size: int) throws {
      writer.writeLiteral("new " + name + "(");
      return new chpl_partWriter(writer, 0, classEnd = ")");
    }

    /* Begins a class. The result takes its fields. */
    proc startClass(writer, name: string, size: int) throws do return startRecord(writer, name, size);

    /* Begins an array. The result takes its dimensions and their elements. */
    proc startArray(writer, size: int) throws do return new chpl_arrayWriter(writer, hasBrackets = true);
  }

  /* The notation of Chapel, for a reader. */
  record chplDeserializer {
    /* Tuples, lists and maps begin as they do by default. */
    forwarding var chpl_plain: defaultDeserializer;

    /* Reads a value of a type. */
    proc ref deserializeType(reader, type readType): readType throws do return chpl_readNew(reader, this, readType);

    /* Reads into `val`. An associative array must have its indices already. */
    proc ref deserializeValue(reader, ref val): void throws {
      type t = __primitive("static type", val);
      const source = reader.chpl_in!;
      if chpl_isText(t) {
        var text: chpl_buffer;
        if t == bytes then reader.matchLiteral("b");
        source.skipSpace();
        chpl_readQuoted(source, text, 0, 0);
        val = if t == bytes then text.toText(bytes) else chpl_decode(text.view(), decodePolicy.strict);
      } else if chpl_hasPlainText(t) {
        val = chpl_readToken(source, t);
      } else if isRange(val) || isDomain(val) {
        chpl_plain.deserializeValue(reader, val);
      } else if isArray(val) {
        var parts = startList(reader);
        if val.isAssociative() {
          while parts.hasMore() {
            const key = parts.readElement(val.idxType);
            if !val.domain.contains(key) then
              throw new BadFormatError(source.details("while reading an array"), "its domain lacks an index");
            reader.readLiteral("=>");
            deserializeValue(reader, val[key]);
          }
        } else {
          for element in val do parts.readElement(element);
        }
        parts.endList();
      } else if isNilableClassType(t) {
        val = deserializeType(reader, t);
      } else {
        chpl_readParts(reader, this, val);
      }
    }

    /* Begins a record. The result gives its fields. */
    proc startRecord(reader, name: string) throws {
      reader.readLiteral("new");
      reader.readLiteral(name);
      return chpl_startParts(reader, "(");
    }

    /* Begins a class. The result gives its fields. */
    proc startClass(reader, name: string) throws do return startRecord(reader, name);

    /* Begins an array. The result gives its dimensions and their elements. */
    proc startArray(reader) throws do return new chpl_arrayReader(reader, hasBrackets = true);
  }
}
