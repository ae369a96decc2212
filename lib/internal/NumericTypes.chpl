/* The sizes and limits of the numeric types, and checked casts among the integers. */
module NumericTypes {
  /* The number of bits in a value of the numeric type `t`. */
  proc numBits(type t) param {
    if !isNumericType(t) then compilerError("numBits is not defined for the type '", t: string, "'");
    return __primitive("width", t);
  }

  /* The number of bytes in a value of the numeric type `t`. */
  proc numBytes(type t) param do return numBits(t) / 8;

  /* The greatest finite value of the type `t`. That of a complex type has the greatest value in both parts. */
  proc max(type t) param where isBoolType(t) do return true;
  proc max(type t) param where isIntType(t) do return (0x7fffffffffffffff >> (64 - numBits(t))): t;
  proc max(type t) param where isUintType(t) do return (-1): t;

  inline proc max(type t): t where isFloatType(t) {
    if numBits(t) == 32 then return 3.4028234663852886e38: t;
    else return 1.7976931348623157e308: t;
  }

  inline proc max(type t): t where isComplexType(t) {
    const part = max(real(numBits(t) / 2));
    return (part, part): t;
  }

  /* The least finite value of the type `t`. That of a complex type has the least value in both parts. */
  proc min(type t) param where isBoolType(t) do return false;
  proc min(type t) param where isIntType(t) do return (-(max(t): int) - 1): t;
  proc min(type t) param where isUintType(t) do return 0: t;
  inline proc min(type t): t where isFloatType(t) || isComplexType(t) do return -max(t);

  // The type in which values of two integer types meet.
  proc chpl_commonIntType(type a, type b) type {
    if isIntType(a) == isIntType(b) {
      if numBits(a) >= numBits(b) then return a;
      else return b;
    } else if isUintType(a) {
      return chpl_commonIntType(b, a);
    } else {
      if numBits(a) > numBits(b) then return a;
      else return b;
    }
  }

  proc chpl_paramFits(param x: integral, type t) param {
    if isIntType(x.type) && x < 0 then return isIntType(t) && x: int >= min(t): int;
    else return x: uint <= max(t): uint;
  }

  inline proc chpl_valueFits(x: integral, type t): bool {
    if x.type == t then return true;
    else return chpl_isAtMost(min(t), x) && chpl_isAtMost(x, max(t));
  }

  /* Casts to the integer type or bool `T`. With checks on, halts if `T` cannot hold the value. */
  inline proc integral.safeCast(type T): T {
    if isBoolType(T) {
      if chpl_checks {
        if this != 0 && this != 1 then halt("casting " + this.type: string + " other than 0 or 1 to bool");
      }
    } else if !isIntegralType(T) {
      compilerError("safeCast is not defined from '", this.type: string, "' to '", T: string, "'");
    } else if chpl_checks && this.type != T {
      param prefix = "casting " + this.type: string;
      if !chpl_isAtMost(this, max(T)) then
        halt(prefix + " with a value greater than the maximum of " + T: string + " to " + T: string);
      if !chpl_isAtMost(min(T), this) {
        if isUintType(T) then halt(prefix + " less than 0 to " + T: string);
        else halt(prefix + " with a value less than the minimum of " + T: string + " to " + T: string);
      }
    }
    return this: T;
  }

  /* Casts to the integer type or bool `T`, which always holds the value. */
  inline proc bool.safeCast(type T): T do return this: T;

  /* The same bits, as the `uint` or the `real` of the same width. */
  inline proc numeric.transmute(type t): t where isRealType(this.type) && t == uint(numBits(this.type)) do
    return __primitive("reinterpret", t, this);
  inline proc integral.transmute(type t): t where isUintType(this.type) && isRealType(t) && numBits(t) == numBits(this.type) do
    return __primitive("reinterpret", t, this);

  private inline proc extremeOf(param i, type t, param isMax: bool) do return if isMax then max(t(i)) else min(t(i));

  /* The tuple of the greatest, or the least, value of each component's type. */
  inline proc max(type t: _tuple) do return __primitive("map indices", "extremeOf", t.size, t, true);
  inline proc min(type t: _tuple) do return __primitive("map indices", "extremeOf", t.size, t, false);
}
