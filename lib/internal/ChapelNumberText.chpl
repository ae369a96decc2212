/* The default text of numbers and enums. */
module ChapelNumberText {
  private extern proc hostFormatReal(value: real, conversion: int(32), precision: int(32), keepZeros: int(32),
                                     buffer: address, capacity: int): int;

  pragma "never inline"
  proc chpl_putDigits(ref text: chpl_buffer, value: uint, base: uint) {
    var digits = 1;
    var rest = value / base;
    while rest != 0 {
      digits += 1;
      rest = rest / base;
    }
    text.reserve(digits);
    text.size += digits;
    rest = value;
    for i in 0..<digits {
      const digit = (rest % base): int;
      chpl_setByte(text.data, text.size - 1 - i, if digit < 10 then 48 + digit else 87 + digit);
      rest = rest / base;
    }
  }

  /* The absolute value, which for the least `int` only a `uint` holds. */
  inline proc chpl_magnitude(value: int): uint do return if value < 0 then ~(value: uint) + 1 else value: uint;

  pragma "never inline"
  proc chpl_putInt(ref text: chpl_buffer, value: int) {
    if value < 0 then text.add("-");
    chpl_putDigits(text, chpl_magnitude(value), 10);
  }

  /* True for negative numbers and -0.0, but for no NaN. */
  proc chpl_hasMinus(value: real): bool do return value == value && __primitive("reinterpret", int, value) < 0;

  /* As C's `%.*e`, `%.*f` or `%.*g`; `letter` is the code of the conversion. */
  pragma "never inline"
  proc chpl_putRealAs(ref text: chpl_buffer, value: real, letter: int, precision: int, keepZeros: bool) {
    // The largest real has 309 digits before its point.
    const room = precision + 320;
    text.reserve(room);
    const written = hostFormatReal(value, letter: int(32), precision: int(32), keepZeros: int(32),
                                   text.data + text.size, room);
    text.size += written;
  }

  /* Six significant digits. A number with six before its point gets an exponent, as `.0` would be a seventh. */
  pragma "never inline"
  proc chpl_putShortReal(ref text: chpl_buffer, value: real) {
    const magnitude = if value < 0.0 then -value else value;
    if magnitude >= 1e5 && magnitude < 1e6 {
      chpl_putRealAs(text, value, 101, 5, false);
      const exponent = text.size - 4;
      const written = text.view();
      var end = exponent;
      while written[end - 1] == 48 do end -= 1;
      if written[end - 1] == 46 then end -= 1;
      text.remove(end, exponent);
    } else {
      chpl_putRealAs(text, value, 103, 6, false);
    }
  }

  /* Adds `.0` if the number that begins at `start` would read as an integer. */
  proc chpl_ensurePoint(ref text: chpl_buffer, start: int) {
    const written = text.view();
    for i in start..<written.size do
      if written[i] == 46 || written[i] > 57 then return;
    text.add(".0");
  }

  pragma "never inline"
  proc chpl_putReal(ref text: chpl_buffer, value: real) {
    const start = text.size;
    chpl_putShortReal(text, value);
    chpl_ensurePoint(text, start);
  }

  pragma "never inline"
  proc chpl_putComplex(ref text: chpl_buffer, re: real, im: real) {
    const isNegative = chpl_hasMinus(im);
    chpl_putReal(text, re);
    if isNegative then text.add(" - "); else text.add(" + ");
    chpl_putReal(text, if isNegative then -im else im);
    text.add("i");
  }

  /* The name of the constant at `position` of an enum. Its bytes lie in a literal. */
  pragma "never inline"
  proc chpl_enumConstantName(type t, position: int): chpl_span {
    for param i in 0..<__primitive("enum size", t) do
      if position == i then return chpl_literalView(__primitive("enum name", t, i));
    return chpl_literalView("");
  }

  /* A view of a literal, whose bytes last for the whole run. */
  inline proc chpl_literalView(literal: string): chpl_span do return literal.chpl_view();
}
