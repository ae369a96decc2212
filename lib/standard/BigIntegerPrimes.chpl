/* Divisors, modular arithmetic and primes, for `bigint`. */
module BigIntegerPrimes {
  private use BigIntegerCore, BigIntegerArithmetic;
  private import BigInteger.{bigint, roundingMode};

  /* What `invert` throws when there is no inverse. */
  class InversionError : Error {
    proc init() do super.init("Inverse does not exist");
  }

  /* What a test has shown of a number. */
  enum primality { notPrime = 0, maybePrime, isPrime }

  /* Sets (x, y) to (a x + b y, c x + d y). */
  private proc transform(ref x: bigint, ref y: bigint, a: int, b: int, c: int, d: int) {
    var next = x * a;
    addMul(next, y, b);
    y *= d;
    addMul(y, x, c);
    x <=> next;
  }

  /*
    Euclid's algorithm on x >= y >= 0, which leaves the divisor in `x`, and does to (s, t) what it does to (x, y).
    By Lehmer's method, the steps that the leading bits decide are gathered and applied at once.
  */
  private proc euclid(ref x: bigint, ref y: bigint, ref s: bigint, ref t: bigint) {
    while y != 0 {
      const start = max(0, bitLength(x) - 60);
      var p = wordAt(x, start): int, q = wordAt(y, start): int, (a, b, c, d) = (1, 0, 0, 1);
      while q + c > 0 && q + d > 0 {
        const times = (p + a) / (q + c);
        if times != (p + b) / (q + d) then break;
        (a, b, c, d, p, q) = (c, d, a - times * c, b - times * d, q, p - times * q);
      }
      if b != 0 {
        transform(x, y, a, b, c, d);
        transform(s, t, a, b, c, d);
      } else {
        var times: bigint;
        divRem(times, x, x, y);
        subMul(s, t, times);
        x <=> y;
        s <=> t;
      }
    }
  }

  /* The greatest common divisor. `factor` is multiplied by an s for which a s is that divisor, modulo b. */
  private proc commonDivisor(const ref a: bigint, const ref b: bigint, ref factor: bigint): bigint {
    var x = a * a.sgn(), y = b * b.sgn(), other: bigint;
    factor *= a.sgn();
    if x <= y {
      x <=> y;
      factor <=> other;
    }
    euclid(x, y, factor, other);
    return x;
  }

  /* Sets `result` to the greatest common divisor, which is not negative. */
  proc gcd(ref result: bigint, const ref a: bigint, const ref b) where isWhole(b) {
    var unused: bigint;
    result = commonDivisor(a, operand(b), unused);
  }

  /* Sets `result` to the greatest common divisor, and `s` and `t` so that it is `a * s + b * t`. */
  proc gcd(ref result: bigint, const ref a: bigint, const ref b: bigint, ref s: bigint, ref t: bigint) {
    var first = new bigint(1);
    const divisor = commonDivisor(a, b, first);
    t = if b == 0 then new bigint() else (divisor - a * first) / b;
    s = first;
    result = divisor;
  }

  /* Sets `result` to the least common multiple, which is not negative. */
  proc lcm(ref result: bigint, const ref a: bigint, const ref b) where isWhole(b) {
    var divisor: bigint;
    gcd(divisor, a, b);
    abs(result, if divisor == 0 then new bigint() else a / divisor * b);
  }

  /* Sets `result` to the inverse of `x` modulo `y`, in `0..<abs(y)`. Throws an `InversionError` if there is none. */
  proc invert(ref result: bigint, const ref x: bigint, const ref y: bigint): void throws {
    var inverse = new bigint(1);
    if y == 0 || commonDivisor(x, y, inverse) != 1 then throw new InversionError();
    mod(result, inverse, y * y.sgn());
  }

  /* Sets `result` to `base ** exp` modulo `mod`, in `0..<abs(mod)`. A negative `exp` halts if there is no inverse. */
  proc powMod(ref result: bigint, const ref base: bigint, const ref exp, const ref mod: bigint) where isWhole(exp) {
    const modulus = mod * mod.sgn();
    var reduced: bigint;
    rem(reduced, base, modulus, roundingMode.down);
    if exp < 0 then invert(reduced, reduced, modulus);
    result = modularPower(reduced, operand(exp), modulus);
  }

  /* Takes the magnitude of `exp` some bits at a time. */
  pragma "never inline"
  private proc modularPower(const ref base: bigint, const ref exp: bigint, const ref modulus: bigint): bigint {
    const bits = bitLength(exp), window = if bits > 64 then 4 else 1;
    var powers: 16*bigint;
    powers[0] = 1 % modulus;
    for i in 1..<1 << window do powers[i] = powers[i - 1] * base % modulus;
    var power = powers[0], product: bigint;
    for start in 0..<bits by -window align 0 {
      for 1..window {
        mul(product, power, power);
        rem(power, product, modulus);
      }
      const digit = wordAt(exp, start): int & ((1 << window) - 1);
      if digit == 0 then continue;
      mul(product, power, powers[digit]);
      rem(power, product, modulus);
    }
    return power;
  }

  /* Sets `result` to `x` with every factor `fac` divided out, and gives their number. A `fac` of 0 gives 0 for both. */
  proc removeFactor(ref result: bigint, const ref x: bigint, const ref fac: bigint): uint {
    var rest = x, count: uint;
    if fac == 0 then rest = 0;
    if rest != 0 && fac.cmpabs(1) > 0 && rest.isDivisible(fac) {
      count = 2 * removeFactor(rest, rest / fac, fac * fac) + 1;
      if rest.isDivisible(fac) {
        rest /= fac;
        count += 1;
      }
    }
    result <=> rest;
    return count;
  }

  /* The Kronecker symbol of `a` over `b`: -1, 0 or 1. */
  proc kronecker(const ref a, const ref b): int where isWhole(a) && isWhole(b) {
    return kroneckerSymbol(new bigint(a), new bigint(b));
  }

  /* The Jacobi symbol of `a` over an odd `b`. */
  proc jacobi(const ref a: bigint, const ref b: bigint): int do return kronecker(a, b);

  /* The Legendre symbol of `a` over an odd prime `p`. */
  proc legendre(const ref a: bigint, const ref p: bigint): int do return kronecker(a, p);

  /* The symbol of 2 over an odd `n`, to the power `twos`. */
  private proc signOfTwos(const ref n: bigint, twos: int): int {
    return if twos & 1 == 1 && (wordAt(n) & 7 == 3 || wordAt(n) & 7 == 5) then -1 else 1;
  }

  private proc kroneckerSymbol(in a: bigint, in b: bigint): int {
    if b == 0 then return (a.cmpabs(1) == 0): int;
    if a.isEven() && b.isEven() then return 0;
    var sign = signOfTwos(a, trailingZeros(b)) * (if a < 0 && b < 0 then -1 else 1);
    abs(b, b >> trailingZeros(b));
    mod(a, a, b);
    while a != 0 {
      sign *= signOfTwos(b, trailingZeros(a));
      a >>= trailingZeros(a);
      if wordAt(a) & wordAt(b) & 2 != 0 then sign = -sign;
      a <=> b;
      a %= b;
    }
    return if b == 1 then sign else 0;
  }

  /* The test of Miller and Rabin, of an odd `n`. */
  private proc isStrongProbablePrime(const ref n: bigint, const ref base: bigint): bool {
    const last = n - 1, twos = trailingZeros(last);
    var power = modularPower(base, last >> twos, n);
    if power == 1 then return true;
    for 1..twos {
      if power == last then return true;
      power = power * power % n;
    }
    return false;
  }

  /* The strong Lucas test of an odd `n` with no small factor, with Selfridge's parameters. */
  private proc isLucasProbablePrime(const ref n: bigint): bool {
    if n.isPerfectSquare() then return false;
    var d = 5;
    while kronecker(d, n) != -1 do d = if d > 0 then -d - 2 else 2 - d;
    const q = (1 - d) / 4, twos = trailingZeros(n + 1), odd = (n + 1) >> twos;
    var u, v = new bigint(1), qPower = new bigint(q);
    for bit in 0..<bitLength(odd) - 1 by -1 {
      u = u * v % n;
      v = (v * v - 2 * qPower) % n;
      qPower = qPower * qPower % n;
      if odd.getBit(bit) == 1 {
        const nextU = halved(u + v, n);
        v = halved(u * d + v, n);
        u = nextU;
        qPower = qPower * q % n;
      }
    }
    if u == 0 then return true;
    for 1..twos {
      if v == 0 then return true;
      v = (v * v - 2 * qPower) % n;
      qPower = qPower * qPower % n;
    }
    return false;
  }

  private proc halved(const ref x: bigint, const ref n: bigint): bigint {
    return ((x + n * x.isOdd(): int) >> 1) % n;
  }

  /*
    Tests the magnitude by trial division and the Baillie-PSW test, which is certain below `2 ** 64`. Each of `reps`
    past 24 adds a round of Miller and Rabin's test.
  */
  proc bigint.probablyPrime(reps: int): primality do return primalityOf(this * sgn(), reps);

  private proc primalityOf(const ref n: bigint, reps: int): primality {
    if n < 2 || (n.isEven() && n != 2) then return primality.notPrime;
    for divisor in 3..199 by 2 {
      if n < divisor * divisor then return primality.isPrime;
      if n.isDivisible(divisor) then return primality.notPrime;
    }
    if !isStrongProbablePrime(n, new bigint(2)) || !isLucasProbablePrime(n) then return primality.notPrime;
    if bitLength(n) <= 64 then return primality.isPrime;
    for round in 25..reps do
      if !isStrongProbablePrime(n, new bigint(chpl_scramble(round: uint) | 2)) then return primality.notPrime;
    return primality.maybePrime;
  }

  /* Sets `result` to the least probable prime that is greater than `x`. */
  proc nextPrime(ref result: bigint, const ref x: bigint) {
    var candidate = if x < 2 then new bigint(2) else (x + 1) | 1;
    while primalityOf(candidate, 25) == primality.notPrime do candidate += 2;
    result <=> candidate;
  }
}
