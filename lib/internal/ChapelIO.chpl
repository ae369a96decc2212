/*
  Writing to standard output.

  A call gathers its text in one buffer and hands it to the host at once, so the lines of different tasks never mix.
*/
module ChapelIO {
  private extern proc hostWrite(descriptor: int(32), data: address, size: int);

  /* Writes the arguments to standard output. */
  pragma "never inline"
  proc write(args...): void {
    var text: chpl_buffer;
    for param i in 0..<args.size do chpl_put(text, args(i));
    chpl_send(1, text);
  }

  /* Writes nothing. */
  proc write(): void { }

  /* Writes the arguments and a newline to standard output. */
  pragma "never inline"
  proc writeln(args...): void {
    var text: chpl_buffer;
    for param i in 0..<args.size do chpl_put(text, args(i));
    text.addByte(10);
    chpl_send(1, text);
  }

  /* Writes a newline to standard output. */
  proc writeln(): void {
    writeln("");
  }

  /* Writes the arguments to standard output, as the conversions of `fmt`, a string or a bytes, say. */
  pragma "never inline"
  proc writef(fmt, args...): void where chpl_isText(fmt.type) {
    var text: chpl_buffer;
    var formatter = new chpl_formatter(fmt.chpl_view(), chpl_literalView("writef"));
    for param i in 0..<args.size do chpl_formatArgument(text, formatter, args(i));
    formatter.finish(text);
    chpl_send(1, text);
  }

  /* Writes a format that takes no arguments to standard output. */
  pragma "never inline"
  proc writef(fmt): void where chpl_isText(fmt.type) {
    var text: chpl_buffer;
    var formatter = new chpl_formatter(fmt.chpl_view(), chpl_literalView("writef"));
    formatter.finish(text);
    chpl_send(1, text);
  }

  /* What `write` would print. */
  pragma "never inline"
  proc chpl_text(args...): string {
    var text: chpl_buffer;
    for param i in 0..<args.size do chpl_put(text, args(i));
    return text.toText(string);
  }

  proc chpl_text(): string do return "";

  proc chpl_send(descriptor: int, const ref text: chpl_buffer) {
    if text.size == 0 then return;
    if chpl_isDistributed && !chpl_isHere(text.data) then hostWrite(descriptor: int(32), chpl_nearby(text.view()).data, text.size);
    else hostWrite(descriptor: int(32), text.data, text.size);
  }

  proc chpl_sendSpan(descriptor: int, piece: chpl_span): void {
    if chpl_isDistributed && !chpl_isHere(piece.data) then chpl_send(descriptor, chpl_nearby(piece));
    else hostWrite(descriptor: int(32), piece.data, piece.size);
  }

  /* Whether the text of a `t` is made without a user's code, and so without errors. */
  proc chpl_hasPlainText(type t) param : bool {
    param kind = __primitive("kind", t);
    return chpl_isText(t) || kind == "int" || kind == "real" || kind == "bool" || kind == "uint" || kind == "enum" ||
           kind == "imag" || kind == "complex";
  }

  /* Appends the default text of `x`. */
  proc chpl_put(ref text: chpl_buffer, x): void where chpl_hasPlainText(x.type) {
    param kind = __primitive("kind", x.type);
    if kind == "record" {
      text.addSpan(x.chpl_view());
    } else if kind == "int" {
      chpl_putInt(text, x: int);
    } else if kind == "uint" {
      chpl_putDigits(text, x: uint, 10);
    } else if kind == "real" {
      chpl_putReal(text, x: real);
    } else if kind == "bool" {
      if x then text.add("true"); else text.add("false");
    } else if kind == "enum" {
      text.addSpan(chpl_enumConstantName(x.type, __primitive("enum order", x)));
    } else if kind == "imag" {
      chpl_putReal(text, x: real);
      text.add("i");
    } else {
      chpl_putComplex(text, x.re: real, x.im: real);
    }
  }

  proc chpl_put(ref text: chpl_buffer, x): void throws where !chpl_hasPlainText(x.type) {
    chpl_putValue(text, x, false);
  }
}
