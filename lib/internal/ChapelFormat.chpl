/*
  Reads the format of `writef`, and pairs its conversions with the arguments.

  An argument with plain text becomes a `chpl_operand`, so that the rest of the work is not generic.
*/
module ChapelFormat {
  /* One `%...` of a format. Letters are held as their codes, and 0 is none. */
  record chpl_conversion {
    /* The last letter, with `t` for `?` and `n` for `{##.#}`. */
    var letter: int;
    /* `d`, `x`, `X`, `o`, `b`, `j` or `h`. */
    var notation: int;
    /* `e` or `E`. */
    var exponent: int;
    /* `<`, `^` or `>`. */
    var alignment: int;
    /* What precedes a number that is not negative: `+` or a space. */
    var sign: int;
    var openingQuote: int;
    var closingQuote: int;
    var width: int;
    var precision: int = -1;
    var padsWithZeros: bool;
    var isAlternate: bool;
    /* The old `%t` quotes strings; `%?` does not. */
    var quotesStrings: bool;
    /* Each of these is a `*` whose argument has not come yet. */
    var awaitsWidth: bool;
    var awaitsPrecision: bool;
    var awaitsQuote: bool;

    /* Whether this is a `%?` that is ready for its value. */
    proc defersToSerializer(): bool {
      return letter == chpl_code("t") && notation == 0 && !quotesStrings && !awaitsWidth && !awaitsPrecision;
    }
  }

  enum chpl_operandKind {
    boolean, signed, unsigned, realNumber, imaginaryNumber, complexNumber, text, binary, constant
  }

  /* A number, a bool, a text or an enum constant. An imaginary number is held in `im`. */
  record chpl_operand {
    var kind: chpl_operandKind;
    var hasInteger: bool;
    var integer: int;
    var re: real;
    var im: real;
    var characters: chpl_span;

    proc isText: bool do return kind == chpl_operandKind.text || kind == chpl_operandKind.binary;
  }

  proc chpl_operandOf(const ref x): chpl_operand {
    param kind = __primitive("kind", x.type);
    var result: chpl_operand;
    if kind == "record" {
      result.kind = if x.type == string then chpl_operandKind.text else chpl_operandKind.binary;
      result.characters = x.chpl_view();
    } else if kind == "real" {
      result.kind = chpl_operandKind.realNumber;
      result.re = x: real;
    } else if kind == "imag" {
      result.kind = chpl_operandKind.imaginaryNumber;
      result.im = x: real;
    } else if kind == "complex" {
      result.kind = chpl_operandKind.complexNumber;
      result.re = x.re: real;
      result.im = x.im: real;
    } else if kind == "enum" {
      const position = __primitive("enum order", x);
      result.kind = chpl_operandKind.constant;
      result.characters = chpl_enumConstantName(x.type, position);
      for param i in 0..<__primitive("enum size", x.type) do
        if position == i then setInteger(result, __primitive("enum value", x.type, i));
    } else {
      if kind == "int" then result.kind = chpl_operandKind.signed;
      else if kind == "uint" then result.kind = chpl_operandKind.unsigned;
      else result.kind = chpl_operandKind.boolean;
      setInteger(result, x);
    }
    return result;
  }

  private proc setInteger(ref operand: chpl_operand, value) {
    if __primitive("kind", value.type) != "nothing" {
      operand.hasInteger = true;
      operand.integer = __primitive("reinterpret", int, widened(value));
      operand.re = widened(value): real;
    }
  }

  private proc widened(value) {
    if __primitive("kind", value.type) == "uint" then return value: uint;
    else return value: int;
  }

  /* Writes the format up to the conversion that takes `x`, and then `x`. */
  proc chpl_formatArgument(ref text: chpl_buffer, ref formatter: chpl_formatter, x): void throws {
    if chpl_hasPlainText(x.type) {
      if __primitive("kind", x.type) == "enum" then requireNumber(text, formatter, x);
      formatter.take(text, chpl_operandOf(x));
    } else {
      formatter.beginGeneral(text);
      const start = text.size;
      const outerStyle = text.style;
      text.style = __primitive("address of", formatter.conversion);
      defer { text.style = outerStyle; }
      chpl_putValue(text, x, true);
      formatter.endGeneral(text, start);
    }
  }

  /* A numeric conversion casts an enum constant, which throws if only later constants have values. */
  private proc requireNumber(ref text: chpl_buffer, ref formatter: chpl_formatter, x): void throws {
    if !isAbstractEnumType(x.type) {
      formatter.open(text);
      if isOneOf(formatter.conversion.letter, "niurmz") {
        const number = x: int;
      }
    }
  }

  /* The conversion of the argument whose parts are being written. */
  proc chpl_styleOf(const ref text: chpl_buffer): chpl_conversion {
    return __primitive("at", chpl_conversion, text.style, 0);
  }

  private proc isOneOf(code: int, letters: string): bool {
    const choices = letters.chpl_view();
    for i in 0..<choices.size do
      if choices[i] == code then return true;
    return false;
  }

  /* The progress of one call through its format. */
  record chpl_formatter {
    var pattern: chpl_span;
    /* The procedure that was given the format. */
    var caller: chpl_span;
    var position: int;
    /* The number of arguments that have been taken. */
    var taken: int;
    /* Whether `conversion` has been read, and has not had its value yet. */
    var isOpen: bool;
    var conversion: chpl_conversion;

    pragma "never inline"
    proc ref take(ref text: chpl_buffer, operand: chpl_operand): void throws {
      open(text);
      if conversion.awaitsWidth {
        if !operand.hasInteger then mismatch();
        if operand.integer < 0 then conversion.alignment = chpl_code("<");
        conversion.width = if operand.integer < 0 then -operand.integer else operand.integer;
        conversion.awaitsWidth = false;
      } else if conversion.awaitsPrecision {
        if !operand.hasInteger then mismatch();
        conversion.precision = operand.integer;
        conversion.awaitsPrecision = false;
      } else if conversion.awaitsQuote {
        if !operand.hasInteger && operand.characters.size == 0 then mismatch();
        conversion.openingQuote = if operand.hasInteger then operand.integer else operand.characters[0];
        conversion.closingQuote = conversion.openingQuote;
        conversion.awaitsQuote = false;
      } else {
        if !chpl_putConverted(text, conversion, operand) then mismatch();
        isOpen = false;
      }
      taken += 1;
    }

    /* Precedes an argument that is not an operand. */
    pragma "never inline"
    proc ref beginGeneral(ref text: chpl_buffer): void throws {
      open(text);
      if conversion.letter != chpl_code("t") || conversion.awaitsWidth || conversion.awaitsPrecision then mismatch();
    }

    proc ref endGeneral(ref text: chpl_buffer, start: int): void {
      chpl_pad(text, conversion, start);
      isOpen = false;
      taken += 1;
    }

    /* Writes what follows the last argument. */
    pragma "never inline"
    proc ref finish(ref text: chpl_buffer): void throws {
      if isOpen || copyLiteralText(text) then fail("Too few arguments for format string");
    }

    pragma "never inline"
    proc mismatch(): void throws {
      fail("Argument type mismatch in argument " + (taken: string));
    }

    pragma "never inline"
    proc fail(cause: string): void throws {
      import OS;
      throw new OS.SystemError(OS.POSIX.EINVAL, "in " + chpl_newText(string, caller), cause, "Invalid argument");
    }

    pragma "never inline"
    proc ref open(ref text: chpl_buffer): void throws {
      if isOpen then return;
      if !copyLiteralText(text) then fail("Too many arguments for format string");
      const start = position;
      if !readConversion() {
        const end = chpl_skipCodepoints(pattern, position, 1);
        const shown = chpl_newText(string, pattern.part(start, end));
        fail("Unknown or unsupported conversion '" + shown + "' in format string");
      }
      isOpen = true;
    }

    /* Whether a conversion follows the text. */
    proc ref copyLiteralText(ref text: chpl_buffer): bool {
      while position < pattern.size {
        const code = pattern[position];
        if code == chpl_code("%") {
          if pattern.peek(position + 1) != code then return true;
          position += 1;
        }
        text.addByte(code);
        position += 1;
      }
      return false;
    }

    /* Moves past the next byte and gives it, if it is one of `letters`. Otherwise gives 0. */
    pragma "never inline"
    proc ref accept(letters: string): int {
      const code = pattern.peek(position);
      if !isOneOf(code, letters) then return 0;
      position += 1;
      return code;
    }

    proc ref readNumber(): int {
      var value = 0;
      while value < 100000000 && accept("0123456789") != 0 do value = value * 10 + pattern[position - 1] - 48;
      return value;
    }

    /* Reads from a `%` on. False if what follows is not a text conversion. */
    proc ref readConversion(): bool {
      var fresh: chpl_conversion;
      conversion = fresh;
      position += 1;
      const isBraced = accept("{") != 0;
      const first = pattern.peek(position);
      const afterPoint = if first == chpl_code(".") then pattern.peek(position + 1) else first;
      if isBraced && afterPoint == chpl_code("#") {
        readPicture();
      } else {
        readFlags();
        if !atQuote() && accept("*") != 0 then conversion.awaitsWidth = true;
        else conversion.width = readNumber();
        if accept(".") != 0 {
          if accept("*") != 0 then conversion.awaitsPrecision = true;
          else conversion.precision = readNumber();
        }
        if atQuote() || pattern.peek(position) == chpl_code("S") then readQuoted(isBraced);
        else readLetters();
      }
      return conversion.letter != 0 && (!isBraced || accept("}") != 0);
    }

    /* `###.##` */
    proc ref readPicture(): void {
      const start = position;
      while accept("#") != 0 { }
      conversion.precision = 0;
      if accept(".") != 0 {
        while accept("#") != 0 do conversion.precision += 1;
        conversion.isAlternate = conversion.precision == 0;
      }
      conversion.width = position - start;
      conversion.notation = chpl_code("d");
      conversion.letter = chpl_code("n");
    }

    proc ref readFlags(): void {
      var flag = accept("@+ 0-<^>~");
      while flag != 0 {
        if flag == chpl_code("@") then conversion.isAlternate = true;
        else if flag == chpl_code("0") then conversion.padsWithZeros = true;
        else if flag == chpl_code("-") then conversion.alignment = chpl_code("<");
        else if isOneOf(flag, "<^>") then conversion.alignment = flag;
        else if isOneOf(flag, "+ ") && conversion.sign != chpl_code("+") then conversion.sign = flag;
        flag = accept("@+ 0-<^>~");
      }
    }

    /* Whether the next byte is the quote of an `S`. The `S` in `%iS` is plain text. */
    proc atQuote(): bool {
      return pattern.peek(position + 1) == chpl_code("S") && !isOneOf(pattern.peek(position), "?tniurmzs");
    }

    /* `S`, `cS`, `*S`, or in braces `xSy` */
    proc ref readQuoted(isBraced: bool): void {
      conversion.openingQuote = chpl_code("\"");
      if atQuote() {
        conversion.notation = accept("jh");
        if conversion.notation == 0 {
          conversion.openingQuote = pattern[position];
          position += 1;
        }
      }
      conversion.awaitsQuote = conversion.openingQuote == chpl_code("*");
      conversion.closingQuote = conversion.openingQuote;
      conversion.letter = accept("S");
      if isBraced && position < pattern.size && pattern[position] != chpl_code("}") {
        conversion.closingQuote = pattern[position];
        position += 1;
      }
    }

    proc ref readLetters(): void {
      conversion.notation = accept("dxXobjh");
      conversion.exponent = accept("eE");
      conversion.letter = accept("?tniurmzsc");
      conversion.quotesStrings = conversion.letter == chpl_code("t");
      if conversion.letter == chpl_code("?") then conversion.letter = chpl_code("t");
    }
  }
}
