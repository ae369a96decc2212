/* The operators of `bigint`. Division rounds toward 0, and a negative value has the bits of two's complement. */
module BigIntegerOperators {
  private use BigIntegerCore, BigIntegerArithmetic, BigIntegerBits;
  private import BigInteger.bigint;

  private inline proc apply(param symbol: string, ref result: bigint, const ref x, const ref y) {
    select symbol {
      when "+" do add(result, x, y);
      when "-" do sub(result, x, y);
      when "*" do mul(result, x, y);
      when "/" do div(result, x, y);
      when "%" do rem(result, x, y);
      when "**" do pow(result, x, y);
      when "<<" do shiftLeft(result, x, y);
      when ">>" do shiftRight(result, x, y);
      when "&" do and(result, x, y);
      when "|" do or(result, x, y);
      when "^" do xor(result, x, y);
    }
  }

  private inline proc applied(param symbol: string, const ref x, const ref y): bigint {
    var result: bigint;
    apply(symbol, result, x, y);
    return result;
  }

  /* A copy of `x`. */
  operator +(const ref x: bigint): bigint do return x;

  /* The negation. */
  operator -(const ref x: bigint): bigint do return applied("-", 0, x);

  /* The complement of each bit: `-x - 1`. */
  operator ~(const ref x: bigint): bigint do return applied("-", -1, x);

  /* The sum. */
  operator +(const ref x: bigint, const ref y: bigint): bigint do return applied("+", x, y);
  operator +(const ref x: bigint, y: integral): bigint do return applied("+", x, y);
  operator +(x: integral, const ref y: bigint): bigint do return applied("+", x, y);

  /* `x = x + y`, in place. */
  operator +=(ref x: bigint, const ref y: bigint) do apply("+", x, x, y);
  operator +=(ref x: bigint, y: integral) do apply("+", x, x, y);

  /* The difference. */
  operator -(const ref x: bigint, const ref y: bigint): bigint do return applied("-", x, y);
  operator -(const ref x: bigint, y: integral): bigint do return applied("-", x, y);
  operator -(x: integral, const ref y: bigint): bigint do return applied("-", x, y);

  /* `x = x - y`, in place. */
  operator -=(ref x: bigint, const ref y: bigint) do apply("-", x, x, y);
  operator -=(ref x: bigint, y: integral) do apply("-", x, x, y);

  /* The product. */
  operator *(const ref x: bigint, const ref y: bigint): bigint do return applied("*", x, y);
  operator *(const ref x: bigint, y: integral): bigint do return applied("*", x, y);
  operator *(x: integral, const ref y: bigint): bigint do return applied("*", x, y);

  /* `x = x * y`, in place. */
  operator *=(ref x: bigint, const ref y: bigint) do apply("*", x, x, y);
  operator *=(ref x: bigint, y: integral) do apply("*", x, x, y);

  /* The quotient, rounded toward 0. */
  operator /(const ref x: bigint, const ref y: bigint): bigint do return applied("/", x, y);
  operator /(const ref x: bigint, y: integral): bigint do return applied("/", x, y);
  operator /(x: integral, const ref y: bigint): bigint do return applied("/", x, y);

  /* `x = x / y`, in place. */
  operator /=(ref x: bigint, const ref y: bigint) do apply("/", x, x, y);
  operator /=(ref x: bigint, y: integral) do apply("/", x, x, y);

  /* The remainder, which has the sign of `x`. */
  operator %(const ref x: bigint, const ref y: bigint): bigint do return applied("%", x, y);
  operator %(const ref x: bigint, y: integral): bigint do return applied("%", x, y);
  operator %(x: integral, const ref y: bigint): bigint do return applied("%", x, y);

  /* `x = x % y`, in place. */
  operator %=(ref x: bigint, const ref y: bigint) do apply("%", x, x, y);
  operator %=(ref x: bigint, y: integral) do apply("%", x, x, y);

  /* The power, as `pow` gives it. */
  operator **(const ref x: bigint, const ref y: bigint): bigint do return applied("**", x, y);
  operator **(const ref x: bigint, y: integral): bigint do return applied("**", x, y);
  operator **(x: integral, const ref y: bigint): bigint do return applied("**", x, y);

  /* `x = x ** y`, in place. */
  operator **=(ref x: bigint, const ref y: bigint) do apply("**", x, x, y);
  operator **=(ref x: bigint, y: integral) do apply("**", x, x, y);

  /* `x` times 2 to the `y`, rounded down. */
  operator <<(const ref x: bigint, y: integral): bigint do return applied("<<", x, y);

  /* `x = x << y`, in place. */
  operator <<=(ref x: bigint, y: integral) do apply("<<", x, x, y);

  /* `x` over 2 to the `y`, rounded down. */
  operator >>(const ref x: bigint, y: integral): bigint do return applied(">>", x, y);

  /* `x = x >> y`, in place. */
  operator >>=(ref x: bigint, y: integral) do apply(">>", x, x, y);

  /* The bits that both have. */
  operator &(const ref x: bigint, const ref y: bigint): bigint do return applied("&", x, y);
  operator &(const ref x: bigint, y: integral): bigint do return applied("&", x, y);
  operator &(x: integral, const ref y: bigint): bigint do return applied("&", x, y);

  /* `x = x & y`, in place. */
  operator &=(ref x: bigint, const ref y: bigint) do apply("&", x, x, y);
  operator &=(ref x: bigint, y: integral) do apply("&", x, x, y);

  /* The bits that either has. */
  operator |(const ref x: bigint, const ref y: bigint): bigint do return applied("|", x, y);
  operator |(const ref x: bigint, y: integral): bigint do return applied("|", x, y);
  operator |(x: integral, const ref y: bigint): bigint do return applied("|", x, y);

  /* `x = x | y`, in place. */
  operator |=(ref x: bigint, const ref y: bigint) do apply("|", x, x, y);
  operator |=(ref x: bigint, y: integral) do apply("|", x, x, y);

  /* The bits that just one has. */
  operator ^(const ref x: bigint, const ref y: bigint): bigint do return applied("^", x, y);
  operator ^(const ref x: bigint, y: integral): bigint do return applied("^", x, y);
  operator ^(x: integral, const ref y: bigint): bigint do return applied("^", x, y);

  /* `x = x ^ y`, in place. */
  operator ^=(ref x: bigint, const ref y: bigint) do apply("^", x, x, y);
  operator ^=(ref x: bigint, y: integral) do apply("^", x, x, y);

  /* Whether `x` equals `y`. */
  operator ==(const ref x: bigint, const ref y: bigint): bool do return x.cmp(y) == 0;
  operator ==(const ref x: bigint, y: integral): bool do return x.cmp(y) == 0;
  operator ==(x: integral, const ref y: bigint): bool do return 0 == y.cmp(x);

  /* Whether `x` differs from `y`. */
  operator !=(const ref x: bigint, const ref y: bigint): bool do return x.cmp(y) != 0;
  operator !=(const ref x: bigint, y: integral): bool do return x.cmp(y) != 0;
  operator !=(x: integral, const ref y: bigint): bool do return 0 != y.cmp(x);

  /* Whether `x` is less than `y`. */
  operator <(const ref x: bigint, const ref y: bigint): bool do return x.cmp(y) < 0;
  operator <(const ref x: bigint, y: integral): bool do return x.cmp(y) < 0;
  operator <(x: integral, const ref y: bigint): bool do return 0 < y.cmp(x);

  /* Whether `x` is at most `y`. */
  operator <=(const ref x: bigint, const ref y: bigint): bool do return x.cmp(y) <= 0;
  operator <=(const ref x: bigint, y: integral): bool do return x.cmp(y) <= 0;
  operator <=(x: integral, const ref y: bigint): bool do return 0 <= y.cmp(x);

  /* Whether `x` is greater than `y`. */
  operator >(const ref x: bigint, const ref y: bigint): bool do return x.cmp(y) > 0;
  operator >(const ref x: bigint, y: integral): bool do return x.cmp(y) > 0;
  operator >(x: integral, const ref y: bigint): bool do return 0 > y.cmp(x);

  /* Whether `x` is at least `y`. */
  operator >=(const ref x: bigint, const ref y: bigint): bool do return x.cmp(y) >= 0;
  operator >=(const ref x: bigint, y: integral): bool do return x.cmp(y) >= 0;
  operator >=(x: integral, const ref y: bigint): bool do return 0 >= y.cmp(x);
}
