/* Reads numbers, bools and enums from text. Each procedure sets `isValid`; its result counts only if that is true. */
module ChapelTextParsing {
  private extern proc hostParseReal(text: address, size: int, result: address): int(32);

  /* The `t` that is the whole of `source`, but for white space around it. */
  proc chpl_parseValue(source: chpl_span, type t, ref isValid: bool): t {
    param kind = __primitive("kind", t);
    const text = trimmed(source);
    if kind == "bool" {
      return parseBool(text, isValid);
    } else if kind == "int" || kind == "uint" {
      return parseInteger(text, kind == "int", __primitive("width", t), isValid): t;
    } else if kind == "real" {
      return parseReal(text, isValid): t;
    } else if kind == "imag" {
      return parseImaginary(text, isValid): t;
    } else if kind == "complex" {
      var re = 0.0;
      var im = 0.0;
      parseComplex(text, re, im, isValid);
      var result: t;
      result.re = re: real(__primitive("width", t) / 2);
      result.im = im: real(__primitive("width", t) / 2);
      return result;
    } else {
      const name = unqualified(text, t: string);
      var position = 0;
      isValid = false;
      for i in 0..<__primitive("enum size", t) {
        if chpl_equalSpans(name, chpl_enumConstantName(t, i)) {
          position = i;
          isValid = true;
        }
      }
      return __primitive("enum at", t, position);
    }
  }

  inline proc chpl_isAsciiSpace(code: int): bool do return code == 32 || (code >= 9 && code <= 13);
  inline proc chpl_isAsciiDigit(code: int): bool do return code >= 48 && code <= 57;

  pragma "never inline"
  private proc trimmed(text: chpl_span): chpl_span {
    // The first line of a file may begin with a byte-order mark.
    var start = if text.size >= 3 && text[0] == 0xef && text[1] == 0xbb && text[2] == 0xbf then 3 else 0;
    var end = text.size;
    while start < end && chpl_isAsciiSpace(text[start]) do start += 1;
    while start < end && chpl_isAsciiSpace(text[end - 1]) do end -= 1;
    return text.part(start, end);
  }

  /* `name` for `E.name`, if `E` is the enum's name. */
  private proc unqualified(text: chpl_span, enumName: string): chpl_span {
    const prefix = enumName.chpl_view();
    if text.peek(prefix.size) == 46 && chpl_equalSpans(text.part(0, prefix.size), prefix) then
      return text.part(prefix.size + 1, text.size);
    return text;
  }

  pragma "never inline"
  private proc parseBool(text: chpl_span, ref isValid: bool): bool {
    const isTrue = chpl_equalSpans(text, chpl_literalView("true"));
    isValid = isTrue || chpl_equalSpans(text, chpl_literalView("false"));
    return isTrue;
  }

  /* The value of a digit of any base up to 16, or 16 for any other byte. */
  private proc digitValue(code: int): int {
    if chpl_isAsciiDigit(code) then return code - 48;
    const lower = code | 32;
    return if lower >= 97 && lower <= 102 then lower - 87 else 16;
  }

  /* The bits of an integer. One in base 2, 8 or 16 may fill the sign bit, as a literal may. */
  pragma "never inline"
  private proc parseInteger(text: chpl_span, isSigned: bool, width: int, ref isValid: bool): uint {
    const isNegative = text.peek(0) == 45;
    var start = if isNegative || text.peek(0) == 43 then 1 else 0;
    var base = 10;
    if text.peek(start) == 48 {
      const letter = text.peek(start + 1) | 32;
      if letter == 120 then base = 16;
      else if letter == 111 then base = 8;
      else if letter == 98 then base = 2;
      if base != 10 then start += 2;
    }
    var limit = ~(0: uint) >> (64 - width);
    if isSigned && isNegative then limit = (limit >> 1) + 1;
    else if isSigned && base == 10 then limit = limit >> 1;

    var value: uint = 0;
    isValid = false;
    if start == text.size || (isNegative && !isSigned) then return value;
    for i in start..<text.size {
      if text[i] == 95 && i > start then continue;
      const digit = digitValue(text[i]);
      if digit >= base || value > (limit - (digit: uint)) / (base: uint) then return value;
      value = value * (base: uint) + (digit: uint);
    }
    isValid = true;
    return if isNegative then ~value + 1 else value;
  }

  pragma "never inline"
  private proc parseReal(text: chpl_span, ref isValid: bool): real {
    var digits: chpl_buffer;
    for i in 0..<text.size {
      const isSeparator = text[i] == 95 && i > 0 && (text[i - 1] == 95 || digitValue(text[i - 1]) < 16);
      if !isSeparator then digits.addByte(text[i]);
    }
    var value = 0.0;
    isValid = digits.size != 0 && hostParseReal(digits.data, digits.size, __primitive("address of", value)) != 0;
    return value;
  }

  private proc parseImaginary(text: chpl_span, ref isValid: bool): real {
    isValid = false;
    if text.size < 2 || text[text.size - 1] != chpl_code("i") then return 0.0;
    return parseReal(text.part(0, text.size - 1), isValid);
  }

  /* `a`, `bi`, `a + bi` or `a - bi`. The sign between the parts is the first that follows a whole real. */
  pragma "never inline"
  private proc parseComplex(text: chpl_span, ref re: real, ref im: real, ref isValid: bool) {
    for i in 1..<text.size {
      if text[i] != chpl_code("+") && text[i] != chpl_code("-") then continue;
      re = parseReal(trimmed(text.part(0, i)), isValid);
      if !isValid then continue;
      im = parseImaginary(trimmed(text.part(i + 1, text.size)), isValid);
      if text[i] == chpl_code("-") then im = -im;
      return;
    }
    re = parseReal(text, isValid);
    if isValid then return;
    re = 0.0;
    im = parseImaginary(text, isValid);
  }
}
