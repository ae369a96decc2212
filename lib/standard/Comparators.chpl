/*
  Orders for sorting and searching. A comparator is a record with one of these methods:

  - `key(elt)` gives a value to order by;
  - `compare(x, y)` gives a number that is negative, zero or positive, as `x` goes before, with or after `y`;
  - `keyPart(elt, i)` gives a status and part `i` of a key, from 0. Keys are ordered by their first unequal part.
*/
module Comparators {
  /* What `keyPart` says: the key has ended and goes first, it has this part, or it has ended and goes last. */
  enum keyPartStatus { pre = -1, returned = 0, post = 1 }

  /* The order of `<`. */
  pragma "stands for a value"
  record defaultComparator {
    /* -1, 0 or 1, as `x` goes before, with or after `y`. */
    inline proc compare(const x, const y): int do return if x < y then -1 else if y < x then 1 else 0;

    /* Part `i` of a number, a string, a bytes or a tuple of one type of number. */
    proc keyPart(const elt, i: int) where hasDefaultParts(elt.type) {
      if isTuple(elt) then return (statusOf(i < elt.size), orderedBits(elt(min(i, elt.size - 1))));
      else if isNumeric(elt) then return (statusOf(i == 0), orderedBits(elt));
      else return (statusOf(i < elt.numBytes), if i < elt.numBytes then elt.chpl_view()[i]: uint(8) else 0: uint(8));
    }
  }

  private proc hasDefaultParts(type t) param {
    if isHomogeneousTupleType(t) then return isIntegralType(t(0)) || isFloatType(t(0));
    else return isIntegralType(t) || isFloatType(t) || isStringType(t) || isBytesType(t);
  }

  private inline proc statusOf(hasPart: bool) do return if hasPart then keyPartStatus.returned else keyPartStatus.pre;

  // An integer that is ordered as `x` is.
  private inline proc orderedBits(x) {
    if isIntegral(x) {
      return x;
    } else {
      type word = uint(numBits(x.type));
      const bits = __primitive("reinterpret", word, x), sign = 1: word << (numBits(word) - 1);
      return if bits & sign != 0 then ~bits else bits | sign;
    }
  }

  /* The opposite of another comparator's order. */
  pragma "stands for a value"
  record reverseComparator {
    /* The comparator whose order is reversed. */
    var comparator;

    /* The opposite of the default order. */
    proc init() do this.comparator = new defaultComparator();

    proc init(in comparator) do this.comparator = comparator;

    /* Negative, zero or positive, as `x` goes before, with or after `y`. */
    inline proc compare(const x, const y) do return chpl_compare(y, x, comparator);
  }

  private proc isDefault(const ref comparator: defaultComparator) param do return true;
  private proc isDefault(const ref comparator) param do return false;

  private proc hasKey(const ref comparator, const ref x) param {
    return __primitive("method resolves", comparator, "key", x);
  }

  /* Negative, zero or positive, as `a` goes before, with or after `b`. */
  inline proc chpl_compare(const ref a, const ref b, const ref comparator) {
    if hasKey(comparator, a) then return (new defaultComparator()).compare(comparator.key(a), comparator.key(b));
    else if __primitive("method resolves", comparator, "compare", a, b) then return comparator.compare(a, b);
    else if __primitive("method resolves", comparator, "keyPart", a, 0) then return compareParts(a, b, comparator);
    else compilerError("The comparator ", comparator.type: string, " requires a 'key(a)', 'compare(a, b)', or ",
                       "'keyPart(a, i)' method for element type ", a.type: string);
  }

  /* Whether `a` goes before `b`, with one comparison where that is enough. */
  inline proc chpl_precedes(const ref a, const ref b, const ref comparator): bool {
    if hasKey(comparator, a) then return comparator.key(a) < comparator.key(b);
    else if isDefault(comparator) && (isPrimitive(a) || isTuple(a)) then return a < b;
    else if isSubtype(comparator.type, reverseComparator(?)) then return chpl_precedes(b, a, comparator.comparator);
    else return chpl_compare(a, b, comparator) < 0;
  }

  private proc compareParts(const ref a, const ref b, const ref comparator): int {
    var i = 0;
    while true {
      const (aStatus, aPart) = comparator.keyPart(a, i), (bStatus, bPart) = comparator.keyPart(b, i);
      if aStatus: int != 0 || bStatus: int != 0 then return aStatus: int - bStatus: int;
      if aPart != bPart then return if aPart < bPart then -1 else 1;
      i += 1;
    }
    return 0;
  }
}
