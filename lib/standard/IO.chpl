/* Writers, and the standard streams that they write to. */
module IO {
  private extern proc hostFlush();

  /* Writes to standard output. */
  const stdout: fileWriter(true) = standardWriter(1);

  /* Writes to standard error. */
  const stderr: fileWriter(true) = standardWriter(2);

  private proc standardWriter(descriptor: int): fileWriter(true) {
    var writer: fileWriter(true);
    writer.chpl_descriptor = descriptor;
    return writer;
  }

  /*
    Writes text to a stream. The text of one call stays together, whatever other tasks write.

    The writer that a `serialize` method is given has no stream: it adds to the text of the call that is under way.
  */
  record fileWriter {
    /* Whether several tasks may use this writer at once. */
    param locking: bool;
    /* The type that decides the format of values. */
    type serializerType = defaultSerializer;
    /* Whether the call that is under way is a `writef`. */
    param chpl_isStyled: bool = false;

    var chpl_descriptor: int;
    /* The `chpl_buffer` of the call that is under way, or nil. */
    var chpl_gathering: address;

    /* The buffer that a call adds to. If that is not `own`, `own` stays empty. */
    inline proc chpl_target(ref own: chpl_buffer) ref : chpl_buffer {
      const target = if chpl_gathering == nil then __primitive("address of", own) else chpl_gathering;
      return __primitive("at", chpl_buffer, target, 0);
    }

    /* All text leaves a writer here. */
    proc chpl_emit(const ref own: chpl_buffer): void throws {
      chpl_send(chpl_descriptor, own);
    }

    pragma "never inline"
    proc chpl_writeSpan(piece: chpl_span): void throws {
      var own: chpl_buffer;
      ref text = chpl_target(own);
      text.addSpan(piece);
      chpl_emit(own);
    }

    /* Writes the arguments. */
    pragma "never inline"
    proc write(args...): void throws {
      var own: chpl_buffer;
      ref text = chpl_target(own);
      for param i in 0..<args.size do chpl_putValue(text, args(i), chpl_isStyled);
      chpl_emit(own);
    }

    /* Writes nothing. */
    proc write(): void throws { }

    /* Writes the arguments and a newline. */
    pragma "never inline"
    proc writeln(args...): void throws {
      var own: chpl_buffer;
      ref text = chpl_target(own);
      for param i in 0..<args.size do chpl_putValue(text, args(i), chpl_isStyled);
      text.addByte(10);
      chpl_emit(own);
    }

    /* Writes a newline. */
    proc writeln(): void throws {
      this.writeNewline();
    }

    /* Writes the arguments as the conversions of `fmt` say. Throws a `FormatError` if they do not match. */
    pragma "never inline"
    proc writef(fmt, args...): void throws where chpl_isText(fmt.type) {
      var own: chpl_buffer;
      ref text = chpl_target(own);
      var formatter = new chpl_formatter(fmt.chpl_view());
      for param i in 0..<args.size do chpl_formatArgument(text, formatter, args(i));
      formatter.finish(text);
      chpl_emit(own);
    }

    /* Writes a format that takes no arguments. */
    proc writef(fmt): void throws where chpl_isText(fmt.type) {
      var own: chpl_buffer;
      ref text = chpl_target(own);
      var formatter = new chpl_formatter(fmt.chpl_view());
      formatter.finish(text);
      chpl_emit(own);
    }

    /* Writes a string or a bytes as it is, never quoted. */
    proc writeLiteral(literal): void throws where chpl_isText(literal.type) {
      chpl_writeSpan(literal.chpl_view());
    }

    /* Writes a newline. */
    proc writeNewline(): void throws {
      chpl_writeSpan(chpl_literalView("\n"));
    }

    /* Writes the first `size` code points of `s`. */
    proc writeString(s: string, size: int = s.size): void throws {
      if size < 0 || size > s.size then throw new IllegalArgumentError("'size' is out of bounds for the string");
      chpl_writeSpan(s.chpl_view().part(0, chpl_byteOffset(s, size)));
    }

    /* Writes the first `size` bytes of `b`. */
    proc writeBytes(b: bytes, size: int = b.size): void throws {
      if size < 0 || size > b.size then throw new IllegalArgumentError("'size' is out of bounds for the bytes");
      chpl_writeSpan(b.chpl_view().part(0, size));
    }

    /* Writes one byte. */
    proc writeByte(byte: uint(8)): void throws {
      var own: chpl_buffer;
      ref text = chpl_target(own);
      text.addByte(byte: int);
      chpl_emit(own);
    }

    /* Writes one code point, in UTF-8. */
    proc writeCodepoint(codepoint: int): void throws {
      var own: chpl_buffer;
      ref text = chpl_target(own);
      chpl_putCodepoint(text, codepoint);
      chpl_emit(own);
    }

    /* Returns when all that was written has left the program. */
    proc flush(): void throws {
      if chpl_gathering == nil then hostFlush();
    }

    /* The serializer that this writer uses. */
    proc serializer: serializerType {
      var result: serializerType;
      return result;
    }
  }

  /* The format of `write`: `(a = 1, b = 2)` for a record, `{a = 1}` for a class and `(1, 2)` for a tuple. */
  record defaultSerializer {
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
    proc endClass(): void throws do writer.writeLiteral("}");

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
