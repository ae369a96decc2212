/* The default format, with numbers of a chosen precision and width. */
module PrecisionSerializer {
  private use IO;

  /* A serializer for a `fileWriter`. */
  record precisionSerializer {
    /* The digits after the point of a `real`. */
    const precision = 3;
    /* The least number of characters that a number takes. */
    const padding = 1;

    /* Records, classes and collections begin as they do by default. */
    forwarding var chpl_plain: defaultSerializer;

    /* Writes `val` to `writer`. */
    proc ref serializeValue(writer, const ref val): void throws {
      type t = __primitive("static type", val);
      if isRealType(t) {
        writer.writef("%*.*dr", padding, precision, val);
      } else if isImagType(t) {
        writer.writef("%*.*dm", padding, precision, val);
      } else if isComplexType(t) {
        writer.writef("%*.*dz", padding, precision, val);
      } else if isIntegralType(t) {
        writer.writef("%*i", padding, val);
      } else if chpl_hasPlainText(t) || isRange(val) || isDomain(val) {
        writer.writeLiteral(chpl_text(val));
      } else if isTuple(val) {
        var parts = startTuple(writer, val.size);
        for element in val do parts.writeElement(element);
        parts.endTuple();
      } else if isClassType(t) {
        if val == nil then writer.writeLiteral("nil"); else writeAggregate(writer, val.borrow()!);
      } else {
        writeAggregate(writer, val);
      }
    }

    proc ref writeAggregate(writer, const ref x): void throws {
      if __primitive("method resolves", x, "serialize", writer, this) {
        x.serialize(writer, this);
      } else {
        param count = __primitive("field count", x.type);
        var parts = if isClass(x) then startClass(writer, "", count) else startRecord(writer, "", count);
        for param i in 0..<count do parts.writeField(__primitive("field name", x.type, i), __primitive("field", x, i));
        if isClass(x) then parts.endClass(); else parts.endRecord();
      }
    }
  }
}
