/* The operators and methods that make one range from another. */
module RangeOperators {
  private inline proc strided(r: range(?), step: int, param strides: strideKind) {
    const stride = r.chpl_stride * step;
    var alignment = 0;
    if !chpl_isUnitStride(strides) {
      type intType = chpl_indexIntType(r.idxType);
      if !r.isAligned() then alignment = chpl_unaligned;
      else if stride > 0 && r.chpl_endsBelow() then alignment = chpl_residue(r.chpl_alignedLow: intType, stride);
      else if stride < 0 && r.chpl_endsAbove() then alignment = chpl_residue(r.chpl_alignedHigh: intType, -stride);
      else if r.chpl_modulus == 1 then alignment = chpl_unaligned;
      else alignment = r.chpl_alignment;
    }
    return new range(r.idxType, r.bounds, strides, r.chpl_low, r.chpl_high, stride, alignment);
  }

  /* Every `step`th index of `r`; from the other end if `step` is negative. */
  inline operator by(r: range(?), step: integral) {
    if chpl_checks {
      if step == 0 then halt("the step argument of the 'by' operator is zero");
      if !chpl_valueFits(step, r.strType) then
        halt("the step argument of the 'by' operator is too large and cannot be represented within the range's " +
             "stride type " + r.strType: string);
    }
    param kind = if isUintType(step.type) then strideKind.positive else strideKind.any;
    return strided(r, step: int, chpl_strideProduct(r.strides, kind));
  }

  inline operator by(r: range(?), param step: integral) {
    if step == 0 then compilerError("the step argument of the 'by' operator is zero");
    if !chpl_paramFits(step, r.strType) then
      compilerError("the step argument of the 'by' operator is too large and cannot be represented within the ",
                    "range's stride type ", r.strType: string);
    return strided(r, step: int, chpl_strideProduct(r.strides, chpl_strideKindOf(step)));
  }

  pragma "last resort"
  operator by(r: range(?), step) {
    compilerError("can't apply 'by' using step of a non-integral type ", step.type: string);
  }

  private inline proc alignedTo(r: range(?), anchor: integral) {
    return new range(r.idxType, r.bounds, r.strides, r.chpl_low, r.chpl_high, r.chpl_stride,
                     chpl_residue(anchor, r.chpl_modulus));
  }

  /* The range with the bounds and stride of `r` whose indices are a whole number of strides from `anchor`. */
  inline operator align(r: range(?), anchor) {
    if anchor.type != r.idxType && !(isIntegralType(r.idxType) && isIntegralType(anchor.type)) then
      compilerError("can't align a range with idxType ", r.idxType: string, " using a value of type ",
                    anchor.type: string);
    return alignedTo(r, chpl_indexToInt(anchor));
  }

  private inline proc checkCount(r: range(?), count: integral) {
    if !r.isAligned() then halt("count -- Cannot count off elements from a range which is ambiguously aligned.");
    if count > 0 && !r.chpl_hasStart() then halt("With a positive count, the range must have a first index.");
    if count < 0 && !r.chpl_hasStop() then halt("With a negative count, the range must have a last index.");
    if r.chpl_isFinite() {
      const wanted = (if count < 0 then -(count: int) else count: int): uint;
      if wanted > 0 && (r.chpl_isEmpty() || wanted - 1 > r.chpl_lastPosition()) then
        halt("bounded range is too small to access ", wanted, " elements");
    }
  }

  private inline proc bounded(r: range(?), low: int, high: int) {
    return new range(r.idxType, boundKind.both, r.strides, low, high, r.chpl_stride, r.chpl_alignment);
  }

  // The part of `r` that covers `length` values, upward from its low bound.
  private inline proc lowPart(r: range(?), length: int) {
    if r.idxType != int {
      if length == 0 && r.chpl_low == chpl_leastIndex(r.idxType) then return bounded(r, 1, 0);
    }
    const low = r.chpl_low: int;
    if !chpl_isUnitStride(r.strides) {
      if length != 0 && r.chpl_low <= r.chpl_high && (length - 1): uint > r.chpl_span() then
        return bounded(r, low, r.chpl_high: int);
    }
    return bounded(r, low, low + length - 1);
  }

  // The part of `r` that covers `length` values, downward from its high bound.
  private inline proc highPart(r: range(?), length: int) {
    if length == 0 && r.chpl_high == chpl_greatestIndex(r.idxType) then return bounded(r, 1, 0);
    const high = r.chpl_high: int;
    if !chpl_isUnitStride(r.strides) {
      if length != 0 && r.chpl_low <= r.chpl_high && (length - 1): uint > r.chpl_span() then
        return bounded(r, r.chpl_low: int, high);
    }
    return bounded(r, high - length + 1, high);
  }

  /* The first `count` indices of `r`, or the last `-count` if `count` is negative. */
  inline operator #(r: range(?), count: integral) {
    if !r.chpl_endsBelow() && !r.chpl_endsAbove() then
      compilerError("count operator is not defined for unbounded ranges");
    if chpl_checks then checkCount(r, count);
    const length = count: int * r.chpl_stride;
    if !r.chpl_endsAbove() then return lowPart(r, length);
    else if !r.chpl_endsBelow() then return highPart(r, -length);
    else return if length >= 0 then lowPart(r, length) else highPart(r, -length);
  }

  inline operator #(r: range(?), count: bool) do return r # (count: int);

  pragma "last resort"
  operator #(r: range(?), count) {
    compilerError("can't apply '#' to a range with idxType ", r.idxType: string, " using a count of type ",
                  count.type: string);
  }

  /* The range whose bounds and indices are `amount` greater. */
  inline proc range.translate(amount: integral) {
    var residue = chpl_alignment;
    if !chpl_isUnitStride(strides) {
      if this.isAligned() then residue = (residue + chpl_residue(amount, chpl_modulus)) % chpl_modulus;
    }
    return new range(idxType, bounds, strides, chpl_low: int + amount: int, chpl_high: int + amount: int,
                     chpl_stride, residue);
  }

  /* Adding an integer to a range, or subtracting one, translates the range. */
  inline operator +(r: range(?), amount: integral) do return r.translate(amount);
  inline operator +(amount: integral, r: range(?)) do return r.translate(amount);
  inline operator -(r: range(?), amount: integral) do return r.translate(-(amount: int));

  inline operator +=(ref r: range(?), amount: integral) {
    r = r + amount;
  }

  inline operator -=(ref r: range(?), amount: integral) {
    r = r - amount;
  }

  /* The range whose bounds are each `amount` further out, or further in if `amount` is negative. */
  inline proc range.expand(amount: integral) {
    if bounds != boundKind.both then compilerError("expand() is not supported on unbounded ranges");
    return this.chpl_withBounds(chpl_low: int - amount: int, chpl_high: int + amount: int);
  }

  /* The `amount` values just inside the high bound, or `-amount` inside the low bound. 0 gives the whole range. */
  proc range.interior(amount: integral) {
    if bounds != boundKind.both then compilerError("interior is not supported on unbounded ranges");
    const width = amount: int, lo = chpl_low: int, hi = chpl_high: int;
    if chpl_checks {
      if abs(width) > (if chpl_high < chpl_low then 0 else hi - lo + 1) then
        halt("can't compute the interior ", width, " elements of a range with size ", chpl_size);
    }
    return this.chpl_withBounds(if width > 0 then hi - width + 1 else lo, if width < 0 then lo - width - 1 else hi);
  }

  /* The `amount` values just above the high bound, or `-amount` below the low bound. 0 gives the whole range. */
  proc range.exterior(amount: integral) {
    if bounds != boundKind.both then compilerError("exterior is not supported on unbounded ranges");
    const width = amount: int, lo = chpl_low: int, hi = chpl_high: int;
    if width < 0 then return this.chpl_withBounds(lo + width, lo - 1);
    if width > 0 then return this.chpl_withBounds(hi + 1, hi + width);
    return this.chpl_withBounds(lo, hi);
  }

  /* The range with the same bounds and stride that is aligned `amount` above the first index. */
  proc range.offset(amount: integral) {
    if chpl_checks {
      if !this.hasFirst() then halt("invoking 'offset' on a range without the first index");
    }
    return alignedTo(this, chpl_alignment + chpl_residue(amount, chpl_modulus));
  }
}
