/* Readers: their position, and the reading of values. `IOReadingText`, `IOScanning` and `IOBinary` add methods. */
module IOReaders {
  private use IOChannels, IOWriters, IODeserializers, IOTokens, OS;
  public use IOReadingText, IOScanning, IOPatterns, IOBinary;

  pragma "never inline"
  private proc usable(source: borrowed chpl_source?): borrowed chpl_source throws {
    if source == nil || source!.storage == nil then throw chpl_closedError("fileReader");
    return source!;
  }

  private proc hasLiteral(type types, param i = 0) param : bool {
    if i == types.size then return false;
    else if isRecordType(types(i)) && __primitive("method resolves", types(i), "chpl_isLiteral") then return true;
    else return hasLiteral(types, i + 1);
  }

  /* Reads from a file or a stream. Copies of a reader share its position, and the last of them to go closes it. */
  pragma "coercible"
  record fileReader {
    /* Whether several tasks may use this reader at once. Each call then reads bytes that are next to each other. */
    param locking: bool;
    /* The type that decides the format of values. */
    type deserializerType = defaultDeserializer;

    var chpl_in: shared chpl_source?;
    var chpl_deserializer: deserializerType;

    /* The deserializer that this reader uses. */
    proc deserializer ref : deserializerType {
      return __primitive("at", deserializerType, __primitive("address of", chpl_deserializer), 0);
    }

    // One that does not lock may stand for one that does, such as `stdin`.
    proc type chpl_wider type do return fileReader(true, deserializerType);
    proc chpl_widened() do return new fileReader(true, deserializerType, chpl_in, chpl_deserializer);

    /* A reader at the same place that uses another deserializer. */
    proc withDeserializer(in deserializer) do return new fileReader(locking, deserializer.type, chpl_in, deserializer);
    proc withDeserializer(type deserializerType) do return withDeserializer(new deserializerType());

    /* Every method reads between these two calls. */
    inline proc chpl_begin(): borrowed chpl_source throws {
      const source = usable(chpl_in.borrow());
      if locking then source.guard.lock();
      return source;
    }

    inline proc chpl_end(): void {
      if locking then chpl_in!.guard.unlock();
    }

    /* The reader that a `deserialize` method is given. */
    inline proc chpl_unlocked() do return new fileReader(false, deserializerType, chpl_in, deserializer);

    proc chpl_readValue(source: borrowed chpl_source, ref x): void throws {
      if deserializerType == defaultDeserializer && chpl_hasPlainText(x.type) then x = chpl_readToken(source, x.type);
      else deserializer.deserializeValue(chpl_unlocked(), x);
    }

    proc chpl_readType(source: borrowed chpl_source, type t): t throws {
      if deserializerType == defaultDeserializer && chpl_hasPlainText(t) then return chpl_readToken(source, t);
      else return deserializer.deserializeType(chpl_unlocked(), t);
    }

    /* Reads a value into each argument. False if the input ends first. Throws a `BadFormatError` at other input. */
    pragma "never inline"
    proc read(ref args...): bool throws where !hasLiteral(args.type) {
      const source = chpl_begin();
      defer chpl_end();
      try {
        for param i in 0..<args.size do chpl_readValue(source, args(i));
      } catch error: EofError {
        return false;
      }
      return true;
    }

    /* A value that only says what must come next may be a temporary, so the others are reached by their addresses. */
    proc read(const ref args...): bool throws where hasLiteral(args.type) {
      const source = chpl_begin();
      defer chpl_end();
      try {
        for param i in 0..<args.size do chpl_readValue(source, chpl_writable(args(i)));
      } catch error: EofError {
        return false;
      }
      return true;
    }

    /* Reads a `t`. Throws an `EofError` if the input ends first. */
    pragma "never inline"
    proc read(type t): t throws {
      const source = chpl_begin();
      defer chpl_end();
      return chpl_readType(source, t);
    }

    /* Reads a value of each type, and gives their tuple. */
    proc read(type t...) throws where t.size > 1 {
      var values: t;
      const source = chpl_begin();
      defer chpl_end();
      for param i in 0..<t.size do values(i) = chpl_readType(source, t(i));
      return values;
    }

    /* Moves past the next newline. False if there is none. */
    pragma "never inline"
    proc readln(): bool throws {
      const source = chpl_begin();
      defer chpl_end();
      return chpl_skipLine(source);
    }

    /* As `read`, and then moves past the next newline, if there is one. */
    proc readln(ref args...): bool throws {
      const source = chpl_begin();
      defer chpl_end();
      if !this.read((...args)) then return false;
      chpl_skipLine(source);
      return true;
    }

    proc readln(type t...) throws {
      const source = chpl_begin();
      defer chpl_end();
      var result = this.read((...t));
      chpl_skipLine(source);
      return result;
    }

    /* Keeps other tasks from using this reader and its copies until `unlock`. */
    proc lock(): void throws { chpl_begin(); }

    /* Undoes one `lock`. */
    proc unlock(): void do chpl_end();

    /* Closes the reader. */
    proc close(): void throws {
      if chpl_in != nil && isClosed() then return;
      const source = chpl_begin();
      source.storage = nil;
      chpl_end();
    }

    /* Whether the reader has been closed, or was never opened. */
    proc isClosed(): bool do return chpl_in == nil || chpl_in!.storage == nil;

    /* The file that this reads from. */
    proc getFile() throws {
      import IOFiles;
      const source = chpl_begin();
      defer chpl_end();
      return IOFiles.chpl_fileOver(source.storage);
    }

    /* The offset in the file of the next byte. */
    proc offset(): int {
      const source = chpl_begin();
      defer chpl_end();
      return source.offset();
    }

    /* Goes on at the start of `region`, and reads nothing past its end. */
    proc seek(region: range(?)): void throws {
      const (start, end) = chpl_seekBounds(region);
      const source = chpl_begin();
      defer chpl_end();
      source.seek(start, end);
    }

    /* Moves `amount` bytes on. Throws an `EofError`, at the end, if there are fewer. */
    proc advance(amount: int): void throws {
      const source = chpl_begin();
      defer chpl_end();
      var left = amount;
      while left > 0 {
        const count = source.available(min(left, 65536));
        if count == 0 then throw source.endError("bytes to skip");
        source.cursor += count;
        left -= count;
      }
    }

    /* Notes the offset, and gives it, for the `commit` or `revert` that matches. Marks nest. */
    proc mark(): int throws {
      const source = chpl_begin();
      defer chpl_end();
      source.mark();
      return source.offset();
    }

    /* Drops the last mark. */
    proc commit(): void do chpl_in!.commit();

    /* Goes back to the last mark, and drops it. */
    proc revert(): void do chpl_in!.revert();

    /* Whether no byte is left. */
    proc atEOF(): bool throws {
      const source = chpl_begin();
      defer chpl_end();
      if source.peek() >= 0 then return false;
      source.check();
      return true;
    }
  }

  operator =(ref lhs: fileReader(?), rhs: fileReader(?)) where lhs.deserializerType == rhs.deserializerType {
    lhs.chpl_in = rhs.chpl_in;
    lhs.chpl_deserializer = rhs.chpl_deserializer;
  }
}
