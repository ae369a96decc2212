/*
  Arithmetic on runs of limbs in this locale's memory, least significant first. It serves `BigInteger`.

  A limb has 32 bits because WebAssembly has no product wider than 64. A result may lie exactly on an operand, except
  where a comment says otherwise.
*/
module BigIntegerLimbs {
  param limbBits = 32, limbBytes = 4;
  param limbMask: uint = 0xffffffff;

  // Below this many limbs, Karatsuba's additions cost more than the products that it saves.
  private param karatsubaLimbs = 40;

  inline proc limb(run: address, i: int): uint do return __primitive("at", uint(32), run, i): uint;

  /* Stores the low 32 bits of `value`. */
  inline proc setLimb(run: address, i: int, value: uint) {
    ref target = __primitive("at", uint(32), run, i);
    target = value: uint(32);
  }

  inline proc from(run: address, i: int): address do return run + i * limbBytes;
  inline proc newLimbs(count: int): address do return chpl_allocate(count * limbBytes);
  inline proc clearLimbs(run: address, count: int) do __primitive("fill bytes", run, 0, count * limbBytes);

  inline proc copyLimbs(target: address, source: address, count: int) {
    if target != source then __primitive("copy bytes", target, source, count * limbBytes);
  }

  inline proc bitsOf(word: uint): int do return 64 - __primitive("compute", "clz", word): int;

  /* The sign of a - b, for two runs of `n` limbs. */
  pragma "local"
  proc compareLimbs(a: address, b: address, n: int): int {
    for i in 0..<n by -1 do
      if limb(a, i) != limb(b, i) then return if limb(a, i) < limb(b, i) then -1 else 1;
    return 0;
  }

  // Sums and differences need no wide product, so they take two limbs at a time.
  private inline proc pair(run: address, i: int) ref do return __primitive("at", uint, run, i);

  /* r = a + b, where n >= m. Gives the carry. */
  pragma "local"
  proc addLimbs(r: address, a: address, n: int, b: address, m: int): uint {
    var carry: uint;
    for i in 0..<m >> 1 {
      const x = pair(a, i), sum = x + pair(b, i), total = sum + carry;
      pair(r, i) = total;
      carry = (sum < x): uint | (total < sum): uint;
    }
    var i = m & ~1;
    while i < m || (i < n && carry != 0) {
      carry += limb(a, i) + (if i < m then limb(b, i) else 0);
      setLimb(r, i, carry);
      carry >>= limbBits;
      i += 1;
    }
    copyLimbs(from(r, i), from(a, i), n - i);
    return carry;
  }

  /* r = a - b, where n >= m. Gives the borrow. */
  pragma "local"
  proc subtractLimbs(r: address, a: address, n: int, b: address, m: int): uint {
    var borrow: uint;
    for i in 0..<m >> 1 {
      const x = pair(a, i), y = pair(b, i), difference = x - y;
      pair(r, i) = difference - borrow;
      borrow = (x < y): uint | (difference < borrow): uint;
    }
    var i = m & ~1;
    while i < m || (i < n && borrow != 0) {
      const difference = limb(a, i) - (if i < m then limb(b, i) else 0) - borrow;
      setLimb(r, i, difference);
      borrow = difference >> 63;
      i += 1;
    }
    copyLimbs(from(r, i), from(a, i), n - i);
    return borrow;
  }

  /* r = a × factor + addend, each of which is one limb. Gives the limb that overflows. */
  pragma "local"
  proc scaleLimbs(r: address, a: address, n: int, factor: uint, addend: uint): uint {
    var carry = addend;
    for i in 0..<n >> 1 {
      const both = pair(a, i), low = (both & limbMask) * factor + carry;
      const high = (both >> limbBits) * factor + (low >> limbBits);
      pair(r, i) = (high << limbBits) | (low & limbMask);
      carry = high >> limbBits;
    }
    if n & 1 == 0 then return carry;
    carry += limb(a, n - 1) * factor;
    setLimb(r, n - 1, carry);
    return carry >> limbBits;
  }

  /* r += a × factor. Gives the limb that overflows. */
  pragma "local"
  proc addScaledLimbs(r: address, a: address, n: int, factor: uint): uint {
    var carry: uint;
    for i in 0..<n {
      const total = limb(a, i) * factor + limb(r, i) + carry;
      setLimb(r, i, total);
      carry = total >> limbBits;
    }
    return carry;
  }

  /* r -= a × factor. Gives the limb that is borrowed. */
  pragma "local"
  proc subtractScaledLimbs(r: address, a: address, n: int, factor: uint): uint {
    var borrow: uint;
    for i in 0..<n {
      // r - x is ~(~r + x), which needs no test for a borrow.
      const total = limb(a, i) * factor + (limb(r, i) ^ limbMask) + borrow;
      setLimb(r, i, ~total);
      borrow = total >> limbBits;
    }
    return borrow;
  }

  /* Adds a × two limbs to the `n` limbs of `r`, and sets the two after them. */
  pragma "local"
  private proc addTwoRows(r: address, a: address, n: int, first: uint, second: uint) {
    var low, high: uint;
    for i in 0..<n {
      const x = limb(a, i), total = x * first + limb(r, i) + low, next = x * second + high + (total >> limbBits);
      setLimb(r, i, total);
      low = next & limbMask;
      high = next >> limbBits;
    }
    setLimb(r, n, low);
    setLimb(r, n + 1, high);
  }

  /* Sets the n + m limbs of `r`, which overlaps neither operand, to a × b. Both have a limb at least. */
  pragma "local"
  proc multiplyLimbs(r: address, a: address, n: int, b: address, m: int): void {
    const half = (n + 1) >> 1;
    if n < m {
      multiplyLimbs(r, b, m, a, n);
    } else if m < karatsubaLimbs {
      if m & 1 == 1 then setLimb(r, n, scaleLimbs(r, a, n, limb(b, 0), 0)); else clearLimbs(r, n);
      for j in (m & 1)..<m by 2 do addTwoRows(from(r, j), a, n, limb(b, j), limb(b, j + 1));
    } else if m <= half {
      const upper = newLimbs(n - half + m);
      multiplyLimbs(r, a, half, b, m);
      multiplyLimbs(upper, from(a, half), n - half, b, m);
      addLimbs(from(r, half), upper, n - half + m, from(r, half), m);
      chpl_releaseHere(upper);
    } else {
      const sumA = newLimbs(4 * (half + 1)), sumB = from(sumA, half + 1), middle = from(sumB, half + 1);
      const middleSize = 2 * (half + 1), upperSize = n + m - 2 * half;
      setLimb(sumA, half, addLimbs(sumA, a, half, from(a, half), n - half));
      setLimb(sumB, half, addLimbs(sumB, b, half, from(b, half), m - half));
      multiplyLimbs(middle, sumA, half + 1, sumB, half + 1);
      multiplyLimbs(r, a, half, b, half);
      multiplyLimbs(from(r, 2 * half), from(a, half), n - half, from(b, half), m - half);
      subtractLimbs(middle, middle, middleSize, r, 2 * half);
      subtractLimbs(middle, middle, middleSize, from(r, 2 * half), upperSize);
      addLimbs(from(r, half), from(r, half), n + m - half, middle, min(middleSize, n + m - half));
      chpl_releaseHere(sumA);
    }
  }

  /* q = a / divisor, which is one limb. Gives the remainder. */
  pragma "local"
  proc divideByLimb(q: address, a: address, n: int, divisor: uint): uint {
    var rest: uint;
    for i in 0..<n by -1 {
      const part = (rest << limbBits) | limb(a, i), digit = part / divisor;
      setLimb(q, i, digit);
      rest = part - digit * divisor;
    }
    return rest;
  }

  /*
    Long division (Knuth's algorithm D) of the n + 1 limbs of `u` by the m >= 2 of `v`, whose top bit is set. It leaves
    n - m + 1 limbs in `q`, and the remainder in the first `m` of `u`.
  */
  pragma "local"
  proc divideLimbs(q: address, u: address, n: int, v: address, m: int) {
    const top = limb(v, m - 1), second = limb(v, m - 2);
    for j in 0..n - m by -1 {
      const leading = (limb(u, j + m) << limbBits) | limb(u, j + m - 1);
      var digit = min(leading / top, limbMask), rest = leading - digit * top;
      while rest <= limbMask && digit * second > ((rest << limbBits) | limb(u, j + m - 2)) {
        digit -= 1;
        rest += top;
      }
      if subtractScaledLimbs(from(u, j), v, m, digit) > limb(u, j + m) {
        addLimbs(from(u, j), from(u, j), m, v, m);
        digit -= 1;
      }
      setLimb(q, j, digit);
    }
  }

  /* r = a << bits, for fewer than 32 bits. `r` may start after `a`. Gives the bits that leave. */
  pragma "local"
  proc shiftLimbsUp(r: address, a: address, n: int, bits: int): uint {
    const lost = (limb(a, n - 1) << bits) >> limbBits;
    for i in 1..<n by -1 do setLimb(r, i, ((limb(a, i) << limbBits) | limb(a, i - 1)) >> (limbBits - bits));
    setLimb(r, 0, limb(a, 0) << bits);
    return lost;
  }

  /* r = a >> bits, for fewer than 32 bits. `r` may start before `a`. */
  pragma "local"
  proc shiftLimbsDown(r: address, a: address, n: int, bits: int) {
    for i in 0..<n - 1 do setLimb(r, i, ((limb(a, i + 1) << limbBits) | limb(a, i)) >> bits);
    setLimb(r, n - 1, limb(a, n - 1) >> bits);
  }

  /* r = 2 ** (32 n) - a. */
  pragma "local"
  proc negateLimbs(r: address, a: address, n: int) {
    var carry: uint = 1;
    for i in 0..<n {
      carry += limb(a, i) ^ limbMask;
      setLimb(r, i, carry);
      carry >>= limbBits;
    }
  }
}
