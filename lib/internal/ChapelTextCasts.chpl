/* Casts to and from `string` and `bytes`, and the reading of configs. */
module ChapelTextCasts {
  operator :(x: bool, type t: string): string do return if x then "true" else "false";
  operator :(x: integral, type t: string): string do return chpl_text(x);
  operator :(x: real(?w), type t: string): string do return realText(x: real);
  operator :(x: imag(?w), type t: string): string do return realText(x: real) + "i";
  operator :(x: complex(?w), type t: string): string do return complexText(x.re: real, x.im: real);
  operator :(x: enum, type t: string): string do return chpl_text(x);
  operator :(x, type t: string): string where __primitive("kind", x.type) == "tuple" do return chpl_text(x);

  /* Up to Chapel 1.31, any record, union or object casts to the text that `write` gives it. */
  pragma "last resort"
  operator :(x, type t: string): string where isAggregate(x.type) && !isArray(x) do return chpl_text(x);

  private proc isAggregate(type t) param : bool {
    param kind = __primitive("kind", t);
    return (kind == "record" && !chpl_isText(t) && !chpl_isLazy(t)) || kind == "union" || kind == "class";
  }

  operator :(x: string, type t: bytes): bytes do return chpl_newText(bytes, x.chpl_view());

  operator :(x, type t: bytes): bytes where isParsed(x.type) {
    const text = x: string;
    return chpl_newText(bytes, text.chpl_view());
  }

  operator :(x: string, type t): t throws where isParsed(t) do return parseOrThrow(x.chpl_view(), t, "string");
  operator :(x: bytes, type t): t throws where isParsed(t) do return parseOrThrow(x.chpl_view(), t, "bytes");

  /* The value that `text` gives a config of type `T`. */
  proc chpl_parseConfig(text: string, type T, ref isValid: bool): T {
    if chpl_isText(T) {
      isValid = true;
      return chpl_newText(T, text.chpl_view());
    } else if isParsed(T) {
      return chpl_parseValue(text.chpl_view(), T, isValid);
    } else {
      var value: T;
      try { value = text: T; } catch { isValid = false; }
      return value;
    }
  }

  private proc isParsed(type t) param : bool do return chpl_hasPlainText(t) && !chpl_isText(t);

  /* Unlike `write`, a cast keeps six digits before the point: 100000.0, not 1e+05. */
  pragma "never inline"
  private proc realText(value: real): string {
    var text: chpl_buffer;
    chpl_putRealAs(text, value, chpl_code("g"), 6, false);
    chpl_ensurePoint(text, 0);
    return text.toText(string);
  }

  pragma "never inline"
  private proc complexText(re: real, im: real): string {
    if re != re || im != im then return "nan";
    if chpl_hasMinus(im) then return realText(re) + " - " + realText(-im) + "i";
    return realText(re) + " + " + realText(im) + "i";
  }

  pragma "never inline"
  private proc parseOrThrow(text: chpl_span, type t, source: string): t throws {
    var isValid = false;
    const value = chpl_parseValue(text, t, isValid);
    if !isValid then throw new IllegalArgumentError(badCastMessage(text, source, targetName(t)));
    return value;
  }

  private proc targetName(type t) param : string {
    param kind = __primitive("kind", t);
    if kind == "enum" then return "enum '" + (t: string) + "'";
    else if kind == "bool" then return "bool";
    else return kind + "(" + (__primitive("width", t): string) + ")";
  }

  pragma "never inline"
  private proc badCastMessage(text: chpl_span, source: string, target: string): string {
    if text.size == 0 then return "bad cast from empty " + source + " to " + target;
    return "bad cast from " + source + " '" + chpl_newText(string, text) + "' to " + target;
  }
}
