/* The error, gamma and Bessel functions, from their series and recurrences. For lib/ alone; programs use `Math`. */
module SpecialFunctions {
  private use HostMath;

  private param pi = 3.141592653589793;
  private param eulerGamma = 0.5772156649015329;
  private param negligible = 1e-17;

  // Below this the error function's series is used, and above it the continued fraction of its complement.
  private param errorSeriesLimit = 1.5;

  proc errorFunction(x: real): real {
    if abs(x) >= errorSeriesLimit then return chpl_copySign(1.0 - errorTail(abs(x)), x);
    var term = x, sum = x, odd = 1.0;
    while abs(term) > negligible * abs(sum) {
      odd += 2.0;
      term *= 2.0 * x * x / odd;
      sum += term;
    }
    return 2.0 / sqrt(pi) * hostExp(-x * x) * sum;
  }

  proc errorComplement(x: real): real do return if x >= errorSeriesLimit then errorTail(x) else 1.0 - errorFunction(x);

  private proc errorTail(x: real): real {
    var fraction = x;
    for k in 1..120 by -1 do fraction = x + 0.5 * k / fraction;
    return hostExp(-x * x) / (sqrt(pi) * fraction);
  }

  // From here up, the terms of stirlingCorrection give full precision.
  private param stirlingLimit = 15.0;

  private proc stirlingCorrection(x: real): real {
    const s = 1.0 / (x * x);
    const late = 1.0 / 1680.0 - s * (1.0 / 1188.0 - s * 691.0 / 360360.0);
    return (1.0 / 12.0 - s * (1.0 / 360.0 - s * (1.0 / 1260.0 - s * late))) / x;
  }

  // sin(pi * x), accurate near the whole numbers.
  private proc sinPi(x: real): real {
    const whole = round(x), sine = hostSin(pi * (x - whole));
    return if hostFmod(whole, 2.0) == 0.0 then sine else -sine;
  }

  proc gammaFunction(x: real): real {
    if x == 0.0 then return 1.0 / x;
    if x > 172.0 then return inf;
    if x == floor(x) {
      if x < 0.0 then return nan;
      var factorial = 1.0;
      for k in 2..<(x: int) do factorial *= k;
      return factorial;
    }
    if x < 0.0 then return pi / (sinPi(x) * gammaFunction(1.0 - x));

    var shifted = x, divisor = 1.0;
    while shifted < stirlingLimit {
      divisor *= shifted;
      shifted += 1.0;
    }
    // The whole power overflows before the result does.
    const root = hostPow(shifted, 0.5 * shifted - 0.25);
    return sqrt(2.0 * pi) * hostExp(stirlingCorrection(shifted)) * (root * hostExp(-shifted)) * root / divisor;
  }

  proc logGamma(x: real): real {
    if isInf(x) || (x <= 0.0 && x == floor(x)) then return inf;
    if x < 0.0 then return hostLog(pi / abs(sinPi(x))) - logGamma(1.0 - x);
    if x < stirlingLimit then return hostLog(gammaFunction(x));
    return (x - 0.5) * hostLog(x) - x + 0.5 * hostLog(2.0 * pi) + stirlingCorrection(x);
  }

  // From here up, Hankel's expansion gives full precision for the orders 0 and 1.
  private param hankelLimit = 25.0;

  // The Bessel functions of both kinds, for a large x.
  private proc hankel(order: int, x: real): (real, real) {
    var p = 1.0, q = 0.0, term = 1.0;
    for k in 1..30 {
      term *= (4 * order * order - (2 * k - 1) * (2 * k - 1)) / (8.0 * k * x);
      const signed = if k % 4 < 2 then term else -term;
      if k % 2 == 1 then q += signed;
      else p += signed;
    }
    const sum = hostSin(x) + hostCos(x), difference = hostSin(x) - hostCos(x);
    const cosine = if order == 0 then sum else difference, sine = if order == 0 then difference else -sum;
    const scale = 1.0 / sqrt(pi * x);
    return (scale * (p * cosine - q * sine), scale * (p * sine + q * cosine));
  }

  // The value of order n, from those of the orders 0 and 1.
  private proc recurUpward(n: int, x: real, zeroth: real, first: real): real {
    var previous = zeroth, current = first;
    for k in 1..<n {
      if isInf(current) then break;
      const next = 2.0 * k / x * current - previous;
      previous = current;
      current = next;
    }
    return if n == 0 then zeroth else current;
  }

  // Miller's method: recur downward from a negligible order, and scale so that J0 + 2 (J2 + J4 + ...) is 1.
  private proc recurDownward(n: int, x: real): real {
    const top = max(n, x: int);
    var above = 0.0, current = 1.0, sum = 0.0, wanted = 0.0;
    for k in 1..(top + 30 + sqrt(40.0 * top): int) by -1 {
      if k % 2 == 0 then sum += 2.0 * current;
      const below = 2.0 * k / x * current - above;
      above = current;
      current = below;
      if k - 1 == n then wanted = current;
      if abs(current) > 1e100 {
        above *= 1e-100;
        current *= 1e-100;
        sum *= 1e-100;
        wanted *= 1e-100;
      }
    }
    return wanted / (sum + current);
  }

  proc besselJ(n: int, x: real): real {
    if n < 0 then return besselJ(-n, -x);
    if x < 0.0 then return if n % 2 == 0 then besselJ(n, -x) else -besselJ(n, -x);
    if isNan(x) then return x;
    if isInf(x) then return 0.0;
    if x < 1e-9 then return hostPow(0.5 * x, n: real) / gammaFunction(n + 1.0);
    if x >= hankelLimit && n < x then return recurUpward(n, x, hankel(0, x)(0), hankel(1, x)(0));
    return recurDownward(n, x);
  }

  proc besselY(n: int, x: real): real {
    if chpl_checks {
      if x < 0.0 then halt("Input value for a Bessel function of the second kind must be non-negative");
    }
    if n < 0 then return if n % 2 == 0 then besselY(-n, x) else -besselY(-n, x);
    if isNan(x) || x < 0.0 then return nan;
    if x == 0.0 then return -inf;
    if isInf(x) then return 0.0;
    if x >= hankelLimit then return recurUpward(n, x, hankel(0, x)(1), hankel(1, x)(1));

    // Neumann's series for order 0, and its derivative for order 1.
    const logarithm = hostLog(0.5 * x) + eulerGamma;
    var zeroth = logarithm * besselJ(0, x), first = logarithm * besselJ(1, x) - besselJ(0, x) / x;
    for k in 1..(x: int + 12) {
      const weight = (if k % 2 == 0 then 1.0 else -1.0) / k;
      zeroth -= 2.0 * weight * besselJ(2 * k, x);
      first += weight * (besselJ(2 * k - 1, x) - besselJ(2 * k + 1, x));
    }
    return recurUpward(n, x, 2.0 / pi * zeroth, 2.0 / pi * first);
  }
}
