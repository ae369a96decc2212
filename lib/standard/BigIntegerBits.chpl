/* The bits of a `bigint`. A negative value is taken in two's complement, with ones without end. */
module BigIntegerBits {
  private use BigIntegerCore, BigIntegerLimbs;
  private import BigInteger.{bigint, roundingMode};

  /* `result = x * 2 ** exp`. */
  proc mul2Exp(ref result: bigint, const ref x: bigint, exp: integral) {
    shiftUp(result, operand(x), countOf(exp, "the exponent"));
  }

  /* Sets `result` to the rounded quotient of `numer` and `2 ** exp`. */
  proc div2Exp(ref result: bigint, const ref numer: bigint, exp: integral, param rounding = roundingMode.zero) {
    shiftDown(result, operand(numer), countOf(exp, "the exponent"), rounding);
  }

  /* Sets `result` to what the quotient of `div2Exp` leaves. */
  proc rem2Exp(ref result: bigint, const ref numer: bigint, exp: integral, param rounding = roundingMode.zero) {
    var multiple: bigint;
    div2Exp(multiple, numer, exp, rounding);
    multiple <<= exp;
    setSum(result, operand(numer), multiple, subtracts = true);
  }

  private inline proc distance(n: integral): uint do return if n < 0 then 0 - (n: int): uint else n: uint;

  /* `result = x << n`. A negative `n` shifts right. */
  proc shiftLeft(ref result: bigint, const ref x: bigint, n: integral) {
    if n >= 0 then mul2Exp(result, x, n); else div2Exp(result, x, distance(n), roundingMode.down);
  }

  /* `result = x >> n`, which rounds down. A negative `n` shifts left. */
  proc shiftRight(ref result: bigint, const ref x: bigint, n: integral) {
    if n >= 0 then div2Exp(result, x, n, roundingMode.down); else mul2Exp(result, x, distance(n));
  }

  /* A new block with `size` limbs of `x` in two's complement. */
  private proc complemented(const ref x: bigint, size: int): address {
    const limbs = newLimbs(size);
    copyLimbs(limbs, x.chpl_limbs, x.chpl_size);
    clearLimbs(from(limbs, x.chpl_size), size - x.chpl_size);
    if x.chpl_isNegative then negateLimbs(limbs, limbs, size);
    return limbs;
  }

  pragma "never inline"
  private proc combine(param symbol: string, ref result: bigint, const ref x: bigint, const ref y: bigint) {
    const size = max(x.chpl_size, y.chpl_size) + 1;
    const a = complemented(x, size), b = complemented(y, size), limbs = room(result, size);
    for i in 0..<size {
      const p = limb(a, i), q = limb(b, i);
      setLimb(limbs, i, if symbol == "&" then p & q else if symbol == "|" then p | q else p ^ q);
    }
    chpl_release(a);
    chpl_release(b);
    const isNegative = limb(limbs, size - 1) != 0;
    if isNegative then negateLimbs(limbs, limbs, size);
    finish(result, limbs, size, isNegative);
  }

  /* `result = x & y`. */
  proc and(ref result: bigint, const ref x, const ref y) where isWhole(x) && isWhole(y) {
    combine("&", result, operand(x), operand(y));
  }

  /* `result = x | y`. */
  proc or(ref result: bigint, const ref x, const ref y) where isWhole(x) && isWhole(y) {
    combine("|", result, operand(x), operand(y));
  }

  /* `result = x ^ y`. */
  proc xor(ref result: bigint, const ref x, const ref y) where isWhole(x) && isWhole(y) {
    combine("^", result, operand(x), operand(y));
  }

  /* `result = ~x`. */
  proc com(ref result: bigint, const ref x: bigint) do setSum(result, operand(-1), operand(x), subtracts = true);

  /* The number of ones, or `max(uint)` for a negative value. */
  proc bigint.popCount(): uint {
    if chpl_isNegative then return max(uint);
    const x = operand(this);
    var total: uint;
    for i in 0..<x.chpl_size do total += __primitive("compute", "popcnt", limb(x.chpl_limbs, i));
    return total;
  }

  /* The number of bits that differ from those of `x`, or `max(uint)` if just one of the two is negative. */
  proc bigint.hammingDistance(const ref x: bigint): uint do return (this ^ x).popCount();

  /* The position of the first 1 from `startBitIdx` on, or `max(uint)` if there is none. */
  proc bigint.findNext1(startBitIdx: integral): uint {
    const start = countOf(startBitIdx, "the bit index");
    if chpl_isNegative {
      return (start + trailingZeros(this >> start)): uint;
    } else {
      for position in start..<bitLength(this) by 64 {
        const word = wordAt(this, position);
        if word != 0 then return position: uint + __primitive("compute", "ctz", word);
      }
      return max(uint);
    }
  }

  /* The position of the first 0 from `startBitIdx` on, or `max(uint)` if there is none. */
  proc bigint.findNext0(startBitIdx: integral): uint do return (~this).findNext1(startBitIdx);

  /* The bit at position `idx`, counted from the least significant: 0 or 1. */
  proc bigint.getBit(idx: integral): int {
    const position = countOf(idx, "the bit index");
    const bit = ((limbOrZero(this, position >> 5) >> (position & 31)) & 1): int;
    return if chpl_isNegative && position > trailingZeros(this) then 1 - bit else bit;
  }

  /* Flips the bit at position `idx`. */
  proc ref bigint.toggleBit(idx: integral) {
    const position = countOf(idx, "the bit index"), i = position >> 5;
    if !chpl_isNegative && i < chpl_size {
      setLimb(chpl_limbs, i, limb(chpl_limbs, i) ^ (1: uint << (position & 31)));
      finish(this, chpl_limbs, chpl_size, false);
    } else {
      this ^= new bigint(1) << position;
    }
  }

  /* Makes the bit at position `idx` 1. */
  proc ref bigint.setBit(idx: integral) {
    if getBit(idx) == 0 then toggleBit(idx);
  }

  /* Makes the bit at position `idx` 0. */
  proc ref bigint.clearBit(idx: integral) {
    if getBit(idx) == 1 then toggleBit(idx);
  }
}
