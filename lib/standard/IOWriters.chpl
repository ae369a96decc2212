/*
  Writers.

  Every program that writes a record loads this module, so it reaches files only through the methods of `chpl_sink`.
*/
module IOWriters {
  public use IOSerializers;

  private extern proc hostFlush();
  private extern proc hostYield();
  private extern proc hostTaskIdentity(): int;

  /* A lock that the task that holds it may take again. */
  record chpl_channelLock {
    var holder: int;
    var depth: int;

    pragma "never inline"
    proc ref lock(): void {
      const me = hostTaskIdentity();
      if __primitive("atomic", "load", holder) != me then
        while __primitive("atomic", "cmpxchg", holder, 0, me) != 0 do hostYield();
      depth += 1;
    }

    pragma "never inline"
    proc ref unlock(): void {
      if depth == 0 then chpl_halt("unlock of a reader or writer that is not locked");
      depth -= 1;
      if depth == 0 then __primitive("atomic", "store", holder, 0);
    }
  }

  /* All that `write` knows of where its bytes go. A program that opens no writer so compiles none of the rest. */
  class chpl_outlet {
    proc deliver(piece: chpl_span): void throws { }
  }

  /* Where a writer's bytes go. The methods here are those of a stream that has no buffer of its own. */
  class chpl_sink : chpl_outlet {
    var guard: chpl_channelLock;
    var isClosed: bool;
    /* The bits that `writeBits` has been given since its last whole byte. */
    var spareBits, spareCount: int;
    var written: int;

    override proc deliver(piece: chpl_span): void throws {
      chpl_lockSink(this);
      defer guard.unlock();
      endBits();
      put(piece);
    }

    proc put(piece: chpl_span): void throws { written += piece.size; }
    proc flush(): void throws do hostFlush();
    proc offset(): int do return written;
    proc seek(newStart: int, newEnd: int): void throws do chpl_fail("cannot seek in a standard stream");
    proc mark(): void throws do chpl_fail("not supported: marking a standard stream");
    proc endMark(keeps: bool): void do chpl_halt("commit or revert without a mark");

    proc close(): void throws {
      isClosed = true;
      endBits();
      flush();
    }

    /* Fills the byte that `writeBits` has begun with zeros. */
    proc endBits(): void throws {
      if spareCount == 0 then return;
      var last = (spareBits << (8 - spareCount)): uint(8);
      spareCount = 0;
      put(new chpl_span(__primitive("address of", last), 1));
    }
  }

  /* Standard output or standard error. */
  class chpl_streamSink : chpl_sink {
    const descriptor: int;

    proc init(descriptor: int) {
      this.descriptor = descriptor;
    }

    override proc put(piece: chpl_span): void throws {
      super.put(piece);
      chpl_sendSpan(descriptor, piece);
    }
  }

  pragma "never inline"
  proc chpl_closedError(what: string): owned Error {
    import OS;
    return new OS.SystemError(OS.POSIX.EBADF, "Operation attempted on a closed or invalid " + what, "",
                              "Bad file descriptor");
  }

  /* The sink, locked. A writer locks even if it need not: that costs little beside the making of its text. */
  pragma "never inline"
  proc chpl_lockSink(sink: borrowed chpl_sink?): borrowed chpl_sink throws {
    if sink == nil || sink!.isClosed then throw chpl_closedError("fileWriter");
    sink!.guard.lock();
    return sink!;
  }

  pragma "never inline"
  private proc deliverTo(target: borrowed chpl_outlet?, piece: chpl_span): void throws {
    if target == nil then chpl_fail("cannot write to a fileWriter that was never opened");
    target!.deliver(piece);
  }

  /*
    Writes to a file or a stream. The text of one call stays together, whatever other tasks write. Copies of a writer
    share its position, and the last of them to go closes it.

    The writer that a `serialize` method is given adds to the text of the call that is under way.
  */
  pragma "coercible"
  record fileWriter {
    /* Whether several tasks may use this writer at once. */
    param locking: bool;
    /* The type that decides the format of values. */
    type serializerType = defaultSerializer;
    /* Whether the call that is under way is a `writef`. */
    param chpl_isStyled: bool = false;

    var chpl_out: shared chpl_sink?;
    /* The `chpl_buffer` of the call that is under way, or nil. */
    var chpl_gathering: address;
    var chpl_serializer: serializerType;

    /* The serializer that this writer uses. */
    proc serializer ref : serializerType {
      return __primitive("at", serializerType, __primitive("address of", chpl_serializer), 0);
    }

    // One that does not lock may stand for one that does, such as `stdout`.
    proc type chpl_wider type do return fileWriter(true, serializerType, chpl_isStyled);

    proc chpl_widened() {
      return new fileWriter(true, serializerType, chpl_isStyled, chpl_out, chpl_gathering, chpl_serializer);
    }

    /* A writer to the same place that uses another serializer. */
    proc withSerializer(in serializer) {
      return new fileWriter(locking, serializer.type, false, chpl_out, chpl_gathering, serializer);
    }

    proc withSerializer(type serializerType) do return withSerializer(new serializerType());

    /* The buffer that a call adds to. If that is not `own`, `own` stays empty. */
    inline proc chpl_target(ref own: chpl_buffer) ref : chpl_buffer {
      const target = if chpl_gathering == nil then __primitive("address of", own) else chpl_gathering;
      return __primitive("at", chpl_buffer, target, 0);
    }

    /* Whether values take their default format: no serializer, `%jt` or `%ht` asks for another. */
    proc chpl_writesPlainly(): bool {
      if serializerType != defaultSerializer then return false;
      else if chpl_isStyled then return chpl_styleOf(__primitive("at", chpl_buffer, chpl_gathering, 0)).notation == 0;
      else return true;
    }

    /* All text leaves a writer here. */
    proc chpl_emit(const ref own: chpl_buffer): void throws {
      if chpl_gathering == nil then deliverTo(chpl_out.borrow(), own.view());
    }

    pragma "never inline"
    proc chpl_writeSpan(piece: chpl_span): void throws {
      if chpl_gathering == nil then deliverTo(chpl_out.borrow(), piece);
      else __primitive("at", chpl_buffer, chpl_gathering, 0).addSpan(piece);
    }

    inline proc chpl_gather(ref text: chpl_buffer, x): void throws {
      if serializerType == defaultSerializer {
        chpl_putValue(text, x, chpl_isStyled);
      } else {
        const inner = new fileWriter(false, serializerType, false, nil, __primitive("address of", text), serializer);
        serializer.serializeValue(inner, x);
      }
    }

    /* Writes the arguments. */
    pragma "never inline"
    proc write(args...): void throws {
      var own: chpl_buffer;
      ref text = chpl_target(own);
      for param i in 0..<args.size do chpl_gather(text, args(i));
      chpl_emit(own);
    }

    /* Writes nothing. */
    proc write(): void throws { }

    /* Writes the arguments and a newline. */
    pragma "never inline"
    proc writeln(args...): void throws {
      var own: chpl_buffer;
      ref text = chpl_target(own);
      for param i in 0..<args.size do chpl_gather(text, args(i));
      text.addByte(10);
      chpl_emit(own);
    }

    /* Writes a newline. */
    proc writeln(): void throws {
      this.writeNewline();
    }

    /* Writes the arguments as the conversions of `fmt` say. Throws a `SystemError` if they do not match. */
    pragma "never inline"
    proc writef(fmt, args...): void throws where chpl_isText(fmt.type) {
      var own: chpl_buffer;
      ref text = chpl_target(own);
      var formatter = new chpl_formatter(fmt.chpl_view(), chpl_literalView("fileWriter.writef"));
      for param i in 0..<args.size {
        if serializerType == defaultSerializer then chpl_formatArgument(text, formatter, args(i));
        else chpl_formatSerialized(text, formatter, args(i));
      }
      formatter.finish(text);
      chpl_emit(own);
    }

    /* `%?` is the serializer's to write. */
    proc chpl_formatSerialized(ref text: chpl_buffer, ref formatter: chpl_formatter, x): void throws {
      formatter.open(text);
      if formatter.conversion.defersToSerializer() {
        const start = text.size;
        chpl_gather(text, x);
        formatter.endGeneral(text, start);
      } else {
        chpl_formatArgument(text, formatter, x);
      }
    }

    /* Writes a format that takes no arguments. */
    proc writef(fmt): void throws where chpl_isText(fmt.type) {
      var own: chpl_buffer;
      ref text = chpl_target(own);
      var formatter = new chpl_formatter(fmt.chpl_view(), chpl_literalView("fileWriter.writef"));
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
      if chpl_gathering != nil then return;
      const sink = chpl_lockSink(chpl_out.borrow());
      defer sink.guard.unlock();
      sink.endBits();
      sink.flush();
    }

    /* Flushes the writer, which then takes nothing more. */
    proc close(): void throws {
      if chpl_out != nil && chpl_out!.isClosed then return;
      const sink = chpl_lockSink(chpl_out.borrow());
      defer sink.guard.unlock();
      sink.close();
    }

    /* Whether the writer has been closed, or was never opened. */
    proc isClosed(): bool do return chpl_gathering == nil && (chpl_out == nil || chpl_out!.isClosed);

    /* Keeps other tasks from using this writer and its copies until `unlock`. */
    proc lock(): void throws {
      if chpl_gathering == nil then chpl_lockSink(chpl_out.borrow());
    }

    /* Undoes one `lock`. */
    proc unlock(): void {
      if chpl_gathering == nil then chpl_out!.guard.unlock();
    }

    proc chpl_placedSink(): borrowed chpl_sink throws {
      if chpl_gathering != nil then chpl_fail("not supported: offsets and marks inside a 'serialize' method");
      return chpl_lockSink(this.chpl_out.borrow());
    }

    /* The file that this writes to. */
    proc getFile() throws {
      import IOFiles;
      const sink = chpl_placedSink();
      defer sink.guard.unlock();
      return IOFiles.chpl_fileBehind(sink);
    }

    /* Moves `amount` bytes on, and writes zeros there. */
    proc advance(amount: int): void throws do this.writeBytes(b"\x00" * amount);

    /* The offset in the file of the next byte. */
    proc offset(): int {
      const sink = chpl_placedSink();
      defer sink.guard.unlock();
      return sink.offset();
    }

    /* Goes on at the start of `region`, and writes nothing past its end. */
    proc seek(region: range(?)): void throws {
      import IOChannels;
      const (start, end) = IOChannels.chpl_seekBounds(region);
      const sink = chpl_placedSink();
      defer sink.guard.unlock();
      sink.endBits();
      sink.seek(start, end);
    }

    /* Holds back what is written until the `commit` or `revert` that matches, and gives the offset. Marks nest. */
    proc mark(): int throws {
      const sink = chpl_placedSink();
      defer sink.guard.unlock();
      sink.mark();
      return sink.offset();
    }

    /* Keeps what was written since the last mark. */
    proc commit(): void do chpl_out!.endMark(true);

    /* Drops what was written since the last mark. */
    proc revert(): void do chpl_out!.endMark(false);
  }

  operator =(ref lhs: fileWriter(?), rhs: fileWriter(?)) where lhs.serializerType == rhs.serializerType {
    lhs.chpl_out = rhs.chpl_out;
    lhs.chpl_gathering = rhs.chpl_gathering;
    lhs.chpl_serializer = rhs.chpl_serializer;
  }
}
