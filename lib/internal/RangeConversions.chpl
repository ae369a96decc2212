/* Assignments, coercions and casts among range types, and ranges as text. */
module RangeConversions {
  private proc indicesConvert(type from, type to) param {
    return from == to || (isIntegralType(from) && isIntegralType(to) && isCoercible(from, to));
  }

  proc chpl_coerces(type from: range(?), type to: range(?)) param {
    return from.bounds == to.bounds && chpl_strideWidens(from.strides, to.strides) &&
           indicesConvert(from.idxType, to.idxType);
  }

  // Any other coercible record says whether it converts to a type, or names the one that it converts to.
  pragma "last resort"
  proc chpl_coerces(type from, type to) param {
    if __primitive("method resolves", from, "chpl_converts", to) then return from.chpl_converts(to);
    else return from.chpl_wider == to;
  }

  pragma "last resort"
  inline proc chpl_coerce(const ref x, type to) {
    if __primitive("method resolves", x, "chpl_converted", to) then return x.chpl_converted(to);
    else return x.chpl_widened();
  }

  inline proc chpl_coerce(r: range(?), type to: range(?)) {
    return new range(to.idxType, to.bounds, to.strides, r.chpl_low, r.chpl_high, r.chpl_stride, r.chpl_alignment);
  }

  inline proc chpl_checkRangeConversion(type from, type to) {
    if !chpl_coerces(from, to) then
      compilerError("cannot convert a ", from: string, " to a ", to: string, " without a cast");
  }

  /* Assigns a range with the same bounds, whose indices and stride the type of `target` can hold. */
  inline operator =(ref target: range(?), source: range(?)) {
    chpl_checkRangeConversion(source.type, target.type);
    target.chpl_low = source.chpl_low: chpl_indexIntType(target.idxType);
    target.chpl_high = source.chpl_high: chpl_indexIntType(target.idxType);
    if !chpl_isUnitStride(target.strides) {
      target.chpl_storedStride = source.chpl_stride;
      target.chpl_storedAlignment = source.chpl_alignment;
      target.chpl_storedFirst = source.chpl_first;
    }
  }

  private inline proc castBound(bound: integral, type from, type to) {
    if from == to || !(isEnumType(from) || chpl_isFiniteIndex(to)) then return bound;
    else return chpl_indexToInt(chpl_boundToIndex(from, bound): to);
  }

  /* Converts a range to the type `t`, which must allow its stride, and have no bound that it lacks. */
  inline operator :(r: range(?), type t: range(?)) {
    param needsLow = t.bounds == boundKind.both || t.bounds == boundKind.low;
    param needsHigh = t.bounds == boundKind.both || t.bounds == boundKind.high;
    if (needsLow && !r.chpl_endsBelow()) || (needsHigh && !r.chpl_endsAbove()) then
      compilerError("cannot cast range from boundKind.", r.bounds: string, " to boundKind.", t.bounds: string);
    if chpl_checks && !chpl_strideWidens(r.strides, t.strides) {
      if !chpl_strideIsOfKind(r.chpl_stride, t.strides) then
        halt("bad cast from stride ", r.chpl_stride, " to strideKind." + t.strides: string);
    }
    return new range(t.idxType, t.bounds, t.strides, castBound(r.chpl_low, r.idxType, t.idxType),
                     castBound(r.chpl_high, r.idxType, t.idxType), r.chpl_stride, r.chpl_alignment);
  }

  private proc boundsFit(r: range(?), type idxType): bool {
    if isIntegralType(idxType) then
      return (!r.hasLowBound() || chpl_valueFits(r.chpl_low, idxType)) &&
             (!r.hasHighBound() || chpl_valueFits(r.chpl_high, idxType));
    else
      return true;
  }

  /* As a cast, but throws an `IllegalArgumentError` if `t` cannot hold the stride or a bound. */
  proc range.tryCast(type t: range(?)) throws {
    if !chpl_strideIsOfKind(chpl_stride, t.strides) then
      throw new IllegalArgumentError("bad cast from stride " + chpl_stride: string + " to strideKind." +
                                     t.strides: string);
    if !boundsFit(this, t.idxType) then
      throw new IllegalArgumentError("bad cast of " + this: string + " to a range of " + t.idxType: string);
    return this: t;
  }

  /* As a cast, but halts if `t` cannot hold a bound. */
  proc range.safeCast(type t: range(?)) {
    if chpl_checks {
      if !boundsFit(this, t.idxType) then halt("bad cast of ", this, " to a range of " + t.idxType: string);
    }
    return this: t;
  }

  /* The range as it is written in a program, such as `1..10 by 2 align 0`. */
  operator :(r: range(?), type t: string): string {
    var text: chpl_buffer;
    chpl_putRange(text, r);
    return text.toText(string);
  }

  pragma "never inline"
  proc chpl_putRange(ref text: chpl_buffer, r: range(?)) {
    if r.hasLowBound() then chpl_put(text, r.lowBound);
    text.add("..");
    // The bounds of an empty range would read as a full one if its type has a single value.
    if r.bounds == boundKind.both && chpl_isFiniteIndex(r.idxType) {
      if r.chpl_high < r.chpl_low && r.lowBound == r.highBound then text.add("<");
    }
    if r.hasHighBound() then chpl_put(text, r.highBound);
    if r.strides != strideKind.one {
      if r.chpl_stride != 1 {
        text.add(" by ");
        chpl_put(text, r.chpl_stride);
      }
      if r.chpl_modulus != 1 && r.isAligned() && !r.chpl_isNaturallyAligned() {
        text.add(" align ");
        chpl_put(text, r.alignment);
      }
    }
  }

  /* Writes the range as its cast to `string` gives it. */
  proc range.serialize(writer, ref serializer) throws {
    writer.writeLiteral(this: string);
  }
}
