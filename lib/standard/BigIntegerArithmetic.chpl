/* Sums, products, quotients and powers of `bigint` that write into a result. */
module BigIntegerArithmetic {
  private use BigIntegerCore;
  private import BigInteger.{bigint, roundingMode};

  /* `result = x + y`. */
  proc add(ref result: bigint, const ref x, const ref y) where isWhole(x) && isWhole(y) {
    setSum(result, operand(x), operand(y));
  }

  /* `result = x - y`. */
  proc sub(ref result: bigint, const ref x, const ref y) where isWhole(x) && isWhole(y) {
    setSum(result, operand(x), operand(y), subtracts = true);
  }

  /* `result = x * y`. */
  proc mul(ref result: bigint, const ref x, const ref y) where isWhole(x) && isWhole(y) {
    setProduct(result, operand(x), operand(y));
  }

  /* `result += x * y`. */
  proc addMul(ref result: bigint, const ref x: bigint, const ref y) where isWhole(y) {
    accumulate(result, operand(x), operand(y), subtracts = false);
  }

  /* `result -= x * y`. */
  proc subMul(ref result: bigint, const ref x: bigint, const ref y) where isWhole(y) {
    accumulate(result, operand(x), operand(y), subtracts = true);
  }

  /* `result = -x`. */
  proc neg(ref result: bigint, const ref x: bigint) {
    assign(result, x);
    setSign(result, !result.chpl_isNegative);
  }

  /* Sets `result` to the magnitude of `x`. */
  proc abs(ref result: bigint, const ref x: bigint) {
    assign(result, x);
    setSign(result, false);
  }

  /* Sets `result` to the rounded quotient. Like every division, it halts if `denom` is 0. */
  proc div(ref result: bigint, const ref numer, const ref denom, param rounding = roundingMode.zero)
      where isWhole(numer) && isWhole(denom) {
    var unused: bigint;
    divide(result, unused, operand(numer), operand(denom), rounding, wantsRemainder = false);
  }

  /* Sets `result` to what the rounded quotient leaves. */
  proc rem(ref result: bigint, const ref numer, const ref denom, param rounding = roundingMode.zero)
      where isWhole(numer) && isWhole(denom) {
    var unused: bigint;
    divide(unused, result, operand(numer), operand(denom), rounding);
  }

  /* Sets `result` to the rounded quotient, and `remain` to what it leaves. */
  proc divRem(ref result: bigint, ref remain: bigint, const ref numer: bigint, const ref denom,
              param rounding = roundingMode.zero) where isWhole(denom) {
    divide(result, remain, operand(numer), operand(denom), rounding);
  }

  /* Sets `result` to the quotient, for a `denom` that is known to divide `numer`. */
  proc divExact(ref result: bigint, const ref numer: bigint, const ref denom) where isWhole(denom) {
    div(result, numer, denom);
  }

  /* Sets `result` to the remainder that has the sign of `y`. */
  proc mod(ref result: bigint, const ref x: bigint, const ref y: bigint) do rem(result, x, y, roundingMode.down);

  /* Sets `result` to the remainder that has the sign of `y`, and gives it too. */
  proc mod(ref result: bigint, const ref x: bigint, y: integral): int {
    rem(result, x, y, roundingMode.down);
    return result: int;
  }

  /* Whether it is a multiple of `x`. Only 0 is a multiple of 0. */
  proc bigint.isDivisible(const ref x): bool where isWhole(x) do return if x == 0 then this == 0 else this % x == 0;

  /* Whether it is a multiple of `2 ** exp`. */
  proc bigint.isDivisibleBy2Pow(exp: integral): bool do return trailingZeros(this) >= countOf(exp, "the exponent");

  /* Whether it differs from `x` by a multiple of `mod`. */
  proc bigint.isCongruent(const ref x, const ref mod): bool where isWhole(x) && isWhole(mod) {
    return (this - x).isDivisible(mod);
  }

  /* Whether it differs from `x` by a multiple of `2 ** modExp`. */
  proc bigint.isCongruentBy2Pow(const ref x, modExp: integral): bool where isWhole(x) {
    return (this - x).isDivisibleBy2Pow(modExp);
  }

  /* `result = base ** exp`. A negative power is rounded toward 0. Halts if no memory could hold the result. */
  proc pow(ref result: bigint, const ref base, const ref exp) where isWhole(base) && isWhole(exp) {
    var power = raised(operand(base), operand(exp));
    exchange(result, power);
  }

  pragma "never inline"
  private proc raised(const ref base: bigint, const ref exp: bigint): bigint {
    if exp == 0 then return new bigint(1);
    if exp < 0 && base == 0 then halt("Attempt to divide by zero");
    if base.cmpabs(1) <= 0 then return if exp.isOdd() then +base else base * base;
    if exp < 0 then return new bigint();
    if exp * (bitLength(base) - 1) > 1 << 37 then halt("Exponent too large to compute result.");
    // The factors of 2 become one shift.
    const times = exp: int, twos = trailingZeros(base), odd = base >> twos;
    var power = odd;
    for bit in 0..<bitLength(exp) - 1 by -1 {
      power *= power;
      if (times >> bit) & 1 == 1 then power *= odd;
    }
    power <<= twos * times;
    return power;
  }
}
