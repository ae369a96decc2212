/* Queries of the sequence of indices that a range stands for. */
module RangeQueries {
  // Whether no aligned value lies between the stored bounds.
  inline proc range.chpl_isEmpty(): bool {
    if chpl_isUnitStride(strides) then return chpl_high < chpl_low;
    else return chpl_high < chpl_low || this.chpl_span() < this.chpl_startGap();
  }

  inline proc range.chpl_span(): uint do return (chpl_high: int - chpl_low: int): uint;

  // The distance between the first index and the bound beside it.
  inline proc range.chpl_startGap(): uint {
    return (if chpl_ascends then chpl_first - chpl_low: int else chpl_high: int - chpl_first): uint;
  }

  // The position of the last index of a range that is not empty. Unlike the size, it always fits.
  inline proc range.chpl_lastPosition(): uint {
    if chpl_isUnitStride(strides) then return this.chpl_span();
    else return (this.chpl_span() - this.chpl_startGap()) / chpl_modulus: uint;
  }

  // The size, unchecked.
  inline proc range.chpl_size: int {
    if chpl_isUnitStride(strides) then return if chpl_high < chpl_low then 0 else chpl_high: int - chpl_low: int + 1;
    else return if this.chpl_isEmpty() then 0 else this.chpl_lastPosition(): int + 1;
  }

  inline proc range.chpl_sizeOverflows(): bool {
    if chpl_isFiniteIndex(idxType) || numBits(idxType) < 64 then return false;
    else return !this.chpl_isEmpty() && this.chpl_lastPosition() >= max(int): uint;
  }

  /* The number of indices. */
  inline proc range.size: int {
    if !this.chpl_isFinite() then compilerError("'size' is not defined on unbounded ranges");
    if chpl_checks {
      if !this.isAligned() then halt("'size' is not defined on a range with ambiguous alignment");
      if this.chpl_sizeOverflows() then halt("range.size exceeds max(int(64))");
    }
    return chpl_size;
  }

  /* The number of indices, as a `t`. */
  proc range.sizeAs(type t: integral): t {
    if !this.chpl_isFinite() then compilerError("'size' is not defined on unbounded ranges");
    if chpl_checks {
      if !this.chpl_isEmpty() && this.chpl_lastPosition() >= max(t): uint then
        halt("range.size exceeds max(" + t: string + ") for: '", this, "'");
    }
    return chpl_size: t;
  }

  /* Whether the range has no indices. */
  inline proc range.isEmpty(): bool {
    if chpl_checks {
      if !this.isAligned() then halt("isEmpty() is invoked on an ambiguously-aligned range");
    }
    if this.chpl_isFinite() then return this.chpl_isEmpty();
    else return false;
  }

  /* Whether the range has a first index. */
  inline proc range.hasFirst(): bool where !lacksEnd(this, true) do return this.isAligned() && this.chpl_hasStart() && !this.isEmpty();
  proc range.hasFirst() param where lacksEnd(this, true) do return false;

  /* Whether the range has a last index. */
  inline proc range.hasLast(): bool where !lacksEnd(this, false) do return this.isAligned() && this.chpl_hasStop() && !this.isEmpty();
  proc range.hasLast() param where lacksEnd(this, false) do return false;

  // Whether the type alone shows that a loop has no start, or no stop.
  private proc lacksEnd(r, param isStart: bool) param {
    if r.strides == strideKind.any then return !r.chpl_endsBelow() && !r.chpl_endsAbove();
    else return if chpl_isUpward(r.strides) == isStart then !r.chpl_endsBelow() else !r.chpl_endsAbove();
  }

  /* The index at which a loop over the range starts. */
  inline proc range.first: idxType {
    if chpl_checks {
      if !this.isAligned() || !this.chpl_hasStart() then halt("range has no first index");
    }
    return chpl_boundToIndex(idxType, chpl_first);
  }

  /* The index at which a loop over the range stops. */
  inline proc range.last: idxType {
    if chpl_checks {
      if !this.isAligned() || !this.chpl_hasStop() then halt("range has no last index");
    }
    return chpl_boundToIndex(idxType, chpl_last);
  }

  inline proc range.chpl_encloses(i: integral): bool {
    if bounds == boundKind.both then return chpl_isAtMost(chpl_low, i) && chpl_isAtMost(i, chpl_high);
    else if bounds == boundKind.low then return chpl_isAtMost(chpl_low, i);
    else if bounds == boundKind.high then return chpl_isAtMost(i, chpl_high);
    else return true;
  }

  inline proc range.chpl_contains(i: integral): bool {
    if chpl_isUnitStride(strides) then return this.chpl_encloses(i);
    else return this.chpl_encloses(i) && chpl_residue(i, chpl_modulus) == chpl_alignment;
  }

  /* Whether `idx` is one of the indices. */
  inline proc range.contains(idx: integral): bool where isIntegralType(idxType) do return this.chpl_contains(idx);

  inline proc range.contains(idx: idxType): bool where !isIntegralType(idxType) {
    return this.chpl_contains(chpl_indexToInt(idx));
  }

  /* Whether every index of `other` is one of the indices. */
  proc range.contains(other: range(?)): bool {
    if !this.isAligned() || !other.isAligned() then return false;
    if other.isEmpty() then return true;
    if this.chpl_endsBelow() && !other.chpl_endsBelow() then return false;
    if this.chpl_endsAbove() && !other.chpl_endsAbove() then return false;

    type otherInt = chpl_indexIntType(other.idxType);
    if other.chpl_endsBelow() && !this.chpl_encloses(other.chpl_alignedLow: otherInt) then return false;
    if other.chpl_endsAbove() && !this.chpl_encloses(other.chpl_alignedHigh: otherInt) then return false;
    if other.chpl_isFinite() && other.chpl_lastPosition() == 0 then
      return this.chpl_contains(other.chpl_first: otherInt);
    return other.chpl_modulus % chpl_modulus == 0 && other.chpl_alignment % chpl_modulus == chpl_alignment;
  }

  // The position of a value that is known to be an index.
  inline proc range.chpl_positionOf(i: integral): int {
    if strides == strideKind.one then return i: int - chpl_first;
    else if strides == strideKind.negOne then return chpl_first - i: int;
    else return (i: int - chpl_first) / chpl_stride;
  }

  /* The position of `ind` among the indices, counted from 0, or -1 if it is not one of them. */
  inline proc range.indexOrder(ind: idxType): int {
    if chpl_checks {
      if !this.isAligned() then halt("indexOrder -- Undefined on a range with ambiguous alignment.");
      if !this.chpl_hasStart() then halt("indexOrder -- Undefined on a range with no first index.");
    }
    const i = chpl_indexToInt(ind);
    return if this.chpl_contains(i) then this.chpl_positionOf(i) else -1;
  }

  /* The index at position `ord`, counted from 0. */
  inline proc range.orderToIndex(ord: integral): idxType {
    if chpl_checks {
      if !this.isAligned() then halt("invoking orderToIndex on a range that is ambiguously aligned");
      if !this.hasFirst() then halt("invoking orderToIndex on a range that has no first index");
      if ord < 0 then halt("invoking orderToIndex on a negative integer: ", ord);
      if this.chpl_isFinite() && ord: uint > this.chpl_lastPosition() then
        halt("invoking orderToIndex on an integer ", ord, " that is larger than the range's number of indices ",
             chpl_size);
    }
    return this.chpl_indexAt(ord: int);
  }

  inline proc range.chpl_indexAt(position: int): idxType {
    if strides == strideKind.one then return chpl_intToIndex(idxType, chpl_first + position);
    else if strides == strideKind.negOne then return chpl_intToIndex(idxType, chpl_first - position);
    else return chpl_intToIndex(idxType, chpl_first + position * chpl_stride);
  }

  /* Ranges are equal if they have the same indices in the same order. Unaligned ones must be identical. */
  operator ==(a: range(?), b: range(?)): bool {
    if a.chpl_endsBelow() != b.chpl_endsBelow() || a.chpl_endsAbove() != b.chpl_endsAbove() {
      return false;
    } else {
      if a.isAligned() != b.isAligned() then return false;
      if a.chpl_isFinite() && a.isAligned() {
        if a.chpl_isEmpty() || b.chpl_isEmpty() then return a.chpl_isEmpty() && b.chpl_isEmpty();
        if a.chpl_first != b.chpl_first || a.chpl_lastPosition() != b.chpl_lastPosition() then return false;
        return a.chpl_lastPosition() == 0 || a.chpl_stride == b.chpl_stride;
      }
      if a.chpl_stride != b.chpl_stride || a.chpl_alignment != b.chpl_alignment then return false;
      if a.chpl_endsBelow() && a.chpl_alignedLow != b.chpl_alignedLow then return false;
      return !a.chpl_endsAbove() || a.chpl_alignedHigh == b.chpl_alignedHigh;
    }
  }

  /* The opposite of `==`. */
  inline operator !=(a: range(?), b: range(?)): bool do return !(a == b);

  /* A hash code, the same for equal ranges. */
  proc range.hash(): uint {
    if this.chpl_isFinite() then return if this.chpl_isEmpty() then 0: uint else chpl_hash((chpl_first, chpl_last));
    else return chpl_hash((chpl_stride, chpl_alignment));
  }
}
