/*
  Reads numbers, bools, words, enum constants and literal text. What fails to match leaves all but white space unread.
*/
module IOTokens {
  private use IOChannels, OS, OS.POSIX;

  /* Reads a `t` that has plain text, after any white space. */
  proc chpl_readToken(source: borrowed chpl_source, type t): t throws {
    param kind = __primitive("kind", t);
    source.skipSpace();
    if kind == "int" || kind == "uint" {
      return chpl_readInteger(source, t, 0);
    } else if kind == "real" {
      return chpl_readReal(source, typeName(t)): t;
    } else if kind == "imag" {
      return readImaginary(source, typeName(t)): t;
    } else if kind == "complex" {
      return readComplex(source, typeName(t)): t;
    } else if kind == "bool" {
      return readBool(source);
    } else if kind == "enum" {
      const prefix = (t: string) + ".";
      const skipped = if source.has(prefix.chpl_view()) then prefix.numBytes else 0;
      var best = -1, bestSize = 0;
      for i in 0..<__primitive("enum size", t) {
        const name = chpl_enumConstantName(t, i);
        if name.size > bestSize && source.has(name, skipped) then (best, bestSize) = (i, name.size);
      }
      if best < 0 then throw source.formatError(t: string, "missing expected literal");
      source.cursor += skipped + bestSize;
      return __primitive("enum at", t, best);
    } else {
      return chpl_takeText(source, t, chpl_wordSize(source, max(int), t == string));
    }
  }

  private proc typeName(type t) param : string {
    return __primitive("kind", t) + "(" + (__primitive("width", t): string) + ")";
  }

  /* The next `size` bytes, which are in the buffer. Throws if they are to be a string, and are not UTF-8. */
  pragma "never inline"
  proc chpl_takeText(source: borrowed chpl_source, type t, size: int): t throws {
    if t == string && !chpl_isUtf8(source.view(size)) then
      throw new SystemError(EILSEQ, source.details("while reading string"));
    return chpl_newText(t, source.take(size));
  }

  /* The bytes up to the next white space, but of no more than `most` characters. */
  pragma "never inline"
  proc chpl_wordSize(source: borrowed chpl_source, most: int, isUtf8: bool): int throws {
    if source.peek() < 0 then throw source.endError(if isUtf8 then "string" else "bytes");
    var size = 0, count = 0;
    while count < most && source.peek(size) >= 0 && !chpl_isAsciiSpace(source.peek(size)) {
      size += chpl_characterSize(source, size, isUtf8);
      count += 1;
    }
    return size;
  }

  /*
    The bytes of the character that starts `ahead` bytes on. It looks no further, as a terminal may have no more yet.
  */
  proc chpl_characterSize(source: borrowed chpl_source, ahead: int, isUtf8: bool): int {
    const lead = source.peek(ahead);
    if lead < 0xc0 || !isUtf8 then return 1;
    return source.available(ahead + (if lead < 0xe0 then 2 else if lead < 0xf0 then 3 else 4)) - ahead;
  }

  pragma "never inline"
  proc chpl_readCodepoint(source: borrowed chpl_source): int throws {
    if source.peek() < 0 then throw source.endError("codepoint");
    const size = chpl_characterSize(source, 0, true);
    if !chpl_isUtf8(source.view(size)) then throw new SystemError(EILSEQ, source.details("while reading codepoint"));
    var position = 0;
    return chpl_nextCharacter(source.take(size), position, true);
  }

  private inline proc digitValue(code: int): int {
    if chpl_isAsciiDigit(code) then return code - 48;
    return if (code | 32) >= 97 && (code | 32) <= 102 then (code | 32) - 87 else 16;
  }

  private inline proc isSign(code: int): bool do return code == chpl_code("+") || code == chpl_code("-");

  /* With a `base` of 0, a prefix such as `0x` gives the base. */
  proc chpl_readInteger(source: borrowed chpl_source, type t, base: int): t throws {
    return readBits(source, isIntType(t), __primitive("width", t), base, typeName(t)): t;
  }

  pragma "never inline"
  private proc readBits(source: borrowed chpl_source, isSigned: bool, width: int, wantedBase: int,
                        what: string): uint throws {
    const isNegative = isSigned && source.peek() == chpl_code("-");
    var size = if isNegative || source.peek() == chpl_code("+") then 1 else 0;
    var base = if wantedBase == 0 then 10 else wantedBase;
    if source.peek(size) == chpl_code("0") {
      const letter = source.peek(size + 1) | 32;
      const named = if letter == chpl_code("x") then 16 else if letter == chpl_code("o") then 8
                    else if letter == chpl_code("b") then 2 else 0;
      if named != 0 && (wantedBase == 0 || wantedBase == named) && digitValue(source.peek(size + 2)) < named {
        base = named;
        size += 2;
      }
    }
    var limit = ~(0: uint) >> (64 - width);
    if isSigned then limit = (limit >> 1) + (isNegative: uint);
    var value: uint = 0;
    var digit = digitValue(source.peek(size));
    if digit >= base then throw source.formatError(what, "malformed number");
    const safe = limit / (base: uint);
    while digit < base {
      if value > safe || value * (base: uint) > limit - (digit: uint) then
        throw new SystemError(ERANGE, source.details("while reading " + what));
      value = value * (base: uint) + (digit: uint);
      size += 1;
      digit = digitValue(source.peek(size));
    }
    source.cursor += size;
    return if isNegative then ~value + 1 else value;
  }

  private proc hasInAnyCase(source: borrowed chpl_source, word: string, ahead: int): bool {
    const letters = word.chpl_view();
    for i in 0..<letters.size do
      if (source.peek(ahead + i) | 32) != letters[i] then return false;
    return true;
  }

  /* The bytes of the real that comes next, or 0. */
  private proc realSize(source: borrowed chpl_source, isHex: bool): int {
    var size = if isSign(source.peek()) then 1 else 0;
    if hasInAnyCase(source, "infinity", size) then return size + 8;
    if hasInAnyCase(source, "inf", size) || hasInAnyCase(source, "nan", size) then return size + 3;
    const hasPrefix = source.peek(size) == chpl_code("0") && hasInAnyCase(source, "x", size + 1);
    const base = if isHex || hasPrefix then 16 else 10;
    if hasPrefix then size += 2;
    var hasDigits = false, hasPoint = false;
    while true {
      const code = source.peek(size);
      if digitValue(code) < base then hasDigits = true;
      else if code == chpl_code(".") && !hasPoint then hasPoint = true;
      else break;
      size += 1;
    }
    if !hasDigits then return 0;
    if hasInAnyCase(source, if base == 16 then "p" else "e", size) {
      var end = size + (if isSign(source.peek(size + 1)) then 2 else 1);
      while chpl_isAsciiDigit(source.peek(end)) {
        end += 1;
        size = end;
      }
    }
    return size;
  }

  /* If `isHex`, the digits are hexadecimal even without `0x`. */
  pragma "never inline"
  proc chpl_readReal(source: borrowed chpl_source, what: string, isHex = false): real throws {
    const size = realSize(source, isHex);
    var isValid = false, value = 0.0;
    if isHex {
      var prefixed: chpl_buffer;
      prefixed.addSpan(source.view(size));
      const start = if isSign(prefixed.view().peek(0)) then 1 else 0;
      prefixed.insert(start, chpl_code("x"), 1);
      prefixed.insert(start, chpl_code("0"), 1);
      value = chpl_parseValue(prefixed.view(), real, isValid);
    }
    if !isValid then value = chpl_parseValue(source.view(size), real, isValid);
    if !isValid then throw source.formatError(what, "malformed number");
    source.cursor += size;
    return value;
  }

  private proc readImaginary(source: borrowed chpl_source, what: string): real throws {
    const value = chpl_readReal(source, what);
    if source.peek() == chpl_code("i") then source.cursor += 1;
    return value;
  }

  /* `a`, `bi`, `a + bi`, `a - bi` or `(a, b)` */
  pragma "never inline"
  private proc readComplex(source: borrowed chpl_source, what: string): complex throws {
    var value: complex;
    const isPair = chpl_matchLiteral(source, chpl_literalView("("), true);
    if isPair then source.skipSpace();
    const first = chpl_readReal(source, what);
    if !isPair && chpl_matchLiteral(source, chpl_literalView("i"), false) {
      value.im = first;
      return value;
    }
    value.re = first;
    if isPair then chpl_expect(source, ",");
    const isNegative = !isPair && chpl_matchLiteral(source, chpl_literalView("-"), true);
    if !isPair && !isNegative && !chpl_matchLiteral(source, chpl_literalView("+"), true) then return value;
    source.skipSpace();
    const second = chpl_readReal(source, what);
    value.im = if isNegative then -second else second;
    if isPair then chpl_expect(source, ")");
    else if !chpl_matchLiteral(source, chpl_literalView("i"), false) then
      throw new BadFormatError(source.details("while reading " + what), "missing i when reading #.# + #.#i complex");
    return value;
  }

  pragma "never inline"
  private proc readBool(source: borrowed chpl_source): bool throws {
    if chpl_matchLiteral(source, chpl_literalView("true"), false) then return true;
    if chpl_matchLiteral(source, chpl_literalView("false"), false) then return false;
    throw source.formatError("bool", "missing expected literal");
  }

  /*
    Moves past `literal` if it comes next. If `ignoresSpace`, any white space may precede it, and the white space at
    the literal's own ends need not be there.
  */
  pragma "never inline"
  proc chpl_matchLiteral(source: borrowed chpl_source, literal: chpl_span, ignoresSpace: bool): bool {
    var start = 0, end = literal.size, ahead = 0;
    if ignoresSpace && end != 0 {
      while start < end && chpl_isAsciiSpace(literal[start]) do start += 1;
      while start < end && chpl_isAsciiSpace(literal[end - 1]) do end -= 1;
      while chpl_isAsciiSpace(source.peek(ahead)) && (start < end || !source.has(literal, ahead)) do ahead += 1;
      if start == end then (start, end) = (0, 0);
    }
    if !source.has(literal.part(start, end), ahead) then return false;
    source.cursor += ahead + end - start;
    while end < literal.size && source.peek() == literal[end] {
      source.cursor += 1;
      end += 1;
    }
    return true;
  }

  pragma "never inline"
  proc chpl_readLiteral(source: borrowed chpl_source, literal: chpl_span, ignoresSpace: bool): void throws {
    if chpl_matchLiteral(source, literal, ignoresSpace) then return;
    source.mark();
    defer source.revert();
    if ignoresSpace then source.skipSpace();
    const shown = chpl_decode(literal, decodePolicy.replace);
    throw source.formatError("literal \"" + shown + "\"", "missing expected literal");
  }

  proc chpl_expect(source: borrowed chpl_source, literal: string): void throws {
    chpl_readLiteral(source, literal.chpl_view(), true);
  }

  /* Moves past the next newline. False if the input ends first. */
  pragma "never inline"
  proc chpl_skipLine(source: borrowed chpl_source): bool throws {
    while source.peek() >= 0 do
      if source.take(1)[0] == 10 then return true;
    source.check();
    return false;
  }

  /* Reads text between quotes, with backslash escapes. An `opening` of 0 stands for either kind of quote. */
  pragma "never inline"
  proc chpl_readQuoted(source: borrowed chpl_source, ref text: chpl_buffer, opening: int, closing: int): void throws {
    const first = source.peek();
    const isOpened = if opening == 0 then first == chpl_code("\"") || first == chpl_code("'") else first == opening;
    if !isOpened then throw source.formatError("string", "missing opening quote");
    source.cursor += 1;
    const last = if opening == 0 then first else closing;
    while source.peek() != last {
      if source.peek() < 0 then throw source.endError("string");
      const code = source.take(1)[0];
      if code == chpl_code("\\") && source.peek() >= 0 then readEscape(source, text); else text.addByte(code);
    }
    source.cursor += 1;
  }

  private proc readEscape(source: borrowed chpl_source, ref text: chpl_buffer): void throws {
    const code = source.take(1)[0];
    if code == chpl_code("x") {
      text.addByte(readHex(source, 2));
    } else if code == chpl_code("u") {
      var point = readHex(source, 4);
      if (point & 0xfc00) == 0xd800 && chpl_matchLiteral(source, chpl_literalView("\\u"), false) then
        point = 0x10000 + ((point & 0x3ff) << 10) + (readHex(source, 4) & 0x3ff);
      chpl_putCodepoint(text, point);
    } else {
      // The letters of the control characters 7 to 13.
      const letters = chpl_literalView("abtnvfr");
      var meant = code;
      for i in 0..<letters.size do
        if letters[i] == code then meant = 7 + i;
      text.addByte(meant);
    }
  }

  private proc readHex(source: borrowed chpl_source, digits: int): int throws {
    var value = 0;
    for 1..digits {
      if digitValue(source.peek()) == 16 then throw source.formatError("string", "malformed escape");
      value = 16 * value + digitValue(source.take(1)[0]);
    }
    return value;
  }
}
