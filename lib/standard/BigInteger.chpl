/*
  Integers of any size. `bigint` has the operators of `int`, and mixes with every integral type.

  A procedure such as `add(result, x, y)` reuses the storage of `result`, which may also be an operand. Where its
  formals have no type, each takes a `bigint` or an integer.
*/
module BigInteger {
  public use BigIntegerOperators, BigIntegerArithmetic, BigIntegerBits, BigIntegerRoots, BigIntegerPrimes;
  public use BigIntegerOldNames;
  private use BigIntegerCore, BigIntegerText;

  /* Where an inexact quotient goes: toward minus infinity, zero or plus infinity. */
  enum roundingMode { down = -1, zero = 0, up = 1 }

  /* An integer of any size. Its default is 0. */
  record bigint {
    // The magnitude, whose last limb is not 0. With no capacity, the limbs belong to another value.
    var chpl_limbs: address;
    var chpl_size: int;
    var chpl_capacity: int;
    var chpl_isNegative: bool;

    /* Zero. */
    proc init() { }

    /* A copy of `x`. */
    proc init(const ref x: bigint) {
      init this;
      assign(this, x);
    }

    /* The value of `x`. */
    proc init(x: integral) {
      init this;
      assign(this, x);
    }

    /*
      The number that `x` spells in a base from 2 to 62, with any white space. Base 0 goes by the prefix: `0x`, `0b`,
      `0` for octal, or none. Throws a `BadFormatError` at other text.
    */
    proc init(x: string, base: int = 0) throws {
      init this;
      parseDigits(this, x, base);
    }

    proc init=(const ref x: bigint) {
      init this;
      assign(this, x);
    }

    proc init=(x: integral) {
      init this;
      assign(this, x);
    }

    proc deinit() {
      if chpl_capacity != 0 then chpl_release(chpl_limbs);
    }

    /* Takes the value of a `bigint` or an integer. */
    proc ref set(const ref x) where isWhole(x) do assign(this, x);

    /* Takes the whole part of `x`. */
    proc ref set(x: real) do assign(this, wholePart(x));

    /* Takes the number that `x` spells, as the initializer reads it. Halts at other text. */
    proc ref set(x: string, base: int = 0) do parseDigits(this, x, base);

    /* Exchanges the two values, without copying their digits. */
    proc ref swap(ref x: bigint) do exchange(this, x);

    /* -1, 0 or 1. */
    proc sgn(): int do return if chpl_isNegative then -1 else (chpl_size != 0): int;

    /* The sign of `this - x`. */
    proc cmp(const ref x): int where isWhole(x) do return compare(operand(this), operand(x));

    /* The sign of `this - x`, with no rounding. */
    proc cmp(x: real): int {
      if x == inf || x == -inf then return if x > 0 then -1 else 1;
      const order = cmp(wholePart(x)), fraction = x - trunc(x);
      return if order != 0 then order else (fraction < 0): int - (fraction > 0): int;
    }

    /* As `cmp`, of the two magnitudes. */
    proc cmpabs(const ref x): int where isWhole(x) do return compareMagnitudes(operand(this), operand(x));

    /* As `cmp`, of the two magnitudes. */
    proc cmpabs(x: real): int do return part(this).cmp(if x < 0 then -x else x);

    /* Whether 2 divides it. */
    proc isEven(): bool do return limbOrZero(this, 0) & 1 == 0;

    /* Whether 2 does not divide it. */
    proc isOdd(): bool do return !isEven();

    /* Whether the integral type `t` has this value. */
    proc fitsInto(type t: integral): bool do return cmp(min(t)) >= 0 && cmp(max(t)) <= 0;

    /* The number of digits in a base from 2 to 62. Unless the base is a power of 2, it may be 1 too many. */
    proc sizeInBase(base: int): int do return digitCount(this, base);

    /* `(d, e)`, where the value is about `d * 2 ** e` and `0.5 <= abs(d) < 1`. Zero gives `(0.0, 0)`. */
    proc getD2Exp(): (real, uint(32)) {
      const bits = bitLength(this);
      const leading = if bits > 53 then wordAt(this, bits - 53) else wordAt(this) << (53 - bits);
      return (sgn() * (leading: real / (1 << 53): real), bits: uint(32));
    }

    /* A hash code of the value. */
    proc hash(): uint {
      return chpl_combineHashes(chpl_isNegative: uint, chpl_hashSpan(new chpl_span(chpl_limbs, 4 * chpl_size)));
    }

    /* Writes it in decimal. */
    proc serialize(writer, ref serializer) throws do writer.writeLiteral(digitsOf(this, 10));

    /* Reads white space, an optional sign and decimal digits. */
    proc ref deserialize(reader, ref deserializer) throws {
      const source = reader.chpl_begin();
      defer reader.chpl_end();
      source.skipSpace();
      const signSize = (source.peek() == chpl_code("-") || source.peek() == chpl_code("+")): int;
      var size = signSize;
      while chpl_isAsciiDigit(source.peek(size)) do size += 1;
      if size == signSize then throw source.formatError("bigint", "malformed integer");
      parseDigits(this, chpl_newText(string, source.take(size)), 10);
    }
  }

  /* Assigns a `bigint`. */
  operator =(ref lhs: bigint, const ref rhs: bigint) do assign(lhs, rhs);

  /* Assigns an integer. */
  operator =(ref lhs: bigint, rhs: integral) do assign(lhs, rhs);

  /* Exchanges the two values. */
  operator <=>(ref x: bigint, ref y: bigint) do exchange(x, y);

  /* The `bigint` of an integer. */
  operator :(x: integral, type t: bigint): bigint do return new bigint(x);

  /* 0 or 1. */
  operator :(x: bool, type t: bigint): bigint do return new bigint(x: int);

  /* The number that `x` spells, as the initializer reads it. */
  operator :(x: string, type t: bigint): bigint throws do return new bigint(x);

  /* The value, if it fits. Otherwise, and for a negative value as a `uint`, the low bits of the magnitude decide. */
  operator :(const ref x: bigint, type t: integral): t {
    const low = wordAt(x), mask = max(int): uint;
    if isUintType(t) then return low: t;
    else return (if x.chpl_isNegative then -1 - ((low - 1) & mask): int else (low & mask): int): t;
  }

  /* The value, rounded toward 0, or an infinity if it is too large. */
  operator :(const ref x: bigint, type t: real(?w)): t {
    const (fraction, exponent) = x.getD2Exp();
    if exponent > 1024 then return (fraction * inf): t;
    return (2 * fraction * __primitive("reinterpret", real, (exponent: uint + 1022) << 52)): t;
  }

  /* The decimal digits. */
  operator :(const ref x: bigint, type t: string): string do return digitsOf(x, 10);
}
