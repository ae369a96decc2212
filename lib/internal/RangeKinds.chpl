/* What the type of a range says about its bounds and its stride. */
module RangeKinds {
  /* Which bounds a range has. */
  enum boundKind { both, low, high, neither }

  /* Which strides a range may have. */
  enum strideKind { one, negOne, positive, negative, any }

  /* Whether the stride is known to be 1. */
  proc param strideKind.isOne() param do return this == strideKind.one;

  /* Whether the stride is known to be -1. */
  proc param strideKind.isNegOne() param do return this == strideKind.negOne;

  /* Whether the stride is known to be 1, or known to be -1. */
  proc param strideKind.isPosNegOne() param do return chpl_isUnitStride(this);

  /* Whether the stride is known to be positive. */
  proc param strideKind.isPositive() param do return chpl_isUpward(this);

  /* Whether the stride is known to be negative. */
  proc param strideKind.isNegative() param do return chpl_isDownward(this);

  /* Whether nothing is known about the stride. */
  proc param strideKind.isAny() param do return this == strideKind.any;

  proc chpl_isUnitStride(param kind: strideKind) param do return kind == strideKind.one || kind == strideKind.negOne;

  proc chpl_isUpward(param kind: strideKind) param do return kind == strideKind.one || kind == strideKind.positive;

  proc chpl_isDownward(param kind: strideKind) param {
    return kind == strideKind.negOne || kind == strideKind.negative;
  }

  // The kind of the product of two strides.
  proc chpl_strideProduct(param a: strideKind, param b: strideKind) param {
    if a == strideKind.any || b == strideKind.any then return strideKind.any;
    else if chpl_isUnitStride(a) && chpl_isUnitStride(b) {
      if a == b then return strideKind.one;
      else return strideKind.negOne;
    } else if chpl_isUpward(a) == chpl_isUpward(b) then return strideKind.positive;
    else return strideKind.negative;
  }

  // The narrowest kind that allows the strides of both.
  proc chpl_strideUnion(param a: strideKind, param b: strideKind) param {
    if a == b then return a;
    else if chpl_isUpward(a) && chpl_isUpward(b) then return strideKind.positive;
    else if chpl_isDownward(a) && chpl_isDownward(b) then return strideKind.negative;
    else return strideKind.any;
  }

  // Whether every stride of the kind `from` is also of the kind `to`.
  proc chpl_strideWidens(param from: strideKind, param to: strideKind) param {
    return chpl_strideUnion(from, to) == to;
  }

  proc chpl_strideKindOf(param stride: integral) param {
    if stride == 1 then return strideKind.one;
    else if stride > 0 then return strideKind.positive;
    else if stride == -1 then return strideKind.negOne;
    else return strideKind.negative;
  }

  inline proc chpl_strideIsOfKind(stride: int, param kind: strideKind): bool {
    if kind == strideKind.one then return stride == 1;
    else if kind == strideKind.negOne then return stride == -1;
    else if kind == strideKind.positive then return stride > 0;
    else if kind == strideKind.negative then return stride < 0;
    else return true;
  }

  proc chpl_boundKindOf(param hasLow: bool, param hasHigh: bool) param {
    if hasLow && hasHigh then return boundKind.both;
    else if hasLow then return boundKind.low;
    else if hasHigh then return boundKind.high;
    else return boundKind.neither;
  }
}
