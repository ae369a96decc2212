/* Mathematical constants and functions, beyond those of `AutoMath`. */
module Math {
  public use AutoMath;
  private use HostMath, ElementaryFunctions, ComplexFunctions, SpecialFunctions;

  /* The base of the natural logarithm. */
  param e = 2.718281828459045;
  /* log2(e) */
  param log2E = 1.4426950408889634;
  /* log10(e) */
  param log10E = 0.4342944819032518;
  /* log(2) */
  param ln2 = 0.6931471805599453;
  /* log(10) */
  param ln10 = 2.302585092994046;
  /* The ratio of a circle's circumference to its diameter. */
  param pi = 3.141592653589793;
  /* pi / 2 */
  param halfPi = 1.5707963267948966;
  /* pi / 4 */
  param quarterPi = 0.7853981633974483;
  /* 1 / pi */
  param reciprPi = 0.3183098861837907;
  /* 2 / pi */
  param twiceReciprPi = 0.6366197723675814;
  /* 2 / sqrt(pi) */
  param twiceReciprSqrtPi = 1.1283791670955126;
  /* sqrt(2) */
  param sqrt2 = 1.4142135623730951;
  /* 1 / sqrt(2) */
  param reciprSqrt2 = 0.7071067811865476;

  /* The sine of an angle in radians. */
  inline proc sin(x: real(64)): real(64) do return sine(x);
  inline proc sin(x: real(32)): real(32) do return sin(x: real(64)): real(32);
  inline proc sin(x: complex(128)): complex(128) do return complexSin(x);
  inline proc sin(x: complex(64)): complex(64) do return complexSin(x: complex(128)): complex(64);

  /* The cosine of an angle in radians. */
  inline proc cos(x: real(64)): real(64) do return cosine(x);
  inline proc cos(x: real(32)): real(32) do return cos(x: real(64)): real(32);
  inline proc cos(x: complex(128)): complex(128) do return complexCos(x);
  inline proc cos(x: complex(64)): complex(64) do return complexCos(x: complex(128)): complex(64);

  /* The tangent of an angle in radians. */
  inline proc tan(x: real(64)): real(64) do return hostTan(x);
  inline proc tan(x: real(32)): real(32) do return tan(x: real(64)): real(32);
  inline proc tan(x: complex(128)): complex(128) do return complexTan(x);
  inline proc tan(x: complex(64)): complex(64) do return complexTan(x: complex(128)): complex(64);

  /* The inverse sine, in radians. */
  inline proc asin(x: real(64)): real(64) do return hostAsin(x);
  inline proc asin(x: real(32)): real(32) do return asin(x: real(64)): real(32);
  inline proc asin(x: complex(128)): complex(128) do return complexAsin(x);
  inline proc asin(x: complex(64)): complex(64) do return complexAsin(x: complex(128)): complex(64);

  /* The inverse cosine, in radians. */
  inline proc acos(x: real(64)): real(64) do return hostAcos(x);
  inline proc acos(x: real(32)): real(32) do return acos(x: real(64)): real(32);
  inline proc acos(x: complex(128)): complex(128) do return complexAcos(x);
  inline proc acos(x: complex(64)): complex(64) do return complexAcos(x: complex(128)): complex(64);

  /* The inverse tangent, in radians. */
  inline proc atan(x: real(64)): real(64) do return hostAtan(x);
  inline proc atan(x: real(32)): real(32) do return atan(x: real(64)): real(32);
  inline proc atan(x: complex(128)): complex(128) do return complexAtan(x);
  inline proc atan(x: complex(64)): complex(64) do return complexAtan(x: complex(128)): complex(64);

  /* The hyperbolic sine. */
  inline proc sinh(x: real(64)): real(64) do return hostSinh(x);
  inline proc sinh(x: real(32)): real(32) do return sinh(x: real(64)): real(32);
  inline proc sinh(x: complex(128)): complex(128) do return complexSinh(x);
  inline proc sinh(x: complex(64)): complex(64) do return complexSinh(x: complex(128)): complex(64);

  /* The hyperbolic cosine. */
  inline proc cosh(x: real(64)): real(64) do return hostCosh(x);
  inline proc cosh(x: real(32)): real(32) do return cosh(x: real(64)): real(32);
  inline proc cosh(x: complex(128)): complex(128) do return complexCosh(x);
  inline proc cosh(x: complex(64)): complex(64) do return complexCosh(x: complex(128)): complex(64);

  /* The hyperbolic tangent. */
  inline proc tanh(x: real(64)): real(64) do return hostTanh(x);
  inline proc tanh(x: real(32)): real(32) do return tanh(x: real(64)): real(32);
  inline proc tanh(x: complex(128)): complex(128) do return complexTanh(x);
  inline proc tanh(x: complex(64)): complex(64) do return complexTanh(x: complex(128)): complex(64);

  /* The inverse hyperbolic sine. */
  inline proc asinh(x: real(64)): real(64) do return hostAsinh(x);
  inline proc asinh(x: real(32)): real(32) do return asinh(x: real(64)): real(32);
  inline proc asinh(x: complex(128)): complex(128) do return complexAsinh(x);
  inline proc asinh(x: complex(64)): complex(64) do return complexAsinh(x: complex(128)): complex(64);

  /* The inverse hyperbolic cosine. */
  inline proc acosh(x: real(64)): real(64) do return hostAcosh(x);
  inline proc acosh(x: real(32)): real(32) do return acosh(x: real(64)): real(32);
  inline proc acosh(x: complex(128)): complex(128) do return complexAcosh(x);
  inline proc acosh(x: complex(64)): complex(64) do return complexAcosh(x: complex(128)): complex(64);

  /* The inverse hyperbolic tangent. */
  inline proc atanh(x: real(64)): real(64) do return hostAtanh(x);
  inline proc atanh(x: real(32)): real(32) do return atanh(x: real(64)): real(32);
  inline proc atanh(x: complex(128)): complex(128) do return complexAtanh(x);
  inline proc atanh(x: complex(64)): complex(64) do return complexAtanh(x: complex(128)): complex(64);

  /* e to the power `x`. */
  inline proc exp(x: real(64)): real(64) do return exponential(x);
  inline proc exp(x: real(32)): real(32) do return exp(x: real(64)): real(32);
  inline proc exp(x: complex(128)): complex(128) do return complexExp(x);
  inline proc exp(x: complex(64)): complex(64) do return complexExp(x: complex(128)): complex(64);

  /* The natural logarithm. */
  inline proc log(x: real(64)): real(64) do return logarithm(x);
  inline proc log(x: real(32)): real(32) do return log(x: real(64)): real(32);
  inline proc log(x: complex(128)): complex(128) do return complexLog(x);
  inline proc log(x: complex(64)): complex(64) do return complexLog(x: complex(128)): complex(64);

  /* The natural logarithm. */
  inline proc ln(x: real(64)): real(64) do return logarithm(x);
  inline proc ln(x: real(32)): real(32) do return ln(x: real(64)): real(32);
  inline proc ln(x: complex(128)): complex(128) do return complexLog(x);
  inline proc ln(x: complex(64)): complex(64) do return complexLog(x: complex(128)): complex(64);

  /* 2 to the power `x`. */
  inline proc exp2(x: real(64)): real(64) do return realPower(2.0, x);
  inline proc exp2(x: real(32)): real(32) do return exp2(x: real(64)): real(32);

  /* `exp(x) - 1`, accurate near 0. */
  inline proc expm1(x: real(64)): real(64) do return hostExpm1(x);
  inline proc expm1(x: real(32)): real(32) do return expm1(x: real(64)): real(32);

  /* The logarithm to base 10. */
  inline proc log10(x: real(64)): real(64) do return hostLog10(x);
  inline proc log10(x: real(32)): real(32) do return log10(x: real(64)): real(32);

  /* `log(1 + x)`, accurate near 0. */
  inline proc log1p(x: real(64)): real(64) do return hostLog1p(x);
  inline proc log1p(x: real(32)): real(32) do return log1p(x: real(64)): real(32);

  /* The logarithm to base 2. That of an integer, which must be positive, is rounded down to an `int`. */
  inline proc log2(x: real(64)): real(64) do return hostLog2(x);
  inline proc log2(x: real(32)): real(32) do return log2(x: real(64)): real(32);

  inline proc log2(x: integral): int {
    if chpl_checks {
      if x < 1 then halt("Can't take the log() of a non-positive integer");
    }
    return 63 - __primitive("compute", "clz", x: int);
  }

  proc log2(param x: integral) param: int where x > 0 {
    if x == 1 then return 0;
    else return 1 + log2(x >> 1);
  }

  /* The nearest whole number. Halves go to the even one. */
  inline proc rint(x: real(64)): real(64) do return __primitive("compute", "nearest", x);
  inline proc rint(x: real(32)): real(32) do return __primitive("compute", "nearest", x);

  /* The same as `rint`. */
  inline proc nearbyint(x: real(64)): real(64) do return __primitive("compute", "nearest", x);
  inline proc nearbyint(x: real(32)): real(32) do return __primitive("compute", "nearest", x);

  /* The error function. */
  inline proc erf(x: real(64)): real(64) do return errorFunction(x);
  inline proc erf(x: real(32)): real(32) do return erf(x: real(64)): real(32);

  /* `1 - erf(x)`, accurate for large `x`. */
  inline proc erfc(x: real(64)): real(64) do return errorComplement(x);
  inline proc erfc(x: real(32)): real(32) do return erfc(x: real(64)): real(32);

  /* The gamma function. */
  inline proc gamma(x: real(64)): real(64) do return gammaFunction(x);
  inline proc gamma(x: real(32)): real(32) do return gamma(x: real(64)): real(32);

  /* The natural logarithm of the magnitude of `gamma(x)`. */
  inline proc lnGamma(x: real(64)): real(64) do return logGamma(x);
  inline proc lnGamma(x: real(32)): real(32) do return lnGamma(x: real(64)): real(32);

  /* The Bessel function of the first kind and order 0. */
  inline proc j0(x: real(64)): real(64) do return besselJ(0, x);
  inline proc j0(x: real(32)): real(32) do return j0(x: real(64)): real(32);

  /* The Bessel function of the first kind and order 1. */
  inline proc j1(x: real(64)): real(64) do return besselJ(1, x);
  inline proc j1(x: real(32)): real(32) do return j1(x: real(64)): real(32);

  /* The Bessel function of the second kind and order 0. */
  inline proc y0(x: real(64)): real(64) do return besselY(0, x);
  inline proc y0(x: real(32)): real(32) do return y0(x: real(64)): real(32);

  /* The Bessel function of the second kind and order 1. */
  inline proc y1(x: real(64)): real(64) do return besselY(1, x);
  inline proc y1(x: real(32)): real(32) do return y1(x: real(64)): real(32);

  /* The Bessel function of the first kind and order `n`. */
  inline proc jn(n: int, x: real(64)): real(64) do return besselJ(n, x);
  inline proc jn(n: int, x: real(32)): real(32) do return besselJ(n, x): real(32);

  /* The Bessel function of the second kind and order `n`. */
  inline proc yn(n: int, x: real(64)): real(64) do return besselY(n, x);
  inline proc yn(n: int, x: real(32)): real(32) do return besselY(n, x): real(32);

  /* The angle of the point (x, y) from the positive x axis, from -pi to pi. */
  inline proc atan2(y: real(64), x: real(64)): real(64) do return hostAtan2(y, x);
  inline proc atan2(y: real(32), x: real(32)): real(32) do return hostAtan2(y, x): real(32);

  /* `sqrt(x**2 + y**2)`, without overflow in the squares. */
  inline proc hypot(x: real(64), y: real(64)): real(64) do return hostHypot(x, y);
  inline proc hypot(x: real(32), y: real(32)): real(32) do return hostHypot(x, y): real(32);

  /* `x * y + z`. WebAssembly has no fused form, so the product is rounded too. */
  inline proc fma(x: real(64), y: real(64), z: real(64)): real(64) do return x * y + z;
  inline proc fma(x: real(32), y: real(32), z: real(32)): real(32) do return x * y + z;

  /* `x` times 2 to the power `exp`. */
  proc ldExp(x: real(64), exp: integral): real(64) {
    // The whole power can be out of range when the result is not; a third of it cannot.
    const total = max(-2200, min(exp: int, 2200)), third = total / 3;
    return x * powerOfTwo(third) * powerOfTwo(third) * powerOfTwo(total - 2 * third);
  }

  inline proc ldExp(x: real(32), exp: integral): real(32) do return ldExp(x: real(64), exp): real(32);

  private inline proc powerOfTwo(n: int): real do return __primitive("reinterpret", real, (n + 1023) << 52);

  /* The logarithm of `x` to the base `2**exp`, rounded down. */
  inline proc logBasePow2(x: integral, exp: integral): int do return log2(x) / exp: int;

  /* The quotient, rounded up. */
  inline proc divCeil(x: integral, y: integral) do return quotientCeil(x / y, x % y, y);
  inline proc divCeil(x: integral, param y: integral) do return quotientCeil(x / y, x % y, y);

  proc divCeil(param x: integral, param y: integral) param {
    if x % y != 0 && (x < 0) == (y < 0) then return x / y + 1;
    else return x / y;
  }

  private inline proc quotientCeil(truncated, remainder, divisor) {
    return if remainder != 0 && (remainder < 0) == (divisor < 0) then truncated + 1 else truncated;
  }

  /* The quotient, rounded down. */
  inline proc divFloor(x: integral, y: integral) do return quotientFloor(x / y, x % y, y);
  inline proc divFloor(x: integral, param y: integral) do return quotientFloor(x / y, x % y, y);

  proc divFloor(param x: integral, param y: integral) param {
    if x % y != 0 && (x < 0) != (y < 0) then return x / y - 1;
    else return x / y;
  }

  private inline proc quotientFloor(truncated, remainder, divisor) {
    return if remainder != 0 && (remainder < 0) != (divisor < 0) then truncated - 1 else truncated;
  }

  /* A faster `divCeil`, for positive arguments only. */
  inline proc divCeilPos(x: integral, y: integral) do return (x - 1) / y + 1;

  /* A faster `divFloor`, for positive arguments only. */
  inline proc divFloorPos(x: integral, y: integral) do return x / y;

  /* The greatest common divisor. It is not negative. */
  proc gcd(x: integral, y: integral) {
    type t = (x + y).type;
    var a = abs(x): t, b = abs(y): t;
    while b != 0 {
      const remainder = a % b;
      a = b;
      b = remainder;
    }
    return a;
  }

  /* The least common multiple. It is not negative. */
  proc lcm(x: integral, y: integral) {
    type t = (x + y).type;
    return if x == 0 || y == 0 then 0: t else abs(x): t / gcd(x, y) * abs(y): t;
  }
}
