/*
  The integers that stand for the indices of a range. An integer stands for itself, and a bool or an enum constant is
  represented by its position. Sums and differences are taken in `int`, where they wrap around to the right bits for
  every index type; comparisons are made in the representing type.
*/
module RangeIndices {
  proc chpl_isIndexType(type t) param do return isIntegralType(t) || chpl_isFiniteIndex(t);

  // A range of such a type ends at the type's own first or last value, where it has no bound.
  proc chpl_isFiniteIndex(type t) param do return isBoolType(t) || isEnumType(t);

  proc chpl_finiteIndexCount(type t) param {
    if isBoolType(t) then return 2;
    else return __primitive("enum size", t);
  }

  proc chpl_indexIntType(type idxType) type {
    if isIntegralType(idxType) then return idxType;
    else if chpl_isFiniteIndex(idxType) then return int;
    else compilerError("ranges don't support '", idxType: string, "' as their idxType");
  }

  inline proc chpl_indexToInt(i) {
    if isEnumType(i.type) then return __primitive("enum order", i): int;
    else if isBoolType(i.type) then return i: int;
    else return i;
  }

  inline proc chpl_intToIndex(type idxType, i: integral): idxType {
    if isEnumType(idxType) then return __primitive("enum at", idxType, i: int);
    else if isBoolType(idxType) then return i != 0;
    else return i: idxType;
  }

  // As chpl_intToIndex, for a bound: that of an empty range can lie outside a finite type.
  inline proc chpl_boundToIndex(type idxType, i: integral): idxType {
    if chpl_isFiniteIndex(idxType) then
      return chpl_intToIndex(idxType, max(0, min(i: int, chpl_finiteIndexCount(idxType) - 1)));
    else
      return i: idxType;
  }

  // What a range stores in place of a low bound that it lacks.
  proc chpl_leastIndex(type idxType) param {
    if chpl_isFiniteIndex(idxType) then return 0;
    else return min(idxType);
  }

  // What a range stores in place of a high bound that it lacks.
  proc chpl_greatestIndex(type idxType) param {
    if chpl_isFiniteIndex(idxType) then return chpl_finiteIndexCount(idxType) - 1;
    else return max(idxType);
  }

  // The remainder from 0 to modulus - 1, for a positive modulus.
  inline proc chpl_residue(x: integral, modulus: int): int {
    if isUintType(x.type) {
      return (x: uint % modulus: uint): int;
    } else {
      const remainder = x: int % modulus;
      return if remainder < 0 then remainder + modulus else remainder;
    }
  }

  // Compares the values of two integers, whatever their signedness.
  inline proc chpl_isAtMost(a: integral, b: integral): bool {
    if isIntType(a.type) == isIntType(b.type) then return a <= b;
    else if isIntType(a.type) then return a < 0 || a: uint <= b: uint;
    else return b >= 0 && a: uint <= b: uint;
  }
}
