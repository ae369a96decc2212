/* The mathematical names that every program sees. `Math` has the others. */
module AutoMath {
  private use HostMath, ElementaryFunctions;

  /* Positive infinity. */
  param inf = 1.0 / 0.0;

  /* A value that is not a number. */
  param nan = 0.0 / 0.0;

  /* The magnitude of `x`. That of an `imag` or a `complex` is a `real`. */
  inline proc abs(x: integral) {
    if isUintType(x.type) then return x;
    else return if x < 0 then -x else x;
  }

  proc abs(param x: integral) param {
    if x < 0 then return -x;
    else return x;
  }

  inline proc abs(x: bool): int do return x: int;
  inline proc abs(x: real(64)): real(64) do return __primitive("compute", "abs", x);
  inline proc abs(x: real(32)): real(32) do return __primitive("compute", "abs", x);
  inline proc abs(x: imag(64)): real(64) do return abs(x: real(64));
  inline proc abs(x: imag(32)): real(32) do return abs(x: real(32));
  inline proc abs(x: complex(128)): real(64) do return hostHypot(x.re, x.im);
  inline proc abs(x: complex(64)): real(32) do return hostHypot(x.re, x.im): real(32);

  /* The least of the arguments. A NaN among them is the result. */
  inline proc min(x: numeric, y: numeric) do return leastNumber(leastType((x + y).type, x.type, y.type), x, y);
  inline proc min(param x: numeric, y: numeric) do return leastNumber((x + y).type, x, y);
  inline proc min(x: numeric, param y: numeric) do return leastNumber((x + y).type, x, y);

  proc min(param x: numeric, param y: numeric) param {
    if x != x || x < y then return x: (x + y).type;
    else return y: (x + y).type;
  }

  pragma "last resort"
  inline proc min(x, y) where !promotes(x) && !promotes(y) do return if x < y then x else y;

  inline proc min(x, y, rest...) do return min(min(x, y), (...rest));
  proc min(param x: numeric, param y: numeric, param z: numeric) param do return min(min(x, y), z);

  /* The greatest of the arguments. A NaN among them is the result. */
  inline proc max(x: numeric, y: numeric) do return greatestNumber((x + y).type, x, y);
  inline proc max(param x: numeric, y: numeric) do return greatestNumber((x + y).type, x, y);
  inline proc max(x: numeric, param y: numeric) do return greatestNumber((x + y).type, x, y);

  proc max(param x: numeric, param y: numeric) param {
    if x != x || x > y then return x: (x + y).type;
    else return y: (x + y).type;
  }

  pragma "last resort"
  inline proc max(x, y) where !promotes(x) && !promotes(y) do return if x > y then x else y;

  inline proc max(x, y, rest...) do return max(max(x, y), (...rest));
  proc max(param x: numeric, param y: numeric, param z: numeric) param do return max(max(x, y), z);

  private proc promotes(x) param {
    return isArray(x) || chpl_isLazy(x.type) || __primitive("kind", x.type) == "iterator";
  }

  private inline proc leastNumber(type t, x, y) {
    if isComplexType(t) then compilerError("min() and max() are not supported for complex values");
    else if isRealType(t) then return __primitive("compute", "min", x: t, y: t);
    else if isIntegralType(t) then return if chpl_isAtMost(x, y) then x: t else y: t;
    else return if x: t < y: t then x: t else y: t;
  }

  private inline proc greatestNumber(type t, x, y) {
    if isComplexType(t) then compilerError("min() and max() are not supported for complex values");
    else if isRealType(t) then return __primitive("compute", "max", x: t, y: t);
    else if isIntegralType(t) then return if chpl_isAtMost(x, y) then y: t else x: t;
    else return if x: t > y: t then x: t else y: t;
  }

  // Where a signed and an unsigned value meet, the least may be negative, so it is signed.
  private proc leastType(type sum, type a, type b) type {
    if isUintType(sum) && (isIntType(a) || isIntType(b)) then return int(numBits(sum));
    else return sum;
  }

  /* The square root. That of a complex number has a real part that is not negative. */
  inline proc sqrt(x: real(64)): real(64) do return __primitive("compute", "sqrt", x);
  inline proc sqrt(x: real(32)): real(32) do return __primitive("compute", "sqrt", x);
  inline proc sqrt(x: complex(128)): complex(128) do return chpl_complexSqrt(x);
  inline proc sqrt(x: complex(64)): complex(64) do return chpl_complexSqrt(x: complex(128)): complex(64);

  /* The cube root. */
  inline proc cbrt(x: real(64)): real(64) do return hostCbrt(x);
  inline proc cbrt(x: real(32)): real(32) do return cbrt(x: real(64)): real(32);

  /* The least whole number that is not below `x`. */
  inline proc ceil(x: real(64)): real(64) do return __primitive("compute", "ceil", x);
  inline proc ceil(x: real(32)): real(32) do return __primitive("compute", "ceil", x);

  /* The greatest whole number that is not above `x`. */
  inline proc floor(x: real(64)): real(64) do return __primitive("compute", "floor", x);
  inline proc floor(x: real(32)): real(32) do return __primitive("compute", "floor", x);

  /* `x` without its fraction. */
  inline proc trunc(x: real(64)): real(64) do return __primitive("compute", "trunc", x);
  inline proc trunc(x: real(32)): real(32) do return __primitive("compute", "trunc", x);

  /* The nearest whole number. Halves go away from zero. */
  inline proc round(x: real(64)): real(64) {
    const whole = trunc(x);
    return if abs(x - whole) >= 0.5 then whole + chpl_copySign(1.0, x) else whole;
  }

  inline proc round(x: real(32)): real(32) do return round(x: real(64)): real(32);

  inline proc chpl_copySign(magnitude: real, sign: real): real {
    return __primitive("compute", "copysign", magnitude, sign);
  }

  /* The remainder of the division that rounds down. Unlike that of `%`, it has the sign of `y`. */
  inline proc mod(x: integral, y: integral) {
    const remainder = x % y;
    type t = remainder.type;
    if isUintType(t) && isIntType(x.type) then return if x < 0 then y: t - 1 - (-(x + 1)): t % y: t else remainder;
    else if isUintType(t) then return remainder;
    else return if remainder != 0 && (remainder < 0) != (y < 0) then remainder + y: t else remainder;
  }

  proc mod(param x: integral, param y: integral) param {
    param remainder = x % y;
    if remainder != 0 && (remainder < 0) != (y < 0) then return remainder + y;
    else return remainder;
  }

  inline proc mod(x: real(64), y: real(64)): real(64) do return x - y * floor(x / y);
  inline proc mod(x: real(32), y: real(32)): real(32) do return x - y * floor(x / y);

  /* 1, 0 or -1, as `x` is positive, zero or negative. */
  inline proc sgn(x: integral) {
    if isUintType(x.type) then return (x != 0): uint(8);
    else return (x > 0): int(8) - (x < 0): int(8);
  }

  proc sgn(param x: integral) param do return (x > 0): int - (x < 0): int;
  inline proc sgn(x: real): int(8) do return (x > 0.0): int(8) - (x < 0.0): int(8);

  /* Whether the sign bit is set, as it is in -0.0. */
  inline proc signbit(x: real): bool do return __primitive("reinterpret", int, x) < 0;

  /* The same bits, as an unsigned integer or a real of the same width. */
  inline proc (real(64)).transmute(type t): uint(64) where t == uint(64) do return __primitive("reinterpret", t, this);
  inline proc (real(32)).transmute(type t): uint(32) where t == uint(32) do return __primitive("reinterpret", t, this);
  inline proc (uint(64)).transmute(type t): real(64) where t == real(64) do return __primitive("reinterpret", t, this);
  inline proc (uint(32)).transmute(type t): real(32) where t == real(32) do return __primitive("reinterpret", t, this);

  /* Whether `x` is not a number. */
  inline proc isNan(x: real(64)): bool do return x != x;
  inline proc isNan(x: real(32)): bool do return x != x;

  /* Whether `x` is infinite, of either sign. */
  inline proc isInf(x: real(64)): bool do return abs(x) == inf;
  inline proc isInf(x: real(32)): bool do return abs(x) == inf;

  /* Whether `x` is neither infinite nor a NaN. */
  inline proc isFinite(x: real(64)): bool do return abs(x) < inf;
  inline proc isFinite(x: real(32)): bool do return abs(x) < inf;

  /* Whether `x` and `y` differ by at most `absTol`, or by at most `relTol` times the larger magnitude. */
  inline proc isClose(x: numeric, y: numeric, relTol: real = 1e-5, absTol: real = 0.0): bool {
    if chpl_checks {
      if relTol < 0.0 then halt("Input value for relTol must be positive");
      if absTol < 0.0 then halt("Input value for absTol must be positive");
    }
    const distance = abs(x - y): real;
    return x == y || (distance < inf && distance <= max(absTol, relTol * max(abs(x): real, abs(y): real)));
  }

  /* The complex conjugate, of the same type as `x`. */
  inline proc conj(x: numeric) {
    if isComplexType(x.type) then return (x.re, -x.im): x.type;
    else if isImagType(x.type) then return -x;
    else return x;
  }

  /* The angle of `x` from the positive real axis, from -pi to pi. */
  inline proc phase(x: complex(128)): real(64) do return hostAtan2(x.im, x.re);
  inline proc phase(x: complex(64)): real(32) do return hostAtan2(x.im, x.re): real(32);

  /* The projection of `x` on the Riemann sphere, which has only one infinity. */
  inline proc riemProj(x: complex(128)): complex(128) {
    return if isInf(x.re) || isInf(x.im) then (inf, chpl_copySign(0.0, x.im)): complex(128) else x;
  }

  inline proc riemProj(x: complex(64)): complex(64) do return riemProj(x: complex(128)): complex(64);

  // `base ** exponent`, for two values of one type. The tests fold away where the exponent is a constant.
  inline proc chpl_power(base, exponent) {
    type t = base.type;
    if exponent == 2 then return base * base;
    if exponent == 1 then return base;
    if isRealType(t) {
      return realPower(base: real, exponent: real): t;
    } else {
      if exponent == 3 then return base * base * base;
      if base == 2 && exponent >= 0 && exponent < numBits(t) then return (1: t << exponent): t;
      return integerPower(base, exponent);
    }
  }

  private proc integerPower(base: integral, exponent: integral) {
    type t = base.type;
    if isIntType(t) {
      if exponent < 0 {
        if base == 0 then halt("cannot compute 0 ** ", exponent);
        if base == -1 && exponent % 2 == 0 then return 1: t;
        return if base == 1 || base == -1 then base else 0: t;
      }
    }
    var product = 1: t, square = base, rest = exponent;
    while rest != 0 {
      if (rest & 1) != 0 then product *= square;
      square *= square;
      rest >>= 1;
    }
    return product;
  }
}
