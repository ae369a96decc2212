/* The text that each conversion of `writef` makes of an operand. */
module ChapelConversions {
  /* False if the conversion does not take such an operand. */
  pragma "never inline"
  proc chpl_putConverted(ref text: chpl_buffer, conversion: chpl_conversion, operand: chpl_operand): bool {
    const start = text.size;
    const letter = conversion.letter;
    if letter == chpl_code("t") {
      chpl_putGeneral(text, conversion, operand);
    } else if letter == chpl_code("s") || letter == chpl_code("S") {
      putAsText(text, conversion, operand);
    } else if letter == chpl_code("c") {
      if operand.hasInteger then chpl_putCodepoint(text, operand.integer);
      else if operand.isText then text.addSpan(firstCharacters(operand.characters, 1));
      else return false;
    } else {
      if operand.isText || (operand.kind == chpl_operandKind.constant && !operand.hasInteger) then return false;
      if !putNumber(text, conversion, operand) then return false;
      if conversion.padsWithZeros && conversion.alignment != chpl_code("<") then padWithZeros(text, conversion, start);
    }
    chpl_pad(text, conversion, start);
    return true;
  }

  /* Pads the text from `start` on with spaces, to the conversion's width. */
  pragma "never inline"
  proc chpl_pad(ref text: chpl_buffer, conversion: chpl_conversion, start: int) {
    const missing = conversion.width - columnsOf(text.view().part(start, text.size));
    var before = missing;
    if conversion.alignment == chpl_code("<") then before = 0;
    else if conversion.alignment == chpl_code("^") then before = missing / 2;
    text.insert(start, 32, before);
    text.insert(text.size, 32, missing - before);
  }

  /* The columns that a terminal gives the text: two for a wide character of East Asia, and none for an accent. */
  private proc columnsOf(text: chpl_span): int {
    var total = 0, position = 0;
    while position < text.size {
      const lead = text[position];
      if lead < 0xcc || !chpl_isContinuationByte(text.peek(position + 1)) {
        total += (!chpl_isContinuationByte(lead)): int;
        position += 1;
      } else {
        const end = chpl_skipCodepoints(text, position, 1);
        var code = lead & (0x7f >> (end - position));
        for i in position + 1..<end do code = code << 6 | (text[i] & 0x3f);
        total += if isWide(code) then 2 else if 0x300 <= code && code <= 0x36f then 0 else 1;
        position = end;
      }
    }
    return total;
  }

  private proc isWide(code: int): bool {
    return (0x1100 <= code && code <= 0x115f) || (0x2e80 <= code && code <= 0xa4cf) ||
           (0xac00 <= code && code <= 0xd7a3) || (0xf900 <= code && code <= 0xfaff) ||
           (0xfe30 <= code && code <= 0xfe6f) || (0xff01 <= code && code <= 0xff60) ||
           (0xffe0 <= code && code <= 0xffe6) || (0x1f300 <= code && code <= 0x1f64f) ||
           (0x1f900 <= code && code <= 0x1f9ff) || (0x20000 <= code && code <= 0x3fffd);
  }

  /* Zeros go after a sign and the prefix of a base. `inf` and `nan` get none. */
  private proc padWithZeros(ref text: chpl_buffer, conversion: chpl_conversion, start: int) {
    const written = text.view();
    var position = start;
    if written[position] < 48 then position += 1;
    if conversion.isAlternate && baseOf(conversion) != 10 then position += 2;
    if written.peek(position) > chpl_code("f") || position >= written.size then return;
    text.insert(position, 48, conversion.width - (written.size - start));
  }

  /* `%?` and `%t`: as `write`, but with the conversion's notation and precision. */
  pragma "never inline"
  proc chpl_putGeneral(ref text: chpl_buffer, conversion: chpl_conversion, operand: chpl_operand) {
    const isJson = conversion.notation == chpl_code("j");
    var style = conversion;
    if operand.kind == chpl_operandKind.boolean {
      if operand.integer != 0 then text.add("true"); else text.add("false");
    } else if operand.isText || operand.kind == chpl_operandKind.constant {
      if isJson || (operand.isText && conversion.quotesStrings) {
        style.openingQuote = chpl_code("\"");
        style.closingQuote = chpl_code("\"");
        if operand.kind == chpl_operandKind.binary then text.add("b");
        putQuoted(text, style, operand.characters, operand.kind != chpl_operandKind.binary);
      } else {
        text.addSpan(operand.characters);
      }
    } else {
      if isJson || conversion.notation == chpl_code("h") then style.exponent = chpl_code("e");
      putNumber(text, style, operand);
    }
  }

  private proc putNumber(ref text: chpl_buffer, conversion: chpl_conversion, operand: chpl_operand): bool {
    const start = text.size;
    const isImaginary = operand.kind == chpl_operandKind.imaginaryNumber;
    const isComplex = operand.kind == chpl_operandKind.complexNumber;
    var letter = conversion.letter;
    if letter == chpl_code("n") || letter == chpl_code("t") {
      if operand.hasInteger then letter = chpl_code("i");
      else if isImaginary then letter = chpl_code("m");
      else if isComplex then letter = chpl_code("z");
      else letter = chpl_code("r");
    }
    if letter == chpl_code("z") {
      putComplex(text, conversion, operand.re, operand.im);
    } else if isComplex {
      return false;
    } else if letter == chpl_code("i") || letter == chpl_code("u") {
      putInteger(text, conversion, operand);
    } else {
      putReal(text, conversion, if isImaginary then operand.im else operand.re);
      if letter == chpl_code("m") then text.add("i");
    }
    if conversion.notation == chpl_code("X") || conversion.exponent == chpl_code("E") then capitalize(text, start);
    return true;
  }

  /* The `i` that ends an imaginary number stays small. */
  private proc capitalize(ref text: chpl_buffer, start: int) {
    const written = text.view();
    for i in start..<written.size {
      const isSuffix = i == written.size - 1 && written[i] == chpl_code("i");
      if written[i] >= chpl_code("a") && !isSuffix then chpl_setByte(text.data, i, written[i] - 32);
    }
  }

  private proc baseOf(conversion: chpl_conversion): int {
    const notation = conversion.notation;
    if notation == chpl_code("x") || notation == chpl_code("X") then return 16;
    if notation == chpl_code("o") then return 8;
    return if notation == chpl_code("b") then 2 else 10;
  }

  private proc putSign(ref text: chpl_buffer, conversion: chpl_conversion, isNegative: bool) {
    if isNegative then text.add("-");
    else if conversion.sign != 0 then text.addByte(conversion.sign);
  }

  private proc putInteger(ref text: chpl_buffer, conversion: chpl_conversion, operand: chpl_operand) {
    const value = if operand.hasInteger then operand.integer else (operand.re + operand.im): int;
    const isUnsigned = operand.kind == chpl_operandKind.unsigned || conversion.letter == chpl_code("u");
    const base = baseOf(conversion);
    putSign(text, conversion, value < 0 && !isUnsigned);
    if conversion.isAlternate && base != 10 {
      text.add("0");
      text.addByte(conversion.notation);
    }
    chpl_putDigits(text, if isUnsigned then value: uint else chpl_magnitude(value), base: uint);
    const hasPoint = conversion.precision > 0 || (conversion.precision == 0 && conversion.isAlternate);
    if conversion.letter == chpl_code("n") && hasPoint {
      text.add(".");
      text.insert(text.size, 48, conversion.precision);
    }
  }

  pragma "never inline"
  private proc putReal(ref text: chpl_buffer, conversion: chpl_conversion, value: real) {
    const isNegative = chpl_hasMinus(value);
    const magnitude = if isNegative then -value else value;
    const precision = if conversion.precision < 0 then 6 else conversion.precision;
    const isFinite = magnitude <= 1.7976931348623157e308;
    putSign(text, conversion, isNegative);
    const start = text.size;
    if baseOf(conversion) == 16 && isFinite {
      putHexadecimal(text, conversion, magnitude);
    } else if conversion.exponent != 0 {
      chpl_putRealAs(text, magnitude, chpl_code("e"), precision, conversion.isAlternate);
    } else if conversion.notation == chpl_code("d") {
      chpl_putRealAs(text, magnitude, chpl_code("f"), precision, conversion.isAlternate);
    } else {
      const keepsZeros = conversion.isAlternate && conversion.letter != chpl_code("z");
      if conversion.precision < 0 && !keepsZeros then chpl_putShortReal(text, magnitude);
      else chpl_putRealAs(text, magnitude, chpl_code("g"), precision, keepsZeros);
      if conversion.letter == chpl_code("t") then chpl_ensurePoint(text, start);
    }
  }

  /* As C's `%a`, with `0x` only in the alternate form. */
  private proc putHexadecimal(ref text: chpl_buffer, conversion: chpl_conversion, magnitude: real) {
    const bits = __primitive("reinterpret", int, magnitude);
    const biased = bits >> 52;
    const exponent = if bits == 0 then 0 else if biased == 0 then -1022 else biased - 1023;
    var significand = bits & 0xfffffffffffff;
    if biased != 0 then significand += 0x10000000000000;
    var digits = 13;
    if conversion.precision < 0 {
      while digits > 0 && (significand & 15) == 0 {
        significand = significand >> 4;
        digits -= 1;
      }
    } else if conversion.precision < digits {
      // Rounds to nearest, and a tie to even.
      const dropped = 4 * (digits - conversion.precision);
      significand = (significand + (1 << (dropped - 1)) - 1 + ((significand >> dropped) & 1)) >> dropped;
      digits = conversion.precision;
    }
    if conversion.isAlternate then text.add("0x");
    chpl_putDigits(text, (significand >> (4 * digits)): uint, 16);
    if digits > 0 then text.add(".");
    for i in 0..<digits do chpl_putDigits(text, ((significand >> (4 * (digits - 1 - i))) & 15): uint, 16);
    text.insert(text.size, 48, conversion.precision - digits);
    if exponent < 0 then text.add("p"); else text.add("p+");
    chpl_putInt(text, exponent);
  }

  private proc putComplex(ref text: chpl_buffer, conversion: chpl_conversion, re: real, im: real) {
    if conversion.isAlternate {
      text.add("(");
      putReal(text, conversion, re);
      text.add(",");
      putReal(text, conversion, im);
      text.add(")");
    } else {
      const isNegative = chpl_hasMinus(im);
      var unsigned = conversion;
      unsigned.sign = 0;
      putReal(text, conversion, re);
      if isNegative then text.add(" - "); else text.add(" + ");
      putReal(text, unsigned, if isNegative then -im else im);
      text.add("i");
    }
  }

  private proc firstCharacters(characters: chpl_span, count: int): chpl_span {
    return if count < 0 then characters else characters.part(0, chpl_skipCodepoints(characters, 0, count));
  }

  /* `%s` and `%S`. Any other operand than a text stands for what `write` prints. */
  private proc putAsText(ref text: chpl_buffer, conversion: chpl_conversion, operand: chpl_operand) {
    var own: chpl_buffer;
    var plain: chpl_conversion;
    plain.letter = chpl_code("t");
    if !operand.isText then chpl_putGeneral(own, plain, operand);
    const characters = if operand.isText then operand.characters else own.view();

    var style = conversion;
    if conversion.notation == chpl_code("j") || conversion.notation == chpl_code("h") {
      style.openingQuote = chpl_code("\"");
      style.closingQuote = chpl_code("\"");
    }
    if style.openingQuote == 0 {
      text.addSpan(firstCharacters(characters, conversion.precision));
      return;
    }
    // A quoted text that is too long loses characters until it fits with `...` after it.
    const start = text.size;
    const isUtf8 = operand.kind != chpl_operandKind.binary;
    putQuoted(text, style, characters, isUtf8);
    var kept = conversion.precision;
    while kept >= 0 && chpl_countCodepoints(text.view().part(start, text.size)) > conversion.precision {
      text.size = start;
      putQuoted(text, style, firstCharacters(characters, kept), isUtf8);
      text.add("...");
      kept -= 1;
    }
  }

  /* `%S` escapes only its closing quote and the backslash. The other notations escape what cannot be printed, too. */
  pragma "never inline"
  private proc putQuoted(ref text: chpl_buffer, style: chpl_conversion, characters: chpl_span, isUtf8: bool) {
    const isJson = style.notation == chpl_code("j");
    const escapesControls = style.letter != chpl_code("S") || style.notation != 0;
    const controlLetters = chpl_literalView("btnvfr");
    text.addByte(style.openingQuote);
    for i in 0..<characters.size {
      const code = characters[i];
      if code == style.closingQuote || code == chpl_code("\\") {
        text.add("\\");
        text.addByte(code);
      } else if !escapesControls || (code >= 32 && code < 127) || (code > 127 && isUtf8) {
        text.addByte(code);
      } else if code >= 8 && code <= 13 && code != 11 && (isUtf8 || isJson) {
        text.add("\\");
        text.addByte(controlLetters[code - 8]);
      } else {
        if isJson then text.add("\\u00"); else text.add("\\x");
        if code < 16 then text.add("0");
        chpl_putDigits(text, code: uint, 16);
        if !isUtf8 && !isJson then capitalize(text, text.size - 2);
      }
    }
    text.addByte(style.closingQuote);
  }
}
