/*
  The storage of a `bigint`, and the signed arithmetic that the rest of `BigInteger` is built on.

  The operands here have their limbs on this locale, as `operand` leaves them. A result may be one of the operands.
*/
module BigIntegerCore {
  private use BigIntegerLimbs;
  private import BigInteger.{bigint, roundingMode};

  // Below this many limbs of the quotient or the divisor, long division is the faster.
  private param recursiveDivisionLimbs = 80;

  proc isWhole(x) param : bool do return x.type == bigint || isIntegralType(x.type);

  /* `x`, with its limbs on this locale. It may share them, so it must not outlive a change to `x`. */
  inline proc operand(const ref x: bigint): bigint {
    var result: bigint;
    if chpl_isDistributed && !chpl_isHere(x.chpl_limbs) {
      assign(result, x);
    } else {
      result.chpl_limbs = x.chpl_limbs;
      result.chpl_size = x.chpl_size;
      result.chpl_isNegative = x.chpl_isNegative;
    }
    return result;
  }

  inline proc operand(x: integral): bigint do return new bigint(x);

  /* The magnitude of the limbs of `x` from `start` up to, but without, `end`. It shares them. */
  proc part(const ref x: bigint, start: int = 0, end: int = max(int)): bigint {
    var result: bigint;
    result.chpl_limbs = from(x.chpl_limbs, min(start, x.chpl_size));
    result.chpl_size = significant(result.chpl_limbs, max(0, min(end, x.chpl_size) - start));
    return result;
  }

  private inline proc significant(limbs: address, in size: int): int {
    while size > 0 && limb(limbs, size - 1) == 0 do size -= 1;
    return size;
  }

  // A value that grows a limb at a time should not move each time.
  private inline proc capacityFor(size: int): int do return (size + (size >> 3) + 3) & ~3;

  /* Where to build the next value of `x`, of `size` limbs at most: its own block if that will do. `finish` follows. */
  inline proc room(const ref x: bigint, size: int, mayReuse = true): address {
    const fits = mayReuse && size <= x.chpl_capacity && (!chpl_isDistributed || chpl_isHere(x.chpl_limbs));
    return if fits then x.chpl_limbs else newLimbs(capacityFor(size));
  }

  pragma "never inline"
  proc finish(ref x: bigint, limbs: address, size: int, isNegative: bool) {
    if limbs != x.chpl_limbs {
      if x.chpl_capacity != 0 then chpl_release(x.chpl_limbs);
      x.chpl_limbs = limbs;
      x.chpl_capacity = capacityFor(size);
    }
    x.chpl_size = significant(limbs, size);
    x.chpl_isNegative = isNegative && x.chpl_size != 0;
  }

  inline proc setZero(ref x: bigint) {
    x.chpl_size = 0;
    x.chpl_isNegative = false;
  }

  inline proc setSign(ref x: bigint, isNegative: bool) do x.chpl_isNegative = isNegative && x.chpl_size != 0;

  /* `x` may lie on any locale. */
  pragma "never inline"
  proc assign(ref result: bigint, const ref x: bigint) {
    const size = x.chpl_size;
    if size == 0 {
      setZero(result);
    } else {
      const limbs = room(result, size);
      copyLimbs(limbs, x.chpl_limbs, size);
      finish(result, limbs, size, x.chpl_isNegative);
    }
  }

  inline proc assign(ref result: bigint, x: integral) {
    if isIntType(x.type) then assignWord(result, if x < 0 then 0 - (x: int): uint else x: uint, x < 0);
    else assignWord(result, x: uint, false);
  }

  pragma "never inline"
  proc assignWord(ref result: bigint, magnitude: uint, isNegative: bool) {
    const limbs = room(result, 2);
    setLimb(limbs, 0, magnitude);
    setLimb(limbs, 1, magnitude >> limbBits);
    finish(result, limbs, 2, isNegative);
  }

  proc exchange(ref x: bigint, ref y: bigint) {
    x.chpl_limbs <=> y.chpl_limbs;
    x.chpl_size <=> y.chpl_size;
    x.chpl_capacity <=> y.chpl_capacity;
    x.chpl_isNegative <=> y.chpl_isNegative;
  }

  inline proc limbOrZero(const ref x: bigint, i: int): uint {
    return if i < x.chpl_size then limb(x.chpl_limbs, i) else 0;
  }

  /* The 64 bits of the magnitude from bit `start` on. */
  proc wordAt(const ref x: bigint, start: int = 0): uint {
    const i = start >> 5, bits = start & 31;
    const low = (limbOrZero(x, i) | (limbOrZero(x, i + 1) << limbBits)) >> bits;
    return if bits == 0 then low else low | (limbOrZero(x, i + 2) << (64 - bits));
  }

  proc bitLength(const ref x: bigint): int {
    return if x.chpl_size == 0 then 0 else (x.chpl_size - 1) * limbBits + bitsOf(limb(x.chpl_limbs, x.chpl_size - 1));
  }

  /* The position of the lowest 1, or `max(int)` for 0. */
  proc trailingZeros(const ref x: bigint): int {
    for i in 0..<x.chpl_size do
      if limb(x.chpl_limbs, i) != 0 then
        return i * limbBits + __primitive("compute", "ctz", limb(x.chpl_limbs, i)): int;
    return max(int);
  }

  /* A number of bits or of steps that a caller gave. */
  proc countOf(n: integral, param what: string): int {
    if n < 0 then halt(what, " must not be negative, but it is ", n);
    return min(n: uint, (max(int) >> 1): uint): int;
  }

  proc compareMagnitudes(const ref x: bigint, const ref y: bigint): int {
    if x.chpl_size != y.chpl_size then return if x.chpl_size < y.chpl_size then -1 else 1;
    return compareLimbs(x.chpl_limbs, y.chpl_limbs, x.chpl_size);
  }

  pragma "never inline"
  proc compare(const ref x: bigint, const ref y: bigint): int {
    if x.chpl_isNegative != y.chpl_isNegative then return if x.chpl_isNegative then -1 else 1;
    return if x.chpl_isNegative then compareMagnitudes(y, x) else compareMagnitudes(x, y);
  }

  pragma "never inline"
  proc setSum(ref result: bigint, const ref x: bigint, const ref y: bigint, subtracts = false) {
    const yIsNegative = y.chpl_isNegative != subtracts, xLeads = compareMagnitudes(x, y) >= 0;
    const (long, n) = if xLeads then (x.chpl_limbs, x.chpl_size) else (y.chpl_limbs, y.chpl_size);
    const (short, m) = if xLeads then (y.chpl_limbs, y.chpl_size) else (x.chpl_limbs, x.chpl_size);
    const limbs = room(result, n + 1);
    setLimb(limbs, n, if x.chpl_isNegative == yIsNegative then addLimbs(limbs, long, n, short, m)
                      else subtractLimbs(limbs, long, n, short, m));
    finish(result, limbs, n + 1, if xLeads then x.chpl_isNegative else yIsNegative);
  }

  pragma "never inline"
  proc setProduct(ref result: bigint, const ref x: bigint, const ref y: bigint): void {
    const n = x.chpl_size, m = y.chpl_size;
    if n < m {
      setProduct(result, y, x);
    } else if m == 0 {
      setZero(result);
    } else {
      const limbs = room(result, n + m, m == 1 || (result.chpl_limbs != x.chpl_limbs &&
                                                   result.chpl_limbs != y.chpl_limbs));
      if m == 1 then setLimb(limbs, n, scaleLimbs(limbs, x.chpl_limbs, n, limb(y.chpl_limbs, 0), 0));
      else multiplyLimbs(limbs, x.chpl_limbs, n, y.chpl_limbs, m);
      finish(result, limbs, n + m, x.chpl_isNegative != y.chpl_isNegative);
    }
  }

  /* result ± x × y. A factor of one limb needs no temporary. */
  pragma "never inline"
  proc accumulate(ref result: bigint, const ref x: bigint, const ref y: bigint, subtracts: bool) {
    if y.chpl_size != 1 {
      var product: bigint;
      setProduct(product, x, y);
      setSum(result, operand(result), product, subtracts);
      return;
    }
    const n = x.chpl_size, held = result.chpl_size, size = max(n + 1, held) + 1, factor = limb(y.chpl_limbs, 0);
    const adds = result.chpl_isNegative == ((x.chpl_isNegative != y.chpl_isNegative) != subtracts);
    const limbs = room(result, size);
    copyLimbs(limbs, result.chpl_limbs, held);
    clearLimbs(from(limbs, held), size - held);
    var carry = if adds then addScaledLimbs(limbs, x.chpl_limbs, n, factor): int
                else -(subtractScaledLimbs(limbs, x.chpl_limbs, n, factor): int);
    for i in n..<size {
      carry += limb(limbs, i): int;
      setLimb(limbs, i, carry: uint);
      carry >>= limbBits;
      if carry == 0 then break;
    }
    if carry < 0 then negateLimbs(limbs, limbs, size);
    finish(result, limbs, size, result.chpl_isNegative != (carry < 0));
  }

  pragma "never inline"
  proc shiftUp(ref result: bigint, const ref x: bigint, bits: int) {
    const n = x.chpl_size, skipped = bits >> 5;
    if n == 0 {
      setZero(result);
    } else {
      const limbs = room(result, skipped + n + 1);
      setLimb(limbs, skipped + n, shiftLimbsUp(from(limbs, skipped), x.chpl_limbs, n, bits & 31));
      clearLimbs(limbs, skipped);
      finish(result, limbs, skipped + n + 1, x.chpl_isNegative);
    }
  }

  /* Whether an inexact quotient of that sign moves away from 0. */
  private inline proc growsWith(rounding: roundingMode, isNegative: bool): bool {
    return rounding == (if isNegative then roundingMode.down else roundingMode.up);
  }

  pragma "never inline"
  proc shiftDown(ref result: bigint, const ref x: bigint, bits: int, rounding: roundingMode) {
    const n = x.chpl_size - (bits >> 5), isNegative = x.chpl_isNegative;
    const grows = growsWith(rounding, isNegative) && trailingZeros(x) < bits;
    if n <= 0 {
      setZero(result);
    } else {
      const limbs = room(result, n);
      shiftLimbsDown(limbs, from(x.chpl_limbs, bits >> 5), n, bits & 31);
      finish(result, limbs, n, isNegative);
    }
    if grows then setSum(result, operand(result), operand(1), isNegative);
  }

  /* high × 2 ** (32 count) + low. */
  private proc joined(const ref high: bigint, count: int, const ref low: bigint): bigint {
    var result: bigint;
    shiftUp(result, high, count * limbBits);
    setSum(result, result, low);
    return result;
  }

  private proc longDivision(ref q: bigint, ref r: bigint, const ref a: bigint, const ref b: bigint) {
    const n = a.chpl_size, m = b.chpl_size, digits = room(q, n - m + 1);
    if m == 1 {
      assignWord(r, divideByLimb(digits, a.chpl_limbs, n, limb(b.chpl_limbs, 0)), false);
    } else {
      const bits = limbBits - bitsOf(limb(b.chpl_limbs, m - 1)), rest = room(r, n + 1), divisor = newLimbs(m);
      shiftLimbsUp(divisor, b.chpl_limbs, m, bits);
      setLimb(rest, n, shiftLimbsUp(rest, a.chpl_limbs, n, bits));
      divideLimbs(digits, rest, n, divisor, m);
      shiftLimbsDown(rest, rest, m, bits);
      chpl_release(divisor);
      finish(r, rest, m, false);
    }
    finish(q, digits, n - m + 1, false);
  }

  /*
    Divides a by b, which are not negative, into two new variables. A long quotient is found in halves, and a short one
    from the leading limbs alone, which makes it at most 1 too large. So the work is done by multiplications.
  */
  private proc divideMagnitudes(ref q: bigint, ref r: bigint, const ref a: bigint, const ref b: bigint,
                                wantsRemainder: bool): void {
    const length = a.chpl_size - b.chpl_size, ignored = b.chpl_size - length - 2;
    if length < 0 {
      assign(r, a);
    } else if ignored > 0 && (length >= recursiveDivisionLimbs || !wantsRemainder) {
      divideMagnitudes(q, r, part(a, ignored), part(b, ignored), true);
      // The ignored limbs of b take less than q from the leading limbs of the remainder.
      if !wantsRemainder && compareMagnitudes(r, q) >= 0 then return;
      r = joined(r, ignored, part(a, 0, ignored));
      accumulate(r, part(b, 0, ignored), q, subtracts = true);
      if r.chpl_isNegative {
        setSum(r, r, b);
        setSum(q, q, operand(1), subtracts = true);
      }
    } else if min(length, b.chpl_size) < recursiveDivisionLimbs {
      longDivision(q, r, a, b);
    } else {
      const half = length >> 1;
      var high, rest: bigint;
      divideMagnitudes(high, rest, part(a, half), b, true);
      divideMagnitudes(q, r, joined(rest, half, part(a, 0, half)), b, wantsRemainder);
      q = joined(high, half, q);
    }
  }

  /* Without `wantsRemainder`, `remainder` is left as it is. */
  pragma "never inline"
  proc divide(ref quotient: bigint, ref remainder: bigint, const ref x: bigint, const ref y: bigint,
              rounding: roundingMode, wantsRemainder = true) {
    if y.chpl_size == 0 then halt("Attempt to divide by zero");
    const isNegative = x.chpl_isNegative != y.chpl_isNegative, grows = growsWith(rounding, isNegative);
    var q, r: bigint;
    divideMagnitudes(q, r, part(x), part(y), wantsRemainder || grows);
    if grows && r.chpl_size != 0 {
      setSum(q, q, operand(1));
      setSum(r, r, part(y), subtracts = true);
    }
    setSign(q, isNegative);
    setSign(r, r.chpl_isNegative != x.chpl_isNegative);
    exchange(quotient, q);
    if wantsRemainder then exchange(remainder, r);
  }

  /* The exact value of a real's whole part. */
  proc wholePart(x: real): bigint {
    if x != x || x - x != 0 then halt("cannot convert ", x, " to a bigint");
    const bits = __primitive("reinterpret", uint, x), exponent = ((bits >> 52) & 0x7ff): int - 1075;
    var result: bigint;
    assignWord(result, (bits & 0xfffffffffffff) | (1: uint << 52), x < 0);
    if exponent >= 0 then shiftUp(result, result, exponent);
    else shiftDown(result, result, -exponent, roundingMode.zero);
    return result;
  }
}
