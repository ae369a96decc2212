/* Slicing one range by another. */
module RangeSlicing {
  /*
    The indices that this range and `other` share. They are in this range's order, or in the opposite one if `other`
    descends. If `other` has no alignment, it takes one from this range.
  */
  inline proc range.this(other: range(?)) {
    if idxType != other.idxType && !(isIntegralType(idxType) && isIntegralType(other.idxType)) &&
       other.bounds != boundKind.neither then
      compilerError("cannot slice a range of ", idxType: string, " by a range of ", other.idxType: string);

    type intType = chpl_indexIntType(idxType);
    param newBounds = chpl_boundKindOf(this.hasLowBound() || other.hasLowBound(),
                                       this.hasHighBound() || other.hasHighBound());
    param newStrides = chpl_strideProduct(strides, other.strides);

    var lo = chpl_low, hi = chpl_high;
    if other.hasLowBound() {
      if chpl_isAtMost(lo, other.chpl_low) then lo = other.chpl_low: intType;
    }
    if other.hasHighBound() {
      if chpl_isAtMost(other.chpl_high, hi) then hi = other.chpl_high: intType;
    }

    // A bound of another type can lie wholly outside this one.
    var isDisjoint = false;
    if intType != chpl_indexIntType(other.idxType) then
      isDisjoint = !chpl_isAtMost(other.chpl_low, max(intType)) || !chpl_isAtMost(min(intType), other.chpl_high);

    var modulus = 1, residue = 0;
    if !chpl_isUnitStride(newStrides) {
      if chpl_checks {
        if !this.isAligned() then halt("slicing of an unaligned range is not supported");
      }
      const otherResidue = if other.isAligned() then other.chpl_alignment else borrowedAlignment(this, other);
      modulus = chpl_modulus;
      residue = chpl_alignment;
      if !chpl_intersectResidues(modulus, residue, other.chpl_modulus, otherResidue) then isDisjoint = true;
    }

    if isDisjoint {
      if newBounds != boundKind.both then
        halt("could not represent range slice - it needs to be empty, but the slice type is not bounded");
      lo = 1: intType;
      hi = 0: intType;
    }
    const step = if chpl_ascends == other.chpl_ascends then modulus else -modulus;
    return new range(idxType, newBounds, newStrides, lo, hi, step, residue);
  }

  // The alignment that makes the slice start at an end of `base`, where it has that end.
  private proc borrowedAlignment(base: range(?), slicer: range(?)): int {
    const ascends = base.chpl_ascends == slicer.chpl_ascends;
    var anchor = base.chpl_alignment;
    if ascends && base.chpl_endsBelow() then anchor = base.chpl_alignedLow;
    if !ascends && base.chpl_endsAbove() then anchor = base.chpl_alignedHigh;
    return chpl_residue(anchor, slicer.chpl_modulus);
  }

  // Narrows the class of `residue` modulo `modulus` to the values that are also in the other class, by the Chinese
  // remainder theorem. Says whether there are any.
  proc chpl_intersectResidues(ref modulus: int, ref residue: int, otherModulus: int, otherResidue: int): bool {
    // Invariant: factor * modulus = divisor, and nextFactor * modulus = nextDivisor, modulo otherModulus.
    var divisor = modulus, nextDivisor = otherModulus;
    var factor = 1, nextFactor = 0;
    while nextDivisor != 0 {
      const quotient = divisor / nextDivisor;
      const newDivisor = divisor - quotient * nextDivisor, newFactor = factor - quotient * nextFactor;
      divisor = nextDivisor;
      factor = nextFactor;
      nextDivisor = newDivisor;
      nextFactor = newFactor;
    }

    const period = otherModulus / divisor, distance = otherResidue - residue;
    const meet = distance % divisor == 0;
    const steps = productModulo(chpl_residue(distance / divisor, period), chpl_residue(factor, period), period);
    if meet then residue += modulus * steps;
    modulus *= period;
    return meet;
  }

  // By doubling, because the plain product can overflow.
  private proc productModulo(a: int, b: int, modulus: int): int {
    const m = modulus: uint;
    var product: uint = 0, addend = a: uint, rest = b;
    while rest != 0 {
      if rest % 2 == 1 then product = (product + addend) % m;
      addend = (addend + addend) % m;
      rest /= 2;
    }
    return product: int;
  }
}
