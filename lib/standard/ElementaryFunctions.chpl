/*
  exp, log, sin, cos and pow, each to within one unit in the last place. For lib/ alone; programs use `Math`.

  They use no tables and no loops, so the vectorizer makes their vector forms from this same text, with the same bits.
  An argument that the polynomials do not serve is rare, and goes to the host. Each polynomial interpolates the rest of
  its function's series at Chebyshev nodes.
*/
module ElementaryFunctions {
  private use HostMath;

  // Adding it rounds to a whole number, which is then in the low bits.
  private param rounder = 6755399441055744.0;

  // Each first part is short, so that its products with the whole numbers below are exact.
  private param ln2High = 0.6931471803691238, ln2Low = 1.9082149292705877e-10;
  private param halfPiHigh = 1.5707963267341256, halfPiMiddle = 6.077100506303966e-11, halfPiLow = 2.0222662487959506e-21;

  private param leastNormal = 2.2250738585072014e-308;

  // Up to this magnitude, the exponential is a normal number.
  private param largestExponent = 708.0;

  private inline proc bitsOf(x: real) do return __primitive("reinterpret", uint, x);
  private inline proc realOf(bits: uint) do return __primitive("reinterpret", real, bits);

  // The leading 26 bits. The product of two such numbers is exact.
  private inline proc shortened(x: real) do return realOf(bitsOf(x) & 0xfffffffff8000000);

  // exp(high + low), where `low` is small.
  private inline proc exponentialOfSum(high: real, low: real): real {
    const shifted = high * 1.4426950408889634 + rounder, k = shifted - rounder;
    const rest = high - k * ln2High, correction = low - k * ln2Low;
    const r = rest + correction, r2 = r * r, r4 = r2 * r2;
    const first = (0.1666666666666667 + r * 0.04166666666666667) + r2 * (0.00833333333332612 + r * 0.0013888888888883737),
          second = (0.00019841269874873975 + r * 2.480158732558584e-05) + r2 * (2.755725533255441e-06 + r * 2.7557273594799413e-07),
          third = 2.510524515390137e-08 + r * 2.0914707069612355e-09;
    const tail = r2 * (0.5 + r * (first + r4 * (second + r4 * third)));
    const head = 1.0 + rest, lost = (1.0 - head) + rest;
    return (head + (tail + (lost + correction))) * realOf((bitsOf(shifted) + 1023) << 52);
  }

  proc exponential(x: real): real {
    if abs(x) <= largestExponent then return exponentialOfSum(x, -0.0);
    return if x < -746.0 then 0.0 else hostExp(x);
  }

  // A positive normal number is 2**k * (1 + f), where 1 + f lies between the square roots of a half and of two.
  private inline proc factor(x: real, out k: real, out f: real) {
    param rootOfHalf = 0x3fe6a09e667f3bcd: uint, one = 0x3ff0000000000000: uint;
    const moved = bitsOf(x) + (one - rootOfHalf);
    k = realOf(moved >> 52 | 0x4330000000000000) - 4503599627371519.0;
    f = realOf((moved & 0xfffffffffffff) + rootOfHalf) - 1.0;
  }

  // With s = f / (2 + f), log(1 + f) is s * (2 + logarithmTail(s)).
  private inline proc logarithmTail(s: real): real {
    const z = s * s, z2 = z * z;
    const first = (0.4000000000000088 + z * 0.28571428570803253) + z2 * (0.22222222391794727 + z * 0.18181795631498243),
          second = (0.15386240172447838 + z * 0.13268760562036724) + z2 * 0.1308675766695207;
    return z * (0.6666666666666666 + z * (first + z2 * z2 * second));
  }

  proc logarithm(x: real): real {
    if !(x >= leastNormal && x < inf) then return hostLog(x);
    var k, f: real;
    factor(x, k, f);
    // 2 * s is f - h + s * h, in which the rounding of s touches only the least term.
    const s = f / (2.0 + f), h = 0.5 * f * f;
    const whole = k * ln2High, head = whole + f, lost = (whole - head) + f;
    return head + ((lost - h) + (s * (h + logarithmTail(s)) + k * ln2Low));
  }

  proc realPower(x: real, y: real): real {
    const magnitude = abs(x);
    var k, f: real;
    factor(magnitude, k, f);

    // Each of s, the logarithm and its product with y is a short part and a remainder.
    const reciprocal = 1.0 / (2.0 + f), sHigh = shortened(f * reciprocal), fHigh = shortened(f);
    const sLow = (((f - 2.0 * sHigh) - sHigh * fHigh) - sHigh * (f - fHigh)) * reciprocal, s = sHigh + sLow;
    const tail = s * logarithmTail(s), small = tail + (2.0 * sLow + k * ln2Low), whole = k * ln2High;
    const logHigh = shortened((whole + 2.0 * sHigh) + small), logLow = ((whole - logHigh) + 2.0 * sHigh) + small;
    const yHigh = shortened(y), high = yHigh * logHigh, low = (y - yHigh) * logHigh + y * logLow;
    const result = exponentialOfSum(high, low);

    // The rounding of the tail grows with y.
    const isServed = magnitude >= leastNormal && magnitude < inf && abs(high) <= largestExponent && abs(y * tail) <= 0.03;
    if !(isServed && (x > 0.0 || y == floor(y))) then return hostPow(x, y);
    return if x < 0.0 && 2.0 * floor(0.5 * y) != y then -result else result;
  }

  // sin(x + quarters * pi / 2), for x that is not negative. `isServed` says whether the result is accurate.
  private inline proc turnedSine(x: real, param quarters: uint, out isServed: bool): real {
    const shifted = x * 0.6366197723675814 + rounder, k = shifted - rounder;
    const first = x - k * halfPiHigh, second = k * halfPiMiddle, near = first - second;
    const third = ((first - near) - second) - k * halfPiLow;
    const r = near + third, lost = (near - r) + third;
    // Very near to a multiple, the three parts of pi / 2 are too few.
    isServed = x <= 1e6 && abs(r) >= x * 1e-18;

    const quadrant = bitsOf(shifted) + quarters, z = r * r, z2 = z * z, half = 0.5 * z;
    var value: real;
    if (quadrant & 1) == 0 {
      const series = (0.008333333333333331 - z * 0.0001984126984126506) +
                     z2 * ((2.755731921933466e-06 - z * 2.505210623088241e-08) + z2 * (1.6058531370931902e-10 - z * 7.586682497157786e-13));
      value = r + (r * z * (z * series - 0.16666666666666666) + (lost - lost * half));
    } else {
      const series = (0.041666666666666664 - z * 0.0013888888888887395) +
                     z2 * ((2.480158729876295e-05 - z * 2.755731727031051e-07) + z2 * (2.087614597263508e-09 - z * 1.1382611119025631e-11));
      const head = 1.0 - half;
      value = head + (((1.0 - head) - half) + (z2 * series - r * lost));
    }
    return realOf(bitsOf(value) ^ (quadrant >> 1 << 63));
  }

  proc sine(x: real): real {
    var isServed: bool;
    const value = turnedSine(abs(x), 0, isServed);
    return if isServed then realOf(bitsOf(value) ^ (bitsOf(x) & 0x8000000000000000)) else hostSin(x);
  }

  proc cosine(x: real): real {
    var isServed: bool;
    const value = turnedSine(abs(x), 1, isServed);
    return if isServed then value else hostCos(x);
  }
}
