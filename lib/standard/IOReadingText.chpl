/* The methods of a reader that take text as it is: lines, counted runs, and what lies before a separator. */
module IOReadingText {
  private use IOReaders, IOChannels, IOTokens, OS;

  proc chpl_checkByteArray(const ref a) param {
    if a.rank != 1 || (a.eltType != uint(8) && a.eltType != int(8)) then
      compilerError("the array must have one dimension, and elements of type uint(8) or int(8)");
    return true;
  }

  private proc copyInto(ref a: [], piece: chpl_span): int where chpl_checkByteArray(a) {
    for i in 0..<piece.size do a.chpl_item((i,)) = piece[i]: a.eltType;
    return piece.size;
  }

  /* The bytes of the next `most` characters, or of all that are left if they are fewer or `most` is negative. */
  pragma "never inline"
  proc chpl_runSize(source: borrowed chpl_source, most: int, isUtf8: bool): int throws {
    var size = 0;
    if most < 0 || !isUtf8 {
      size = source.available(if most < 0 then max(int) else most);
    } else {
      for 1..most {
        if source.peek(size) < 0 then break;
        size += chpl_characterSize(source, size, true);
      }
    }
    source.check();
    return size;
  }

  /*
    The bytes before the next `separator`, or before the end. Throws if they are more than `most` characters, unless
    that is negative; the separator counts among them if `isCounted`.
  */
  pragma "never inline"
  private proc sizeBefore(source: borrowed chpl_source, separator: chpl_span, most: int, isUtf8: bool, isCounted: bool,
                          out isFound: bool, problem: string): int throws {
    if separator.size == 0 then throw new IllegalArgumentError("separator", "must not be empty");
    const first = separator[0];
    const limit = if most < 0 || most > max(int(32)) then max(int) else 4 * most;
    var size = 0;
    isFound = false;
    while size <= limit {
      const code = source.peek(size);
      isFound = code == first && source.has(separator, size);
      if isFound || code < 0 then break;
      size += 1;
    }
    source.check();
    if most >= 0 {
      const counted = source.view(if isFound && isCounted then size + separator.size else size);
      if (if isUtf8 then chpl_countCodepoints(counted) else counted.size) > most || size > limit then
        throw new BadFormatError(source.details(problem));
    }
    return size;
  }

  /* Reads what precedes `separator`, and the separator too if `consumes`. False if the input has ended. */
  pragma "never inline"
  private proc readUntil(source: borrowed chpl_source, ref text, separator: chpl_span, most: int, consumes: bool,
                         keeps: bool, problem: string): bool throws {
    var isFound: bool;
    const size = sizeBefore(source, separator, most, text.type == string, keeps, isFound, problem);
    text = chpl_takeText(source, text.type, if isFound && keeps then size + separator.size else size);
    if isFound && consumes && !keeps then source.cursor += separator.size;
    return isFound || size != 0;
  }

  /* Reads a line of no more than `maxSize` characters, or throws a `BadFormatError`. False if the input has ended. */
  proc fileReader.readLine(ref s: string, maxSize = -1, stripNewline = false): bool throws {
    const source = chpl_begin();
    defer chpl_end();
    return readUntil(source, s, chpl_literalView("\n"), maxSize, true, !stripNewline,
                     "line longer than maxSize in fileReader.readLine(ref s: string)");
  }

  proc fileReader.readLine(ref b: bytes, maxSize = -1, stripNewline = false): bool throws {
    const source = chpl_begin();
    defer chpl_end();
    return readUntil(source, b, chpl_literalView("\n"), maxSize, true, !stripNewline,
                     "line longer than maxSize in fileReader.readLine(ref b: bytes)");
  }

  /* Reads a line into the first elements of `a`, and gives their number. */
  proc fileReader.readLine(ref a: [], maxSize = a.size, stripNewline = false): int throws {
    const source = chpl_begin();
    defer chpl_end();
    var line: bytes;
    if maxSize > 0 && a.size > 0 then
      readUntil(source, line, chpl_literalView("\n"), min(maxSize, a.size), true, !stripNewline,
                "line longer than maxSize in fileReader.readLine(a : [] uint(8))");
    return copyInto(a, line.chpl_view());
  }

  /* Gives the next line. Throws an `EofError` if the input has ended. */
  proc fileReader.readLine(type t = string, maxSize = -1, stripNewline = false): t throws {
    var line: t;
    if !this.readLine(line, maxSize, stripNewline) then throw chpl_in!.endError("a line");
    return line;
  }

  /* Yields the lines that are left. */
  iter fileReader.lines(stripNewline = false, type t = string): t {
    var line: t;
    while this.readLine(line, -1, stripNewline) do yield line;
  }

  /* In a `forall`, the lines are all read first. */
  iter fileReader.lines(stripNewline = false, type t = string, param tag: iterKind): t
      where tag == iterKind.standalone {
    const all = for line in this.lines(stripNewline, t) do line;
    forall line in all do yield line;
  }

  /* With target locales, a `forall` gives each of them a run of the lines, of about as many bytes as the others. */
  iter fileReader.lines(stripNewline = false, targetLocales: [] locale, type t = string): t {
    for line in this.lines(stripNewline, t) do yield line;
  }

  iter fileReader.lines(stripNewline = false, targetLocales: [] locale, type t = string, param tag: iterKind): t
      where tag == iterKind.standalone {
    const all = for line in this.lines(stripNewline, t) do line;
    const count = targetLocales.size, total = + reduce [line in all] line.numBytes + stripNewline: int;
    var ends: [0..count] int, passed = 0;
    for (line, i) in zip(all, 1..) {
      ends[passed * count / total + 1] = i;
      passed += line.numBytes + stripNewline: int;
    }
    for order in 1..count do ends[order] = max(ends[order], ends[order - 1]);
    coforall (target, order) in zip(targetLocales, 0..) do on target {
      const own = all[ends[order]..<ends[order + 1]];
      forall line in own do yield line;
    }
  }

  /* Reads up to and past `separator`, or to the end. False if the input has ended. */
  proc fileReader.readThrough(separator: ?t, ref s: t, maxSize = -1, stripSeparator = false): bool throws
      where chpl_isText(t) {
    const source = chpl_begin();
    defer chpl_end();
    return readUntil(source, s, separator.chpl_view(), maxSize, true, !stripSeparator,
                     "no separator within maxSize in fileReader.readThrough");
  }

  /* As above, but gives the text. Throws an `EofError` if the input has ended. */
  proc fileReader.readThrough(separator: ?t, maxSize = -1, stripSeparator = false): t throws where chpl_isText(t) {
    var text: t;
    if !this.readThrough(separator, text, maxSize, stripSeparator) then throw chpl_in!.endError(t: string);
    return text;
  }

  /* Reads up to `separator`, which stays unread, or to the end. False if the input has ended. */
  proc fileReader.readTo(separator: ?t, ref s: t, maxSize = -1): bool throws where chpl_isText(t) {
    const source = chpl_begin();
    defer chpl_end();
    return readUntil(source, s, separator.chpl_view(), maxSize, false, false,
                     "no separator within maxSize in fileReader.readTo");
  }

  /* As above, but gives the text. Throws an `EofError` if the input has ended. */
  proc fileReader.readTo(separator: ?t, maxSize = -1): t throws where chpl_isText(t) {
    var text: t;
    if !this.readTo(separator, text, maxSize) then throw chpl_in!.endError(t: string);
    return text;
  }

  /*
    Moves up to `separator`. Throws an `EofError` if the input has ended, and an `UnexpectedEofError` if it has none.
  */
  proc fileReader.advanceTo(separator): void throws where chpl_isText(separator.type) {
    const source = chpl_begin();
    defer chpl_end();
    if source.peek() < 0 then throw source.endError("a separator");
    while !source.has(separator.chpl_view()) {
      if source.peek() < 0 then throw new UnexpectedEofError(source.details("separator not found"));
      source.cursor += 1;
    }
  }

  /* As `advanceTo`, and then moves past the separator. */
  proc fileReader.advanceThrough(separator): void throws where chpl_isText(separator.type) {
    const source = chpl_begin();
    defer chpl_end();
    this.advanceTo(separator);
    source.cursor += separator.numBytes;
  }

  /* Moves up to a separator of one byte. */
  proc fileReader.advanceTo(separator: uint(8)): void throws do this.advanceTo(asBytes(separator));

  /* As `advanceTo`, and then moves past the byte. */
  proc fileReader.advanceThrough(separator: uint(8)): void throws do this.advanceThrough(asBytes(separator));

  private proc asBytes(value: uint(8)): bytes {
    var result: bytes;
    result.appendByteValues(value);
    return result;
  }

  proc fileReader.chpl_readRun(type t, most: int): t throws {
    const source = chpl_begin();
    defer chpl_end();
    return chpl_takeText(source, t, chpl_runSize(source, most, t == string));
  }

  /* Gives all that is left, as a `string` or a `bytes`. Throws an `EofError` if nothing is. */
  proc fileReader.readAll(type t = bytes): t throws where chpl_isText(t) {
    var text = chpl_readRun(t, -1);
    if text.isEmpty() then throw chpl_in!.endError(t: string);
    return text;
  }

  /* Reads all that is left, and gives its size. */
  proc fileReader.readAll(ref text): int throws where chpl_isText(text.type) {
    text = chpl_readRun(text.type, -1);
    return text.size;
  }

  /* Reads all that is left into `a`, and gives its size. Throws an `InsufficientCapacityError` if that is too much. */
  proc fileReader.readAll(ref a: []): int throws {
    const source = chpl_begin();
    defer chpl_end();
    const size = chpl_runSize(source, a.size, false);
    copyInto(a, source.take(size));
    if source.peek() >= 0 then throw new InsufficientCapacityError(source.details("in fileReader.readAll"));
    return size;
  }

  /* Gives the next `maxSize` code points, or those that are left. Throws an `EofError` if none is. */
  proc fileReader.readString(maxSize: int): string throws {
    var s: string;
    if !this.readString(s, maxSize) && maxSize != 0 then throw chpl_in!.endError("string");
    return s;
  }

  /* As above, but false if none is left. */
  proc fileReader.readString(ref s: string, maxSize: int): bool throws {
    s = chpl_readRun(string, maxSize);
    return !s.isEmpty();
  }

  /* Gives the next `maxSize` bytes, or those that are left. Throws an `EofError` if none is. */
  proc fileReader.readBytes(maxSize: int): bytes throws {
    var b: bytes;
    if !this.readBytes(b, maxSize) && maxSize != 0 then throw chpl_in!.endError("bytes");
    return b;
  }

  /* As above, but false if none is left. */
  proc fileReader.readBytes(ref b: bytes, maxSize: int): bool throws {
    b = chpl_readRun(bytes, maxSize);
    return !b.isEmpty();
  }

  /* Gives the next byte. Throws an `EofError` if there is none. */
  proc fileReader.readByte(): uint(8) throws {
    var byte: uint(8);
    if !this.readByte(byte) then throw chpl_in!.endError("a byte");
    return byte;
  }

  /* As above, but false if there is none. */
  proc fileReader.readByte(ref byte: uint(8)): bool throws {
    const source = chpl_begin();
    defer chpl_end();
    if source.peek() < 0 {
      source.check();
      return false;
    }
    byte = source.take(1)[0]: uint(8);
    return true;
  }

  /* Gives the next code point. Throws an `EofError` if there is none. */
  proc fileReader.readCodepoint(): int throws {
    const source = chpl_begin();
    defer chpl_end();
    return chpl_readCodepoint(source);
  }

  /* As above, but false if there is none. */
  proc fileReader.readCodepoint(ref codepoint: int): bool throws {
    const source = chpl_begin();
    defer chpl_end();
    if this.atEOF() then return false;
    codepoint = chpl_readCodepoint(source);
    return true;
  }

  /* Moves past `literal`, and by default past white space before it. Throws a `BadFormatError` or an `EofError`. */
  proc fileReader.readLiteral(literal, ignoreWhitespace = true): void throws where chpl_isText(literal.type) {
    const source = chpl_begin();
    defer chpl_end();
    chpl_readLiteral(source, literal.chpl_view(), ignoreWhitespace);
  }

  /* As `readLiteral`, but false if the literal does not come next. The reader then stays where it is. */
  proc fileReader.matchLiteral(literal, ignoreWhitespace = true): bool throws where chpl_isText(literal.type) {
    const source = chpl_begin();
    defer chpl_end();
    return chpl_matchLiteral(source, literal.chpl_view(), ignoreWhitespace);
  }

  /* Moves past a newline, and past white space before it. Throws a `BadFormatError` or an `EofError`. */
  proc fileReader.readNewline(): void throws {
    const source = chpl_begin();
    defer chpl_end();
    if !this.matchNewline() then throw source.formatError("newline", "missing expected newline");
  }

  /* As `readNewline`, but false if no newline comes next. The reader then stays where it is. */
  proc fileReader.matchNewline(): bool throws {
    const source = chpl_begin();
    defer chpl_end();
    var ahead = 0;
    while source.peek(ahead) != 10 && chpl_isAsciiSpace(source.peek(ahead)) do ahead += 1;
    if source.peek(ahead) != 10 then return false;
    source.cursor += ahead + 1;
    return true;
  }
}
