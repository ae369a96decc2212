/* The range interface of Chapel 1.30 and before. */
module OldRanges {
  /* The old form of `boundKind`. */
  enum BoundedRangeType { bounded, boundedLow, boundedHigh, boundedNone }

  // The type that `range(idxType, boundedType, stridable)` stands for.
  proc chpl_oldRangeType(type idxType = int, param boundedType = BoundedRangeType.bounded,
                         param stridable = false) type {
    return range(idxType, chpl_newBoundKind(boundedType), if stridable then strideKind.any else strideKind.one);
  }

  proc chpl_newBoundKind(param kind: boundKind) param do return kind;

  proc chpl_newBoundKind(param kind: BoundedRangeType) param {
    if kind == BoundedRangeType.bounded then return boundKind.both;
    else if kind == BoundedRangeType.boundedLow then return boundKind.low;
    else if kind == BoundedRangeType.boundedHigh then return boundKind.high;
    else return boundKind.neither;
  }

  proc chpl_oldBoundKind(param kind: boundKind) param {
    if kind == boundKind.both then return BoundedRangeType.bounded;
    else if kind == boundKind.low then return BoundedRangeType.boundedLow;
    else if kind == boundKind.high then return BoundedRangeType.boundedHigh;
    else return BoundedRangeType.boundedNone;
  }

  /* Whether the stride may be other than 1. Now `strides`. */
  proc range.stridable param do return strides != strideKind.one;
  proc type range.stridable param do return this.strides != strideKind.one;

  /* Now `bounds`. */
  proc range.boundedType param do return chpl_oldBoundKind(bounds);
  proc type range.boundedType param do return chpl_oldBoundKind(this.bounds);

  /* The integer type that represents the indices. */
  proc range.intIdxType type do return chpl_indexIntType(idxType);

  /* Now `low`. */
  inline proc range.alignedLow: idxType do return this.low;

  /* Now `high`. */
  inline proc range.alignedHigh: idxType do return this.high;

  /* Now `isAligned()`. */
  inline proc range.aligned: bool do return this.isAligned();

  /* Now `!isAligned()`. */
  inline proc range.isAmbiguous(): bool do return !this.isAligned();

  /* Whether the first index is the bound beside it. */
  inline proc range.isNaturallyAligned(): bool do return this.chpl_isNaturallyAligned();

  /* Now `bounds == boundKind.both`. */
  proc range.isBounded() param do return bounds == boundKind.both;

  /* Whether the argument is, or describes, a range with both bounds. */
  proc isBoundedRange(x) param do return false;
  proc isBoundedRange(r: range(?)) param do return r.bounds == boundKind.both;
  proc isBoundedRange(param kind: BoundedRangeType) param do return kind == BoundedRangeType.bounded;

  /* Now `contains`. */
  inline proc range.boundsCheck(idx: idxType): bool do return this.contains(idx);

  /* Whether the indices of `other` lie between this range's bounds. Its missing bounds are taken from this range. */
  proc range.boundsCheck(other: range(?)): bool {
    if !this.isAligned() || !other.isAligned() then return false;
    if other.isEmpty() then return true;
    type otherInt = chpl_indexIntType(other.idxType);
    return (!other.hasLowBound() || this.chpl_encloses(other.chpl_alignedLow: otherInt)) &&
           (!other.hasHighBound() || this.chpl_encloses(other.chpl_alignedHigh: otherInt));
  }

  /* Whether two ranges have the same type, bounds, stride and alignment. */
  proc ident(a: range(?), b: range(?)): bool {
    if a.type != b.type then return false;
    else return (!a.hasLowBound() || a.chpl_low == b.chpl_low) && (!a.hasHighBound() || a.chpl_high == b.chpl_high) &&
                a.chpl_stride == b.chpl_stride && a.chpl_alignment == b.chpl_alignment;
  }
}
