/*
  The text of tuples, records, classes and iterators.

  `isStyled` says that the value is an argument of `writef`, whose conversion the buffer then holds. It is a param so
  that a program without `writef` resolves none of the formatting code.
*/
module ChapelSerialization {
  /* Appends the text of a value of any type. */
  proc chpl_putValue(ref text: chpl_buffer, x, param isStyled: bool): void throws {
    param kind = __primitive("kind", x.type);
    if chpl_hasPlainText(x.type) {
      if isStyled then chpl_putGeneral(text, chpl_styleOf(text), chpl_operandOf(x));
      else chpl_put(text, x);
    } else if kind == "iterator" || chpl_isLazy(x.type) {
      putItems(text, x, isStyled);
    } else if kind == "tuple" {
      putTuple(text, x, isStyled);
    } else if isStyled && isArray(x) {
      if isJson(text, true) || isChapel(text, true) then putRows(text, x); else putAggregate(text, x, true);
    } else if kind == "record" || kind == "union" {
      putAggregate(text, x, isStyled);
    } else if kind == "class" {
      const instance = x.borrow();
      if instance == nil then putNil(text, isStyled);
      else putAggregate(text, instance!, isStyled);
    } else if kind == "nil" {
      putNil(text, isStyled);
    } else if kind == "address" {
      text.add("0x");
      chpl_putDigits(text, (x: int): uint, 16);
    } else if kind != "nothing" {
      compilerError("cannot write a value of type '", x.type: string, "'");
    }
  }

  private proc isJson(const ref text: chpl_buffer, param isStyled: bool): bool {
    if isStyled then return chpl_styleOf(text).notation == chpl_code("j");
    else return false;
  }

  private proc isChapel(const ref text: chpl_buffer, param isStyled: bool): bool {
    if isStyled then return chpl_styleOf(text).notation == chpl_code("h");
    else return false;
  }

  private proc putNil(ref text: chpl_buffer, param isStyled: bool): void {
    if isJson(text, isStyled) then text.add("null"); else text.add("nil");
  }

  pragma "never inline"
  private proc putItems(ref text: chpl_buffer, items, param isStyled: bool): void throws {
    var isFirst = true;
    for item in items {
      if !isFirst then text.add(" ");
      isFirst = false;
      chpl_putValue(text, item, isStyled);
    }
  }

  /* The brackets, commas and line breaks of an array that is written as nested lists, one for each dimension. */
  record chpl_rowBrackets {
    const extents;
    var passed: int;

    /* What precedes the next element. */
    proc ref next(): string {
      var ended = 0, stride = 1;
      for param d in 1..extents.size {
        stride *= extents(extents.size - d);
        if passed % stride == 0 then ended = d;
      }
      passed += 1;
      if passed == 1 then return opening(ended);
      return if ended == 0 then ", " else closing(ended) + ",\n" + opening(ended);
    }

    /* What follows the last element. */
    proc last(): string do return if passed == 0 then "[]" else closing(extents.size);

    proc opening(levels: int): string {
      var text: string;
      for depth in extents.size - levels..<extents.size do
        text += " " * depth + (if depth == extents.size - 1 then "[" else "[\n");
      return text;
    }

    proc closing(levels: int): string {
      var text = "]";
      for level in 2..levels do text += "\n" + " " * (extents.size - level) + "]";
      return text;
    }
  }

  private proc putRows(ref text: chpl_buffer, const ref array): void throws {
    if array.rank > 1 && isChapel(text, true) then
      throw new IllegalArgumentError("Cannot perform Chapel write of multidimensional array.");
    var nesting = new chpl_rowBrackets(array.chpl_extents());
    if array.isAssociative() {
      const hasKeys = isChapel(text, true);
      for (key, element) in zip(array.domain, array) {
        text.add(nesting.next());
        if hasKeys {
          chpl_putValue(text, key, true);
          text.add(" => ");
        }
        chpl_putValue(text, element, true);
      }
    } else {
      for element in array {
        text.add(nesting.next());
        chpl_putValue(text, element, true);
      }
    }
    text.add(nesting.last());
  }

  pragma "never inline"
  private proc putTuple(ref text: chpl_buffer, x, param isStyled: bool): void throws {
    const json = isJson(text, isStyled);
    if json then text.add("["); else text.add("(");
    for param i in 0..<x.size {
      if i > 0 then text.add(", ");
      chpl_putValue(text, x(i), isStyled);
    }
    if json then text.add("]");
    else if x.size == 1 then text.add(",)");
    else text.add(")");
  }

  /*
    A class's `writeThis` comes first, as it may refine a `serialize` that the class inherits from lib/. A record's
    comes last, as on an array it would be a promoted call.
  */
  pragma "never inline"
  private proc putAggregate(ref text: chpl_buffer, pragma "dynamic class" x, param isStyled: bool): void throws {
    use IOWriters;
    param kind = __primitive("kind", x.type);
    var writer: fileWriter(false, defaultSerializer, isStyled);
    var serializer: defaultSerializer;
    writer.chpl_gathering = __primitive("address of", text);
    if kind == "class" && __primitive("method resolves", x, "writeThis", writer) {
      x.writeThis(writer);
    } else if __primitive("method resolves", x, "serialize", writer, serializer) {
      x.serialize(writer, serializer);
    } else if __primitive("method resolves", x, "writeThis", writer) {
      x.writeThis(writer);
    } else if isStyled && writesOnlyPlainly(x) {
      putAggregate(text, x, false);
    } else if kind == "union" {
      chpl_writeUnion(writer, x);
    } else {
      putFields(text, x, isStyled);
    }
  }

  /* A method that spells out its writer's type does not take the writer of a `writef`. */
  private proc writesOnlyPlainly(x) param : bool {
    use IOWriters;
    var writer: fileWriter(false, defaultSerializer, false);
    var serializer: defaultSerializer;
    return __primitive("method resolves", x, "serialize", writer, serializer);
  }

  private proc putFields(ref text: chpl_buffer, x, param isStyled: bool): void throws {
    param isClass = __primitive("kind", x.type) == "class";
    const json = isJson(text, isStyled);
    const hasBraces = json || (isClass && !isChapel(text, isStyled));
    if isStyled {
      if isChapel(text, isStyled) {
        text.add("new ");
        if isClass then text.add(__primitive("class name", x)); else text.add(x.type: string);
      }
    }
    if hasBraces then text.add("{"); else text.add("(");
    var isFirst = true;
    for param i in 0..<__primitive("field count", x.type) {
      if __primitive("field", x, i).type != nothing {
        if !isFirst then text.add(", ");
        isFirst = false;
        putFieldName(text, __primitive("field name", x.type, i), json);
        chpl_putValue(text, __primitive("field", x, i), isStyled);
      }
    }
    if hasBraces then text.add("}"); else text.add(")");
  }

  private proc putFieldName(ref text: chpl_buffer, name: string, json: bool): void {
    if json then text.add("\"");
    text.add(name);
    if json then text.add("\":"); else text.add(" = ");
  }
}
