/* Roots of a `bigint`, factorials, binomial coefficients, and the numbers of Fibonacci and Lucas. */
module BigIntegerRoots {
  private use BigIntegerCore;
  private import BigInteger.bigint;

  /* The `n`th root of a positive `x`, rounded down. Newton's steps descend to it from the root of the leading half. */
  private proc floorRoot(const ref x: bigint, n: int): bigint {
    const rootBits = (bitLength(x) + n - 1) / n, half = rootBits / 2;
    if rootBits <= 1 then return new bigint(1);
    var guess = (floorRoot(x >> (half * n), n) + 1) << half;
    while true {
      var next = (guess * (n - 1) + x / guess ** (n - 1)) / n;
      if next >= guess then break;
      guess <=> next;
    }
    return guess;
  }

  private proc truncatedRoot(const ref x: bigint, n: int): bigint {
    if n == 0 then halt("Attempt to take the 0th root of a bigint");
    if x < 0 && n % 2 == 0 then halt("Attempt to take an even root of a negative bigint");
    return if x == 0 then new bigint() else floorRoot(x * x.sgn(), n) * x.sgn();
  }

  /* Sets `result` to the `n`th root of `x`, rounded toward 0, and `remain` to `x - result ** n`. */
  proc rootRem(ref result: bigint, ref remain: bigint, const ref x: bigint, n: integral) {
    const whole = truncatedRoot(x, countOf(n, "the degree of a root"));
    remain = x - whole ** n;
    result = whole;
  }

  /* Sets `result` to the `n`th root of `x`, rounded toward 0. Gives 1 if it is exact, and else 0. */
  proc root(ref result: bigint, const ref x: bigint, n: integral): int {
    var remain: bigint;
    rootRem(result, remain, x, n);
    return (remain == 0): int;
  }

  /* Sets `result` to the square root of `x`, rounded down. */
  proc sqrt(ref result: bigint, const ref x: bigint) do result = truncatedRoot(x, 2);

  /* Sets `result` to the square root of `x`, rounded down, and `remain` to `x - result ** 2`. */
  proc sqrtRem(ref result: bigint, ref remain: bigint, const ref x: bigint) do rootRem(result, remain, x, 2);

  /* Whether it is the square of an integer. */
  proc bigint.isPerfectSquare(): bool {
    // Bit i says whether a square can leave i when divided by 64.
    param squares: uint = 0x0202021202030213;
    return this >= 0 && (squares >> (wordAt(this) & 63)) & 1 == 1 && truncatedRoot(this, 2) ** 2 == this;
  }

  /* Whether it is `a ** b` for some integers, with `b > 1`. */
  proc bigint.isPerfectPower(): bool {
    if cmpabs(1) <= 0 || isPerfectSquare() then return true;
    const twos = trailingZeros(this);
    for n in 3..bitLength(this) by 2 do
      if twos % n == 0 && (n == 3 || n % 3 != 0) && truncatedRoot(this, n) ** n == this then return true;
    return false;
  }

  /* The product of `count` numbers from `first` on, in halves so that the factors are of like sizes. */
  private proc risingProduct(const ref first: bigint, count: int): bigint {
    if count > 16 then return risingProduct(first, count / 2) * risingProduct(first + count / 2, count - count / 2);
    var product = new bigint(1);
    for i in 0..<count do product *= first + i;
    return product;
  }

  /* The product of the odd numbers in `low..high`. */
  private proc oddProduct(low: int, high: int): bigint {
    const middle = (low + high) / 2;
    if high - low > 32 then return oddProduct(low, middle) * oddProduct(middle + 1, high);
    var product = new bigint(1);
    for factor in (low | 1)..high by 2 do product *= factor;
    return product;
  }

  /* Sets `result` to the factorial of `a`. */
  proc fac(ref result: bigint, a: integral) {
    const n = countOf(a, "the operand of a factorial");
    if n > 1 << 32 then halt("Factorial too large to compute result.");
    // The odd part of n! is the product, over each k, of the odd numbers up to n >> k.
    var odds, total = new bigint(1), twos = 0;
    for k in 0..32 by -1 {
      odds *= oddProduct((n >> (k + 1)) + 1, n >> k);
      total *= odds;
      twos += n >> (k + 1);
    }
    result = total << twos;
  }

  /* Sets `result` to the binomial coefficient of `n` over `k`. `n` may be negative. */
  proc bin(ref result: bigint, const ref n, k: integral) where isWhole(n) {
    const top = new bigint(n);
    var count = countOf(k, "the lower index of a binomial coefficient");
    if top >= 0 && top < count {
      result = 0;
    } else {
      if top >= 0 && top - count < count then count = (top - count): int;
      var divisor: bigint;
      fac(divisor, count);
      result = risingProduct(top - count + 1, count) / divisor;
    }
  }

  /* Sets `result` to Fibonacci number `n`, and `fnsub1` to the one before it. */
  proc fib2(ref result: bigint, ref fnsub1: bigint, n: integral) {
    const position = countOf(n, "the index of a Fibonacci number");
    if position > 1 << 37 then halt("Fibonacci number too large to compute result.");
    var current: bigint, previous = new bigint(1);
    for bit in 0..37 by -1 {
      const doubled = current * (current + 2 * previous);
      previous = current * current + previous * previous;
      current = doubled;
      if (position >> bit) & 1 == 1 {
        previous += current;
        previous <=> current;
      }
    }
    result <=> current;
    fnsub1 <=> previous;
  }

  /* Sets `result` to Fibonacci number `n`. Number 0 is 0, and number 1 is 1. */
  proc fib(ref result: bigint, n: integral) {
    var previous: bigint;
    fib2(result, previous, n);
  }

  /* Sets `result` to Lucas number `n`, and `fnsub1` to the one before it. */
  proc lucNum2(ref result: bigint, ref fnsub1: bigint, n: integral) {
    var current, previous: bigint;
    fib2(current, previous, n);
    result = current + 2 * previous;
    fnsub1 = 2 * current - previous;
  }

  /* Sets `result` to Lucas number `n`. Number 0 is 2, and number 1 is 1. */
  proc lucNum(ref result: bigint, n: integral) {
    var previous: bigint;
    lucNum2(result, previous, n);
  }
}
