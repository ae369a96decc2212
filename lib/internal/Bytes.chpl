/* The methods of `bytes`. Within them the type is spelled `_bytes`, as `bytes` is also a method. */
module Bytes {
  /* The number of bytes. */
  inline proc bytes.size: int do return this.chpl_numBytes;

  /* The number of bytes. */
  inline proc bytes.numBytes: int do return this.chpl_numBytes;

  /* The number of bytes of a param. */
  proc param bytes.numBytes param : int do return __primitive("byte count", this);

  /* The range of valid indices. */
  proc bytes.indices do return 0..<this.size;

  /* Whether there are no bytes. */
  inline proc bytes.isEmpty(): bool do return this.chpl_numBytes == 0;

  /* A copy on the current locale. */
  proc bytes.localize(): _bytes do return this;

  /* A hash of the bytes. */
  proc bytes.hash(): uint do return chpl_hashSpan(this.chpl_view());

  /* The byte at offset `i`. */
  inline proc bytes.byte(i: integral): uint(8) do return chpl_checkedByte(this, i: int);

  /* The byte at offset `i` of a param. */
  proc param bytes.byte(param i: int) param : uint(8) {
    if i < 0 || i >= __primitive("byte count", this) then compilerError("index out of bounds of bytes: ", i: string);
    return __primitive("byte", this, i): uint(8);
  }

  /* The only byte. Halts if there is not exactly one. */
  proc bytes.toByte(): uint(8) {
    if this.chpl_numBytes != 1 then chpl_halt("bytes.toByte() only accepts single-byte bytes");
    return chpl_checkedByte(this, 0);
  }

  /* The only byte of a param. */
  proc param bytes.toByte() param : uint(8) {
    if __primitive("byte count", this) != 1 then compilerError("bytes.toByte() only accepts single-byte bytes");
    return __primitive("byte", this, 0): uint(8);
  }

  /* Yields each byte. */
  iter bytes.bytes(): uint(8) {
    for i in 0..<this.chpl_numBytes do yield __primitive("at", uint(8), this.chpl_data, i);
  }

  /* The byte at index `i`, as a bytes. */
  proc bytes.item(i: integral): _bytes do return chpl_itemAt(this, i: int);

  /* The bytes at the indices of `r`. */
  proc bytes.this(r: range(?)): _bytes do return chpl_slice(this, r);
  proc bytes.this(r: chpl_byteRange(?)): _bytes do return chpl_slice(this, r.offsets);

  /* The number of bytes of a param. */
  proc param bytes.size param : int do return __primitive("byte count", this);

  /* The byte at index `i`. */
  inline proc bytes.this(i: integral): uint(8) do return chpl_checkedByte(this, i: int);

  /* Yields each byte, as a bytes. */
  iter bytes.items(): _bytes {
    for i in 0..<this.chpl_numBytes do yield chpl_itemAt(this, i);
  }

  /* Yields each byte. */
  iter bytes.these(): uint(8) {
    for i in 0..<this.chpl_numBytes do yield __primitive("at", uint(8), this.chpl_data, i);
  }

  /* The string that these bytes are the UTF-8 of. Under the strict policy, other bytes throw a `DecodeError`. */
  proc bytes.decode(policy: decodePolicy = decodePolicy.strict): string throws {
    return chpl_decode(this.chpl_view(), policy);
  }

  /* Whether this begins with one of the patterns. */
  proc bytes.startsWith(patterns: _bytes...): bool {
    for param i in 0..<patterns.size do
      if chpl_startsWith(this.chpl_view(), patterns(i).chpl_view()) then return true;
    return false;
  }

  /* Whether this ends with one of the patterns. */
  proc bytes.endsWith(patterns: _bytes...): bool {
    for param i in 0..<patterns.size do
      if chpl_endsWith(this.chpl_view(), patterns(i).chpl_view()) then return true;
    return false;
  }

  /* Where the first `pattern` begins, or -1. */
  proc bytes.find(pattern: _bytes): int {
    return chpl_find(this.chpl_view(), pattern.chpl_view(), 0, this.chpl_numBytes);
  }

  /* Where the first `pattern` within the range `indices` begins, or -1. */
  proc bytes.find(pattern: _bytes, indices): int {
    return chpl_findWithin(this, pattern, indices, isLast = false);
  }

  /* Where the last `pattern` begins, or -1. */
  proc bytes.rfind(pattern: _bytes): int {
    return chpl_rfind(this.chpl_view(), pattern.chpl_view(), 0, this.chpl_numBytes);
  }

  /* Where the last `pattern` within the range `indices` begins, or -1. */
  proc bytes.rfind(pattern: _bytes, indices): int {
    return chpl_findWithin(this, pattern, indices, isLast = true);
  }

  /* Whether `pattern` occurs. */
  proc bytes.contains(pattern: _bytes): bool {
    return chpl_find(this.chpl_view(), pattern.chpl_view(), 0, this.chpl_numBytes) >= 0;
  }

  /* How often `pattern` occurs. */
  proc bytes.count(pattern: _bytes): int {
    return chpl_countMatches(this.chpl_view(), pattern.chpl_view(), 0, this.chpl_numBytes, false);
  }

  /* How often `pattern` occurs within the range `indices`. */
  proc bytes.count(pattern: _bytes, indices): int {
    return chpl_countWithin(this, pattern, indices);
  }

  /* A copy with `replacement` for the first `count` occurrences of `pattern`, or for all if `count` is negative. */
  proc bytes.replace(pattern: _bytes, replacement: _bytes, count: int = -1): _bytes {
    return chpl_replace(_bytes, this.chpl_view(), pattern.chpl_view(), replacement.chpl_view(), count);
  }

  /* Yields the pieces between occurrences of `sep`. It splits at most `maxsplit` times, unless that is negative. */
  iter bytes.split(sep: _bytes, maxsplit: int = -1, ignoreEmpty: bool = false): _bytes {
    var pieces = new chpl_splitter(this.chpl_view(), maxsplit);
    while pieces.nextBefore(sep.chpl_view(), ignoreEmpty) do yield chpl_newText(_bytes, pieces.piece);
  }

  /* Yields the words between runs of white space. It splits at most `maxsplit` times, unless that is negative. */
  iter bytes.split(maxsplit: int = -1): _bytes {
    var pieces = new chpl_splitter(this.chpl_view(), maxsplit);
    while pieces.nextWord(false) do yield chpl_newText(_bytes, pieces.piece);
  }

  /* The arguments, with this between them. */
  proc bytes.join(x: _bytes...): _bytes do return chpl_join(_bytes, this, x);

  /* The items of a tuple, an array or an iterator, with this between them. */
  proc bytes.join(x): _bytes where !chpl_isText(x.type) do return chpl_join(_bytes, this, x);

  /* A copy without the characters of `chars` at its start, if `leading`, and at its end, if `trailing`. */
  proc bytes.strip(chars: _bytes = b" \t\r\n", leading: bool = true, trailing: bool = true): _bytes {
    return chpl_newText(_bytes, chpl_stripped(this.chpl_view(), chars.chpl_view(), leading, trailing, false));
  }

  /* What is before the first `sep`, `sep`, and what is after it. The last two are empty if there is none. */
  proc bytes.partition(sep: _bytes) do return chpl_partition(_bytes, this.chpl_view(), sep.chpl_view());

  /* A copy with `columns` of indentation taken from each line, or, for 0, the indentation that all lines share. */
  proc bytes.dedent(columns: int = 0, ignoreFirst: bool = true): _bytes {
    return chpl_dedent(_bytes, this.chpl_view(), columns, ignoreFirst);
  }

  /* The arguments, as `writef` would write them with this format. Throws a `SystemError` if they do not match. */
  proc bytes.format(args...): _bytes throws {
    var text: chpl_buffer;
    var formatter = new chpl_formatter(this.chpl_view(), chpl_literalView("bytes.format"));
    for param i in 0..<args.size do chpl_formatArgument(text, formatter, args(i));
    formatter.finish(text);
    return text.toText(_bytes);
  }

  /* The text of a format that takes no arguments. */
  proc bytes.format(): _bytes throws {
    var text: chpl_buffer;
    var formatter = new chpl_formatter(this.chpl_view(), chpl_literalView("bytes.format"));
    formatter.finish(text);
    return text.toText(_bytes);
  }

  /* Whether there are characters, and all are white space. */
  proc bytes.isSpace(): bool do return chpl_allOfClass(this.chpl_view(), false, chpl_characterClass.space);

  /* Whether there are characters, and all are letters. */
  proc bytes.isAlpha(): bool do return chpl_allOfClass(this.chpl_view(), false, chpl_characterClass.letter);

  /* Whether there are characters, and all are decimal digits. */
  proc bytes.isDigit(): bool do return chpl_allOfClass(this.chpl_view(), false, chpl_characterClass.digit);

  /* Whether there are characters, and all are letters or digits. */
  proc bytes.isAlnum(): bool do return chpl_allOfClass(this.chpl_view(), false, chpl_characterClass.letterOrDigit);

  /* Whether there are characters, and all are printable. */
  proc bytes.isPrintable(): bool do return chpl_allOfClass(this.chpl_view(), false, chpl_characterClass.printable);

  /* Whether there is a capital letter, and no small one. */
  proc bytes.isUpper(): bool do return chpl_hasCase(this.chpl_view(), false, chpl_letterCase.upper);

  /* A copy in capital letters. */
  proc bytes.toUpper(): _bytes do return chpl_withCase(_bytes, this.chpl_view(), chpl_letterCase.upper);

  /* Whether there are characters, and none is a capital letter. */
  proc bytes.isLower(): bool do return chpl_hasCase(this.chpl_view(), false, chpl_letterCase.lower);

  /* A copy in small letters. */
  proc bytes.toLower(): _bytes do return chpl_withCase(_bytes, this.chpl_view(), chpl_letterCase.lower);

  /* Whether the capital letters are exactly the first of each word. */
  proc bytes.isTitle(): bool do return chpl_hasCase(this.chpl_view(), false, chpl_letterCase.title);

  /* A copy in which the capital letters are exactly the first of each word. */
  proc bytes.toTitle(): _bytes do return chpl_withCase(_bytes, this.chpl_view(), chpl_letterCase.title);
}
