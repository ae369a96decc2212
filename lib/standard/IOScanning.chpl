/* `readf`. Its conversions are those of `writef`, and are read by the same code. */
module IOScanning {
  private use IOReaders, IOChannels, IOTokens, IODeserializers, OS;

  /*
    Reads the arguments as the conversions of `fmt` say. A space in `fmt` matches any white space, or none, and a
    newline matches white space up to a newline. False if the input ends first. Throws a `BadFormatError` if it does
    not match. In both cases the reader stays where it was.
  */
  pragma "never inline"
  proc fileReader.readf(fmt, ref args...): bool throws where chpl_isText(fmt.type) {
    const source = chpl_begin();
    defer chpl_end();
    var format = new chpl_formatter(fmt.chpl_view(), chpl_literalView("fileReader.readf"));
    source.mark();
    try {
      for param i in 0..<args.size do scanArgument(this, source, format, args(i));
      finish(source, format);
    } catch error {
      source.revert();
      if (error: borrowed EofError?) != nil then return false;
      throw error;
    }
    source.commit();
    return true;
  }

  /* Matches a format that takes no arguments. */
  pragma "never inline"
  proc fileReader.readf(fmt): bool throws where chpl_isText(fmt.type) {
    const source = chpl_begin();
    defer chpl_end();
    var format = new chpl_formatter(fmt.chpl_view(), chpl_literalView("fileReader.readf"));
    source.mark();
    try {
      finish(source, format);
    } catch error {
      source.revert();
      if (error: borrowed EofError?) != nil then return false;
      throw error;
    }
    source.commit();
    return true;
  }

  /* Matches the format up to its next conversion, and says whether there is one. */
  pragma "never inline"
  private proc matchText(source: borrowed chpl_source, ref format: chpl_formatter): bool throws {
    const pattern = format.pattern;
    while format.position < pattern.size {
      const code = pattern[format.position];
      if code == chpl_code("%") {
        if pattern.peek(format.position + 1) != code then return true;
        format.position += 1;
      }
      format.position += 1;
      if code == 10 {
        while source.peek() != 10 && chpl_isAsciiSpace(source.peek()) do source.cursor += 1;
      } else if chpl_isAsciiSpace(code) {
        if pattern.peek(format.position) != 10 then source.skipSpace();
        continue;
      }
      if source.peek() == code {
        source.cursor += 1;
      } else if code != 10 || source.peek() >= 0 || format.taken == 0 {
        // Blank lines at the end of the input count as its end.
        source.skipSpace();
        throw source.formatError("the text of a format", "missing expected literal");
      }
    }
    return false;
  }

  private proc finish(source: borrowed chpl_source, ref format: chpl_formatter): void throws {
    if format.isOpen || matchText(source, format) then format.fail("Too few arguments for format string");
    source.check();
  }

  pragma "never inline"
  private proc openConversion(source: borrowed chpl_source, ref format: chpl_formatter): void throws {
    if format.isOpen then return;
    matchText(source, format);
    var unused: chpl_buffer;
    format.open(unused);
  }

  private proc scanArgument(reader, source: borrowed chpl_source, ref format: chpl_formatter,
                            ref x): void throws {
    openConversion(source, format);
    const conversion = format.conversion;
    const isJson = conversion.letter == chpl_code("t") && conversion.notation == chpl_code("j");
    if conversion.awaitsWidth || conversion.awaitsPrecision || conversion.awaitsQuote then
      format.fail("not supported: '*' in the format of readf");
    if reader.deserializerType != defaultDeserializer && conversion.defersToSerializer() {
      reader.chpl_readValue(source, x);
    } else if chpl_isText(x.type) {
      var text: chpl_buffer;
      if x.type == bytes && conversion.quotesStrings then chpl_matchLiteral(source, chpl_literalView("b"), true);
      if !scanText(source, conversion, text, x.type == string) then format.mismatch();
      if x.type == string then x = chpl_decode(text.view(), decodePolicy.strict); else x = text.toText(bytes);
    } else if conversion.letter == chpl_code("t") {
      if chpl_hasPlainText(x.type) {
        const isQuoted = isJson && chpl_matchLiteral(source, chpl_literalView("\""), true);
        x = chpl_readToken(source, x.type);
        if isQuoted then chpl_expect(source, "\"");
      } else {
        import JSON.jsonDeserializer, ChplFormat.chplDeserializer;
        if isJson then reader.withDeserializer(jsonDeserializer).chpl_readValue(source, x);
        else if conversion.notation != chpl_code("h") then reader.chpl_readValue(source, x);
        else reader.withDeserializer(chplDeserializer).chpl_readValue(source, x);
      }
    } else if isNumericType(x.type) || isBoolType(x.type) {
      if !scanNumber(source, conversion, x) then format.mismatch();
    } else if isEnumType(x.type) {
      if conversion.letter == chpl_code("s") || isAbstractEnumType(x.type) {
        x = chpl_readToken(source, x.type);
      } else if !isAbstractEnumType(x.type) {
        var value: int;
        if !scanNumber(source, conversion, value) then format.mismatch();
        x = value: x.type;
      }
    } else {
      format.mismatch();
    }
    format.isOpen = false;
    format.taken += 1;
  }

  private proc baseOf(notation: int): int {
    if notation == chpl_code("x") || notation == chpl_code("X") then return 16;
    return if notation == chpl_code("o") then 8 else if notation == chpl_code("b") then 2
           else if notation == chpl_code("d") then 10 else 0;
  }

  /* False if the conversion is not for an `x`. */
  private proc scanNumber(source: borrowed chpl_source, conversion: chpl_conversion, ref x): bool throws {
    type t = x.type;
    const letter = conversion.letter;
    if letter == chpl_code("s") || letter == chpl_code("S") then return false;
    if letter == chpl_code("c") {
      if isIntegralType(t) then x = chpl_readCodepoint(source): t;
      return isIntegralType(t);
    }
    source.skipSpace();
    const isWhole = letter == chpl_code("i") || letter == chpl_code("u");
    if isBoolType(t) && !isWhole && chpl_isAsciiDigit(source.peek(if source.peek() == chpl_code("+") then 1 else 0)) {
      x = (chpl_readReal(source, "bool") != 0): t;
    } else if isIntegralType(t) {
      if letter == chpl_code("r") then x = chpl_readReal(source, "real(64)"): t;
      else x = chpl_readInteger(source, t, baseOf(conversion.notation));
      if letter == chpl_code("n") && conversion.precision > 0 && source.peek() == chpl_code(".") then
        chpl_readReal(source, "real(64)");
    } else if isWhole {
      x = chpl_readInteger(source, int, baseOf(conversion.notation)): t;
    } else if letter == chpl_code("z") && (isRealType(t) || isImagType(t)) {
      const whole = chpl_readToken(source, complex);
      x = (if isImagType(t) then whole.im else whole.re): t;
    } else if (isRealType(t) || isImagType(t)) && baseOf(conversion.notation) == 16 {
      x = chpl_readReal(source, t: string, isHex = true): t;
      if isImagType(t) then chpl_matchLiteral(source, chpl_literalView("i"), false);
    } else {
      x = chpl_readToken(source, t);
    }
    return true;
  }

  /* False if the conversion is not for text. */
  pragma "never inline"
  private proc scanText(source: borrowed chpl_source, conversion: chpl_conversion, ref text: chpl_buffer,
                        isUtf8: bool): bool throws {
    import IOReadingText.chpl_runSize;
    const letter = conversion.letter;
    if letter == chpl_code("c") {
      chpl_putCodepoint(text, chpl_readCodepoint(source));
    } else if letter == chpl_code("S") || conversion.quotesStrings {
      source.skipSpace();
      chpl_readQuoted(source, text, conversion.openingQuote, conversion.closingQuote);
    } else if letter == chpl_code("s") && conversion.precision >= 0 {
      if source.peek() < 0 then throw source.endError("string");
      text.addSpan(source.take(chpl_runSize(source, conversion.precision, isUtf8)));
    } else if letter == chpl_code("s") || letter == chpl_code("t") {
      source.skipSpace();
      const most = if conversion.width > 0 then conversion.width else max(int);
      text.addSpan(source.take(chpl_wordSize(source, most, isUtf8)));
    } else {
      return false;
    }
    return true;
  }
}
