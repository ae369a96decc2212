/* The type `range`, its literals, and the queries of its bounds, stride and alignment. */
module ChapelRange {
  /* A regular sequence of integers, bools or enum constants. The default value is the empty range `1..0`. */
  pragma "plain data"
  pragma "promotes"
  pragma "coercible"
  record range {
    /* The type of the indices. */
    type idxType = int;
    /* Which bounds the range has. */
    param bounds = boundKind.both;
    /* Which strides the range may have. */
    param strides = strideKind.one;

    // A missing bound is stored as the extreme value of the index type.
    var chpl_low: chpl_indexIntType(idxType);
    var chpl_high: chpl_indexIntType(idxType);
    var chpl_storedStride: chpl_strideFieldType(strides);
    // From 0 to |stride| - 1, or chpl_unaligned.
    var chpl_storedAlignment: chpl_strideFieldType(strides);
    // The other fields determine it. It is kept so that finding an item takes no division.
    var chpl_storedFirst: chpl_strideFieldType(strides);

    /* Makes the default value of a range type. */
    inline proc init(type idxType = int, param bounds = boundKind.both, param strides = strideKind.one) {
      param isWhole = bounds != boundKind.both && chpl_isFiniteIndex(idxType);
      param lo = if isWhole then 0 else 1;
      param hi = if isWhole then chpl_greatestIndex(idxType) else 0;
      this.init(idxType, bounds, strides, lo, hi, if chpl_isDownward(strides) then -1 else 1, 0);
    }

    // The arguments that the type has no room for are ignored.
    inline proc init(type idxType, param bounds: boundKind, param strides: strideKind,
                     givenLow: integral, givenHigh: integral, step: int, residue: int) {
      type intType = chpl_indexIntType(idxType);
      param hasLow = bounds == boundKind.both || bounds == boundKind.low;
      param hasHigh = bounds == boundKind.both || bounds == boundKind.high;
      const lo = if hasLow then givenLow: intType else chpl_leastIndex(idxType): intType;
      const hi = if hasHigh then givenHigh: intType else chpl_greatestIndex(idxType): intType;
      this.idxType = idxType;
      this.bounds = bounds;
      this.strides = strides;
      this.chpl_low = lo;
      this.chpl_high = hi;
      this.chpl_storedStride = chpl_strideField(strides, step);
      this.chpl_storedAlignment = chpl_strideField(strides, if step == 1 || step == -1 then 0 else residue);
      this.chpl_storedFirst = chpl_firstField(strides, lo, hi, step, residue);
    }

    /* Initializes a range from one with the same bounds, whose indices and stride its type can hold. */
    inline proc init=(other: range(?)) {
      chpl_checkRangeConversion(other.type, this.type);
      this.idxType = this.type.idxType;
      this.bounds = this.type.bounds;
      this.strides = this.type.strides;
      this.chpl_low = other.chpl_low: chpl_indexIntType(this.type.idxType);
      this.chpl_high = other.chpl_high: chpl_indexIntType(this.type.idxType);
      this.chpl_storedStride = chpl_strideField(this.type.strides, other.chpl_stride);
      this.chpl_storedAlignment = chpl_strideField(this.type.strides, other.chpl_alignment);
      this.chpl_storedFirst = chpl_strideField(this.type.strides, other.chpl_first);
    }
  }

  param chpl_unaligned = -1;

  proc chpl_strideFieldType(param strides: strideKind) type {
    if chpl_isUnitStride(strides) then return nothing;
    else return int;
  }

  inline proc chpl_strideField(param strides: strideKind, value: int) {
    if chpl_isUnitStride(strides) then return none;
    else return value;
  }

  inline proc chpl_firstField(param strides: strideKind, low, high, stride: int, alignment: int) {
    if chpl_isUnitStride(strides) then return none;
    else return if stride > 0 then low: int + chpl_gapUp(low, stride, alignment)
                else high: int - chpl_gapDown(high, -stride, alignment);
  }

  // The distance from `bound` up to the nearest aligned value.
  inline proc chpl_gapUp(bound: integral, modulus: int, alignment: int): int {
    const gap = alignment - chpl_residue(bound, modulus);
    return if gap < 0 then gap + modulus else gap;
  }

  // The distance from `bound` down to the nearest aligned value.
  inline proc chpl_gapDown(bound: integral, modulus: int, alignment: int): int {
    const gap = chpl_residue(bound, modulus) - alignment;
    return if gap < 0 then gap + modulus else gap;
  }

  //
  // Literals
  //

  private inline proc unitRange(type idxType, param bounds: boundKind, low, high) {
    return new range(idxType, bounds, strideKind.one, chpl_indexToInt(low), chpl_indexToInt(high), 1, 0);
  }

  private proc commonIndexType(type lowType, type highType) type {
    if lowType == highType && chpl_isIndexType(lowType) then return lowType;
    else if isBoolType(lowType) && isIntegralType(highType) then return highType;
    else if isIntegralType(lowType) && isBoolType(highType) then return lowType;
    else if isIntegralType(lowType) && isIntegralType(highType) then return chpl_commonIntType(lowType, highType);
    else if isEnumType(lowType) && isEnumType(highType) then
      compilerError("ranges of enums must use a single enum type");
    else
      compilerError("Ranges defined using bounds of type '", lowType: string, "..", highType: string,
                    "' are not currently supported");
  }

  // A param bound takes the type of the other bound, if that can hold it.
  private proc indexTypeWithParam(param bound, type otherType) type {
    if bound.type == int && isIntegralType(otherType) && chpl_paramFits(bound, otherType) then return otherType;
    else return commonIndexType(bound.type, otherType);
  }

  private proc indexTypeOfParams(param low, param high) type {
    if low.type == int then return indexTypeWithParam(low, high.type);
    else if high.type == int then return indexTypeWithParam(high, low.type);
    else return commonIndexType(low.type, high.type);
  }

  inline proc chpl_range(low, high) {
    return unitRange(commonIndexType(low.type, high.type), boundKind.both, low, high);
  }

  inline proc chpl_range(param low, high) {
    return unitRange(indexTypeWithParam(low, high.type), boundKind.both, low, high);
  }

  inline proc chpl_range(low, param high) {
    return unitRange(indexTypeWithParam(high, low.type), boundKind.both, low, high);
  }

  inline proc chpl_range(param low, param high) {
    return unitRange(indexTypeOfParams(low, high), boundKind.both, low, high);
  }

  inline proc chpl_range() do return unitRange(int, boundKind.neither, 0, 0);

  inline proc chpl_rangeFrom(low) do return unitRange(commonIndexType(low.type, low.type), boundKind.low, low, 0);

  inline proc chpl_rangeTo(high) do return unitRange(commonIndexType(high.type, high.type), boundKind.high, 0, high);

  private inline proc withoutHighBound(r: range(?)) {
    // Nothing lies below the least index. That of `int` is too rare a bound to be worth a test in every loop.
    if r.idxType != int {
      if r.chpl_high == chpl_leastIndex(r.idxType) then return r.chpl_withBounds(1, 0);
    }
    return r.chpl_withBounds(r.chpl_low, r.chpl_high: int - 1);
  }

  inline proc chpl_openRange(low, high) do return withoutHighBound(chpl_range(low, high));
  inline proc chpl_openRange(param low, high) do return withoutHighBound(chpl_range(low, high));
  inline proc chpl_openRange(low, param high) do return withoutHighBound(chpl_range(low, high));
  inline proc chpl_openRange(param low, param high) do return withoutHighBound(chpl_range(low, high));

  inline proc chpl_openRangeTo(high) {
    const closed = chpl_rangeTo(high);
    return closed.chpl_withBounds(0, closed.chpl_high: int - 1);
  }

  //
  // The representation
  //

  inline proc range.chpl_withBounds(lo: integral, hi: integral) {
    return new range(idxType, bounds, strides, lo, hi, chpl_stride, chpl_alignment);
  }

  inline proc range.chpl_stride: int {
    if strides == strideKind.one then return 1;
    else if strides == strideKind.negOne then return -1;
    else return chpl_storedStride;
  }

  // The magnitude of the stride.
  inline proc range.chpl_modulus: int {
    return if chpl_ascends then chpl_stride else -chpl_stride;
  }

  inline proc range.chpl_alignment: int {
    if chpl_isUnitStride(strides) then return 0;
    else return chpl_storedAlignment;
  }

  inline proc range.chpl_ascends: bool {
    if strides == strideKind.any then return chpl_storedStride > 0;
    else return chpl_isUpward(strides);
  }

  inline proc range.chpl_alignedLow: int {
    if chpl_isUnitStride(strides) then return chpl_low: int;
    else return chpl_low: int + chpl_gapUp(chpl_low, chpl_modulus, chpl_alignment);
  }

  inline proc range.chpl_alignedHigh: int {
    if chpl_isUnitStride(strides) then return chpl_high: int;
    else return chpl_high: int - chpl_gapDown(chpl_high, chpl_modulus, chpl_alignment);
  }

  inline proc range.chpl_first: int {
    if strides == strideKind.one then return chpl_low: int;
    else if strides == strideKind.negOne then return chpl_high: int;
    else return chpl_storedFirst;
  }

  inline proc range.chpl_last: int {
    return if chpl_ascends then chpl_alignedHigh else chpl_alignedLow;
  }

  // Whether the indices end on that side, at a bound or with their type.
  proc range.chpl_endsBelow() param do return this.hasLowBound() || chpl_isFiniteIndex(idxType);
  proc range.chpl_endsAbove() param do return this.hasHighBound() || chpl_isFiniteIndex(idxType);
  proc range.chpl_isFinite() param do return this.chpl_endsBelow() && this.chpl_endsAbove();

  // Whether the indices end on the side where a loop starts, and on the side where it stops.
  inline proc range.chpl_hasStart(): bool {
    return if chpl_ascends then this.chpl_endsBelow() else this.chpl_endsAbove();
  }

  inline proc range.chpl_hasStop(): bool {
    return if chpl_ascends then this.chpl_endsAbove() else this.chpl_endsBelow();
  }

  // Whether `by` alone gives this alignment.
  proc range.chpl_isNaturallyAligned(): bool {
    if !this.isAligned() || !this.chpl_hasStart() then return false;
    return chpl_first == (if chpl_ascends then chpl_low: int else chpl_high: int);
  }

  //
  // Bounds, stride and alignment
  //

  /* Whether the range has a low bound. */
  proc range.hasLowBound() param do return bounds == boundKind.both || bounds == boundKind.low;

  /* Whether the range has a high bound. */
  proc range.hasHighBound() param do return bounds == boundKind.both || bounds == boundKind.high;

  /* The low bound as it was given, whether or not it is an index. */
  inline proc range.lowBound: idxType {
    if !this.hasLowBound() then compilerError("can't query the low bound of a range without one");
    return chpl_boundToIndex(idxType, chpl_low);
  }

  /* The high bound as it was given, whether or not it is an index. */
  inline proc range.highBound: idxType {
    if !this.hasHighBound() then compilerError("can't query the high bound of a range without one");
    return chpl_boundToIndex(idxType, chpl_high);
  }

  inline proc range.chpl_checkAligned() {
    if chpl_checks && !chpl_isUnitStride(strides) then
      if !this.isAligned() then halt("Can't query the aligned bounds of an ambiguously aligned range");
  }

  /* The least aligned value that is not below the low bound. */
  inline proc range.low: idxType {
    if !this.hasLowBound() then compilerError("can't query the low bound of a range without one");
    this.chpl_checkAligned();
    return chpl_boundToIndex(idxType, chpl_alignedLow);
  }

  /* The greatest aligned value that is not above the high bound. */
  inline proc range.high: idxType {
    if !this.hasHighBound() then compilerError("can't query the high bound of a range without one");
    this.chpl_checkAligned();
    return chpl_boundToIndex(idxType, chpl_alignedHigh);
  }

  /* The type of the stride: the signed integer as wide as the indices. */
  proc range.strType type do return int(numBits(chpl_indexIntType(idxType)));

  /* The distance from each index to the next. It is a param if the range's type fixes it. */
  proc range.stride param where chpl_isUnitStride(strides) {
    return (if strides == strideKind.one then 1 else -1): int(numBits(chpl_indexIntType(idxType)));
  }

  inline proc range.stride where !chpl_isUnitStride(strides) {
    return chpl_storedStride: int(numBits(chpl_indexIntType(idxType)));
  }

  /* The remainder that every index leaves when it is divided by the stride's magnitude. */
  inline proc range.alignment: idxType {
    return chpl_boundToIndex(idxType, if this.isAligned() then chpl_alignment else 0);
  }

  /* Whether the alignment is defined. That of `..10 by 2`, say, is not. */
  proc range.isAligned() param where chpl_isUnitStride(strides) do return true;

  inline proc range.isAligned(): bool where !chpl_isUnitStride(strides) {
    return chpl_storedAlignment != chpl_unaligned;
  }

  /* Whether the stride is positive. It is a param if the range's type fixes the sign. */
  proc range.hasPositiveStride() param where strides != strideKind.any do return chpl_isUpward(strides);
  inline proc range.hasPositiveStride(): bool where strides == strideKind.any do return chpl_storedStride > 0;

  /* Whether the stride is negative. It is a param if the range's type fixes the sign. */
  proc range.hasNegativeStride() param where strides != strideKind.any do return chpl_isDownward(strides);
  inline proc range.hasNegativeStride(): bool where strides == strideKind.any do return chpl_storedStride < 0;

  /* Whether the range's type fixes the stride at 1. */
  proc range.hasUnitStride() param do return strides == strideKind.one;

  /* Whether the range's type fixes the stride at 1 or at -1. */
  proc range.hasPosNegUnitStride() param do return chpl_isUnitStride(strides);

  /* Whether `t` is a range type. */
  proc isRangeType(type t) param do return isRangeFamily(t);

  /* Whether `x` is a range. */
  proc isRangeValue(x) param do return isRangeFamily(x.type);

  /* Whether the argument is a range or a range type. */
  proc isRange(type t) param do return isRangeFamily(t);
  proc isRange(x) param do return isRangeFamily(x.type);

  private proc isRangeFamily(type t: range(?)) param do return true;
  private proc isRangeFamily(type t) param do return false;
}
