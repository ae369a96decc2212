/* The methods of `string`. Indices count code points from 0, unless they are of type `byteIndex`. */
module String {
  /* The number of code points. */
  inline proc string.size: int do return this.chpl_numCodepoints;

  /* The number of bytes. */
  inline proc string.numBytes: int do return this.chpl_numBytes;

  /* The number of bytes of a param. */
  proc param string.numBytes param : int do return __primitive("byte count", this);

  /* The range of valid indices. */
  proc string.indices do return 0..<this.size;

  /* Whether there are no bytes. */
  inline proc string.isEmpty(): bool do return this.chpl_numBytes == 0;

  /* A copy on the current locale. */
  proc string.localize(): string do return this;

  /* A hash of the bytes. */
  proc string.hash(): uint do return chpl_hashSpan(this.chpl_view());

  /* The byte at offset `i`. */
  inline proc string.byte(i: integral): uint(8) do return chpl_checkedByte(this, i: int);

  /* The byte at offset `i` of a param. */
  proc param string.byte(param i: int) param : uint(8) {
    if i < 0 || i >= __primitive("byte count", this) then compilerError("index out of bounds of string: ", i: string);
    return __primitive("byte", this, i): uint(8);
  }

  /* The only byte. Halts if there is not exactly one. */
  proc string.toByte(): uint(8) {
    if this.chpl_numBytes != 1 then chpl_halt("string.toByte() only accepts single-byte strings");
    return chpl_checkedByte(this, 0);
  }

  /* The only byte of a param. */
  proc param string.toByte() param : uint(8) {
    if __primitive("byte count", this) != 1 then compilerError("string.toByte() only accepts single-byte strings");
    return __primitive("byte", this, 0): uint(8);
  }

  /* Yields each byte. */
  iter string.bytes(): uint(8) {
    for i in 0..<this.chpl_numBytes do yield __primitive("at", uint(8), this.chpl_data, i);
  }

  /* The code point at index `i`, as a string. */
  proc string.item(i: integral): string do return chpl_itemAt(this, i: int);

  /* The code points at the indices of `r`. */
  proc string.this(r: range(?)): string do return chpl_slice(this, r);

  /* The number of code points of a param. */
  proc param string.size param : int do return __primitive("code point count", this);

  /* The number of code points. */
  inline proc string.numCodepoints: int do return this.chpl_numCodepoints;

  /* The number of code points of a param. */
  proc param string.numCodepoints param : int do return __primitive("code point count", this);

  /* Whether every code point is below 128. */
  inline proc string.isASCII(): bool do return this.chpl_numBytes == this.chpl_numCodepoints;

  /* The range of valid byte offsets. */
  proc string.byteIndices do return 0..<this.chpl_numBytes;

  /* The byte at `i`. */
  proc string.byte(i: byteIndex): uint(8) do return chpl_checkedByte(this, i: int);

  /* The code point at index `i`, as a string. */
  proc string.this(i: integral): string do return chpl_itemAt(this, i: int);

  /* The code point at index `i`, as a string. */
  proc string.this(i: codepointIndex): string do return chpl_itemAt(this, i: int);

  /* The code point at index `i`, as a string. */
  proc string.item(i: codepointIndex): string do return chpl_itemAt(this, i: int);

  /* The code point that begins at byte `i`, as a string. */
  proc string.this(i: byteIndex): string do return chpl_itemAtByte(this, i: int);

  /* The bytes at the indices of `r`. Throws a `CodepointSplitError` if they are not whole code points. */
  proc string.this(r: chpl_byteRange(?)): string throws do return chpl_sliceByBytes(this, r.offsets);

  /* The code point at index `i`. */
  proc string.codepoint(i: integral): int(32) {
    chpl_checkIndex(this, i: int);
    var position = chpl_byteOffset(this, i: int);
    return chpl_nextCharacter(this.chpl_view(), position, true): int(32);
  }

  /* The only code point. Halts if there is not exactly one. */
  proc string.toCodepoint(): int(32) {
    if this.chpl_numCodepoints != 1 then chpl_halt("string.toCodepoint() only accepts single-codepoint strings");
    var position = 0;
    return chpl_nextCharacter(this.chpl_view(), position, true): int(32);
  }

  /* Yields each code point. */
  iter string.codepoints(): int(32) {
    var position = 0;
    while position < this.chpl_numBytes do yield chpl_nextCharacter(this.chpl_view(), position, true): int(32);
  }

  /* Yields each code point, as a string. */
  iter string.items(): string {
    var position = 0;
    while position < this.chpl_numBytes do yield chpl_nextItem(this.chpl_view(), position);
  }

  /* Yields each code point, as a string. */
  iter string.these(): string {
    var position = 0;
    while position < this.chpl_numBytes do yield chpl_nextItem(this.chpl_view(), position);
  }

  /* The UTF-8 bytes. */
  proc string.encode(policy: encodePolicy = encodePolicy.pass): _bytes do return chpl_encode(this.chpl_view(), policy);

  /* Whether this begins with one of the patterns. */
  proc string.startsWith(patterns: string...): bool {
    for param i in 0..<patterns.size do
      if chpl_startsWith(this.chpl_view(), patterns(i).chpl_view()) then return true;
    return false;
  }

  /* Whether this ends with one of the patterns. */
  proc string.endsWith(patterns: string...): bool {
    for param i in 0..<patterns.size do
      if chpl_endsWith(this.chpl_view(), patterns(i).chpl_view()) then return true;
    return false;
  }

  /* Where the first `pattern` begins, or -1. */
  proc string.find(pattern: string): byteIndex {
    return new byteIndex(chpl_find(this.chpl_view(), pattern.chpl_view(), 0, this.chpl_numBytes));
  }

  /* Where the first `pattern` within the range `indices` begins, or -1. */
  proc string.find(pattern: string, indices): byteIndex {
    return new byteIndex(chpl_findWithin(this, pattern, indices, isLast = false));
  }

  /* Where the last `pattern` begins, or -1. */
  proc string.rfind(pattern: string): byteIndex {
    return new byteIndex(chpl_rfind(this.chpl_view(), pattern.chpl_view(), 0, this.chpl_numBytes));
  }

  /* Where the last `pattern` within the range `indices` begins, or -1. */
  proc string.rfind(pattern: string, indices): byteIndex {
    return new byteIndex(chpl_findWithin(this, pattern, indices, isLast = true));
  }

  /* Whether `pattern` occurs. */
  proc string.contains(pattern: string): bool {
    return chpl_find(this.chpl_view(), pattern.chpl_view(), 0, this.chpl_numBytes) >= 0;
  }

  /* How often `pattern` occurs. */
  proc string.count(pattern: string): int {
    return chpl_countMatches(this.chpl_view(), pattern.chpl_view(), 0, this.chpl_numBytes, true);
  }

  /* How often `pattern` occurs within the range `indices`. */
  proc string.count(pattern: string, indices): int {
    return chpl_countWithin(this, pattern, indices);
  }

  /* A copy with `replacement` for the first `count` occurrences of `pattern`, or for all if `count` is negative. */
  proc string.replace(pattern: string, replacement: string, count: int = -1): string {
    return chpl_replace(string, this.chpl_view(), pattern.chpl_view(), replacement.chpl_view(), count);
  }

  /* Yields the pieces between occurrences of `sep`. It splits at most `maxsplit` times, unless that is negative. */
  iter string.split(sep: string, maxsplit: int = -1, ignoreEmpty: bool = false): string {
    var pieces = new chpl_splitter(this.chpl_view(), maxsplit);
    while pieces.nextBefore(sep.chpl_view(), ignoreEmpty) do yield chpl_newText(string, pieces.piece);
  }

  /* Yields the words between runs of white space. It splits at most `maxsplit` times, unless that is negative. */
  iter string.split(maxsplit: int = -1): string {
    var pieces = new chpl_splitter(this.chpl_view(), maxsplit);
    while pieces.nextWord(true) do yield chpl_newText(string, pieces.piece);
  }

  /* The arguments, with this between them. */
  proc string.join(x: string...): string do return chpl_join(string, this, x);

  /* The items of a tuple, an array or an iterator, with this between them. */
  proc string.join(x): string where !chpl_isText(x.type) do return chpl_join(string, this, x);

  /* A copy without the characters of `chars` at its start, if `leading`, and at its end, if `trailing`. */
  proc string.strip(chars: string = " \t\r\n", leading: bool = true, trailing: bool = true): string {
    return chpl_newText(string, chpl_stripped(this.chpl_view(), chars.chpl_view(), leading, trailing, true));
  }

  /* What is before the first `sep`, `sep`, and what is after it. The last two are empty if there is none. */
  proc string.partition(sep: string) do return chpl_partition(string, this.chpl_view(), sep.chpl_view());

  /* A copy with `columns` of indentation taken from each line, or, for 0, the indentation that all lines share. */
  proc string.dedent(columns: int = 0, ignoreFirst: bool = true): string {
    return chpl_dedent(string, this.chpl_view(), columns, ignoreFirst);
  }

  /* The arguments, as `writef` would write them with this format. Throws a `SystemError` if they do not match. */
  proc string.format(args...): string throws {
    var text: chpl_buffer;
    var formatter = new chpl_formatter(this.chpl_view(), chpl_literalView("string.format"));
    for param i in 0..<args.size do chpl_formatArgument(text, formatter, args(i));
    formatter.finish(text);
    return text.toText(string);
  }

  /* The text of a format that takes no arguments. */
  proc string.format(): string throws {
    var text: chpl_buffer;
    var formatter = new chpl_formatter(this.chpl_view(), chpl_literalView("string.format"));
    formatter.finish(text);
    return text.toText(string);
  }

  /* Whether there are characters, and all are white space. */
  proc string.isSpace(): bool do return chpl_allOfClass(this.chpl_view(), true, chpl_characterClass.space);

  /* Whether there are characters, and all are letters. */
  proc string.isAlpha(): bool do return chpl_allOfClass(this.chpl_view(), true, chpl_characterClass.letter);

  /* Whether there are characters, and all are decimal digits. */
  proc string.isDigit(): bool do return chpl_allOfClass(this.chpl_view(), true, chpl_characterClass.digit);

  /* Whether there are characters, and all are letters or digits. */
  proc string.isAlnum(): bool do return chpl_allOfClass(this.chpl_view(), true, chpl_characterClass.letterOrDigit);

  /* Whether there are characters, and all are printable. */
  proc string.isPrintable(): bool do return chpl_allOfClass(this.chpl_view(), true, chpl_characterClass.printable);

  /* Whether there is a capital letter, and no small one. */
  proc string.isUpper(): bool do return chpl_hasCase(this.chpl_view(), true, chpl_letterCase.upper);

  /* A copy in capital letters. */
  proc string.toUpper(): string do return chpl_withCase(string, this.chpl_view(), chpl_letterCase.upper);

  /* Whether there is a small letter, and no capital one. */
  proc string.isLower(): bool do return chpl_hasCase(this.chpl_view(), true, chpl_letterCase.lower);

  /* A copy in small letters. */
  proc string.toLower(): string do return chpl_withCase(string, this.chpl_view(), chpl_letterCase.lower);

  /* Whether the capital letters are exactly the first of each word. */
  proc string.isTitle(): bool do return chpl_hasCase(this.chpl_view(), true, chpl_letterCase.title);

  /* A copy in which the capital letters are exactly the first of each word. */
  proc string.toTitle(): string do return chpl_withCase(string, this.chpl_view(), chpl_letterCase.title);
}
