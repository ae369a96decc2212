/* Converts between a `bigint` and its digits. Long numbers are split in halves, at powers of the base. */
module BigIntegerText {
  private use BigIntegerCore, BigIntegerLimbs;
  private import BigInteger.{bigint, roundingMode};
  private import OS.BadFormatError;

  // Below this many groups of digits, a number is converted a group at a time.
  private param directGroups = 32;

  /* A group is as many digits as fit in a limb. `powers[k]` is the weight of `directGroups << k` groups. */
  private record radix {
    const base: int;
    var groupDigits: int;
    var groupWeight: uint = 1;
    var powers: 32*bigint;

    proc init(base: int, digits: int) {
      this.base = base;
      init this;
      while groupWeight * base: uint <= limbMask {
        groupWeight *= base: uint;
        groupDigits += 1;
      }
      for k in 0..levelOf(digits) do
        powers[k] = if k == 0 then new bigint(groupWeight) ** directGroups else powers[k - 1] * powers[k - 1];
    }

    proc digitsAt(level: int): int do return (groupDigits * directGroups) << level;

    /* The last power that has fewer digits than that, or -1. */
    proc levelOf(digits: int): int {
      var level = -1;
      while digitsAt(level + 1) < digits do level += 1;
      return level;
    }

    /* Fills `count` bytes with the values of the digits of `x`, with leading zeros. It consumes `x`. */
    proc spell(ref x: bigint, target: address, count: int): void {
      const level = levelOf(count);
      if level >= 0 {
        const highCount = count - digitsAt(level);
        var low: bigint;
        divide(x, low, x, powers[level], roundingMode.zero);
        spell(x, target, highCount);
        spell(low, target + highCount, count - highCount);
        return;
      }
      var position = count;
      while position > 0 {
        var group = divideByLimb(x.chpl_limbs, x.chpl_limbs, x.chpl_size, groupWeight): int;
        finish(x, x.chpl_limbs, x.chpl_size, false);
        for 1..min(groupDigits, position) {
          position -= 1;
          chpl_setByte(target, position, group % base);
          group /= base;
        }
      }
    }

    /* The number whose digits have these values. */
    proc valueOf(digits: chpl_span): bigint {
      const level = levelOf(digits.size);
      if level >= 0 {
        const highCount = digits.size - digitsAt(level);
        return valueOf(digits.part(0, highCount)) * powers[level] + valueOf(digits.part(highCount, digits.size));
      }
      var result: bigint;
      const size = digits.size / groupDigits + 1, limbs = room(result, size);
      clearLimbs(limbs, size);
      for start in 0..<digits.size by groupDigits {
        var group = 0, weight = 1;
        for i in start..<min(start + groupDigits, digits.size) {
          group = group * base + digits[i];
          weight *= base;
        }
        scaleLimbs(limbs, limbs, start / groupDigits + 1, weight: uint, group: uint);
      }
      finish(result, limbs, size, false);
      return result;
    }
  }

  private proc checkBase(base: int) {
    if base < 2 || base > 62 then halt("the base of a bigint's digits must be in 2..62, but it is ", base);
  }

  proc digitCount(const ref x: bigint, base: int): int {
    checkBase(base);
    const bits = max(1, bitLength(x)), digitBits = bitsOf(base: uint) - 1;
    if base == 1 << digitBits then return (bits + digitBits - 1) / digitBits;
    import Math.log2;
    return (bits / log2(base: real)): int + 1;
  }

  /* Letters are small up to base 36. Past it, capitals come first. */
  pragma "never inline"
  proc digitsOf(const ref x: bigint, base: int): string {
    // One more place than the digits need leaves room for the sign.
    const count = digitCount(x, base) + 1;
    var text: chpl_buffer, rest = x;
    text.insert(0, 0, count);
    setSign(rest, false);
    new radix(base, count).spell(rest, text.data, count);
    const digits = text.view();
    var start = 0;
    while start < count - 1 && digits[start] == 0 do start += 1;
    for i in start..<count {
      const digit = digits[i];
      chpl_setByte(text.data, i, if digit < 10 then chpl_code("0") + digit
                                 else if digit >= 36 then chpl_code("a") + digit - 36
                                 else (if base > 36 then chpl_code("A") else chpl_code("a")) + digit - 10);
    }
    if x.chpl_isNegative {
      start -= 1;
      chpl_setByte(text.data, start, chpl_code("-"));
    }
    return chpl_newText(string, digits.part(start, count));
  }

  private proc digitValue(code: int, base: int): int {
    if chpl_isAsciiDigit(code) then return code - chpl_code("0");
    const letter = (code | 32) - chpl_code("a");
    if letter < 0 || letter >= 26 then return base;
    return letter + (if base > 36 && code >= chpl_code("a") then 36 else 10);
  }

  pragma "never inline"
  proc parseDigits(ref result: bigint, source: string, in base: int): void throws {
    const text = source.chpl_view();
    var start = 0;
    while chpl_isAsciiSpace(text.peek(start)) do start += 1;
    const isNegative = text.peek(start) == chpl_code("-");
    if isNegative || text.peek(start) == chpl_code("+") then start += 1;
    if base == 0 {
      const marker = text.peek(start + 1) | 32;
      base = if text.peek(start) != chpl_code("0") then 10
             else if marker == chpl_code("x") then 16 else if marker == chpl_code("b") then 2 else 8;
      if base == 16 || base == 2 then start += 2;
    }
    var digits: chpl_buffer, isValid = base >= 2 && base <= 62;
    for i in start..<text.size {
      if chpl_isAsciiSpace(text[i]) then continue;
      const digit = digitValue(text[i], base);
      if digit >= base then isValid = false;
      digits.addByte(digit);
    }
    if !isValid || digits.size == 0 then
      throw new BadFormatError("Error initializing big integer",
                               "'" + source + "' is not a number in base " + base: string);
    var value = new radix(base, digits.size).valueOf(digits.view());
    setSign(value, isNegative);
    exchange(result, value);
  }
}
