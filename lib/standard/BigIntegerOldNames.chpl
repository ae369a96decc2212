/*
  The spellings of `BigInteger` in Chapel 1.28 to 1.31, where a result was the receiver of a method.

  They are not in compat/, since every call of a method named `add` or `sub` would then load `BigInteger`.
*/
module BigIntegerOldNames {
  private import BigInteger as Big;
  private import BigInteger.{bigint, roundingMode};
  private import BigIntegerText.digitsOf;

  /* Now `roundingMode`. */
  type round = roundingMode;

  /* Chose whether `invert` throws, which it now always does. */
  config param InvertReturnInt = false;

  /* Each is now a procedure whose first formal is the result. */
  proc ref bigint.add(a, b) do Big.add(this, a, b);
  proc ref bigint.sub(a, b) do Big.sub(this, a, b);
  proc ref bigint.mul(a, b) do Big.mul(this, a, b);
  proc ref bigint.addmul(a, b) do Big.addMul(this, a, b);
  proc ref bigint.submul(a, b) do Big.subMul(this, a, b);
  proc ref bigint.and(a, b) do Big.and(this, a, b);
  proc ref bigint.ior(a, b) do Big.or(this, a, b);
  proc ref bigint.xor(a, b) do Big.xor(this, a, b);
  proc ref bigint.lcm(a, b) do Big.lcm(this, a, b);
  proc ref bigint.gcd(a, b) do Big.gcd(this, a, b);
  proc ref bigint.neg(a) do Big.neg(this, a);
  proc ref bigint.abs(a) do Big.abs(this, a);
  proc ref bigint.com(a) do Big.com(this, a);
  proc ref bigint.sqrt(a) do Big.sqrt(this, a);
  proc ref bigint.fac(a) do Big.fac(this, a);
  proc ref bigint.nextprime(a) do Big.nextPrime(this, a);
  proc ref bigint.mul_2exp(a, b) do Big.mul2Exp(this, a, b);
  proc ref bigint.mod(a, b) do return Big.mod(this, a, b);
  proc ref bigint.gcd(a, b, ref s: bigint, ref t: bigint) do Big.gcd(this, a, b, s, t);
  proc ref bigint.invert(a, b) throws do Big.invert(this, a, b);
  proc ref bigint.divexact(numer, denom) do Big.divExact(this, numer, denom);
  proc ref bigint.divQ(numer, denom, param rounding = roundingMode.zero) do Big.div(this, numer, denom, rounding);
  proc ref bigint.divR(numer, denom, param rounding = roundingMode.zero) do Big.rem(this, numer, denom, rounding);
  proc ref bigint.divQR(ref remain: bigint, numer, denom, param rounding = roundingMode.zero) {
    Big.divRem(this, remain, numer, denom, rounding);
  }
  proc ref bigint.divQ2Exp(numer, exp, param rounding = roundingMode.zero) do Big.div2Exp(this, numer, exp, rounding);
  proc ref bigint.divR2Exp(numer, exp, param rounding = roundingMode.zero) do Big.rem2Exp(this, numer, exp, rounding);
  proc ref bigint.pow(base, exp) do Big.pow(this, base, exp);
  proc ref bigint.powMod(base, exp, mod) do Big.powMod(this, base, exp, mod);
  proc ref bigint.root(a, n) do return Big.root(this, a, n);
  proc ref bigint.rootrem(ref rem: bigint, u, n) do Big.rootRem(this, rem, u, n);
  proc ref bigint.sqrtrem(ref rem: bigint, a) do Big.sqrtRem(this, rem, a);
  proc ref bigint.removeFactor(x, fac) do return Big.removeFactor(this, x, fac);
  proc ref bigint.bin(n, k) do Big.bin(this, n, k);
  proc ref bigint.fib(n) do Big.fib(this, n);
  proc ref bigint.fib2(ref fnsub1: bigint, n) do Big.fib2(this, fnsub1, n);
  proc ref bigint.lucnum(n) do Big.lucNum(this, n);
  proc ref bigint.lucnum2(ref fnsub1: bigint, n) do Big.lucNum2(this, fnsub1, n);

  /* Now `popCount`, `hammingDistance`, `findNext0` and `findNext1`. */
  proc bigint.popcount(): uint do return popCount();
  proc bigint.hamdist(const ref b: bigint): uint do return hammingDistance(b);
  proc bigint.scan0(startBitIdx: integral): uint do return findNext0(startBitIdx);
  proc bigint.scan1(startBitIdx: integral): uint do return findNext1(startBitIdx);

  /* Now `setBit`, `clearBit`, `toggleBit` and `getBit`. */
  proc ref bigint.setbit(bit_index: integral) do setBit(bit_index);
  proc ref bigint.clrbit(bit_index: integral) do clearBit(bit_index);
  proc ref bigint.combit(bit_index: integral) do toggleBit(bit_index);
  proc bigint.tstbit(bit_index: integral): int do return getBit(bit_index);

  /* The digits in a base from 2 to 62. A cast to `string` now gives the decimal ones. */
  proc bigint.get_str(base: int = 10): string do return digitsOf(this, base);

  /* Now `serialize`. */
  proc bigint.writeThis(writer) throws do writer.write(this: string);
}
