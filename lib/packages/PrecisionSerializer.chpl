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
        if val == nil then writer.writeLiteral("nil"); else chpl_writeAggregate(writer, this, val.borrow()!);
      } else {
        chpl_writeAggregate(writer, this, val);
      }
    }
  }
}
