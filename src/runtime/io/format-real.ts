/**
 * C's `%e`, `%f` and `%g`. JavaScript's own conversions are exact too, but round a tie away from zero where C rounds it
 * to even, and have limits on size. They serve the common case, and big integers serve the rest.
 */

const NATIVE_PRECISION = 100;
const NATIVE_FIXED_LIMIT = 1e21;
const DEFAULT_PRECISION = 6;

/** `conversion` is one of `efgEFG`. A negative precision stands for none, and `keepZeros` is the flag `#`. */
export function formatReal(value: number, conversion: string, precision: number, keepZeros: boolean): string {
  const letter = conversion.toLowerCase();
  const sign = value < 0 || Object.is(value, -0) ? '-' : '';
  const text = sign + magnitude(Math.abs(value), letter, precision < 0 ? DEFAULT_PRECISION : precision, keepZeros);
  return letter === conversion ? text : text.toUpperCase();
}

function magnitude(value: number, letter: string, precision: number, keepZeros: boolean): string {
  if (Number.isNaN(value)) return 'nan';
  if (value === Infinity) return 'inf';
  if (letter === 'f') return fixed(value, precision) + (keepZeros && precision === 0 ? '.' : '');

  const general = letter === 'g';
  const count = general ? Math.max(precision, 1) : precision + 1;
  const { digits, exponent } = significant(value, count);
  const join = (whole: string, fraction: string) => {
    const kept = general && !keepZeros ? withoutTrailingZeros(fraction) : fraction;
    return kept !== '' || keepZeros ? `${whole}.${kept}` : whole;
  };
  if (general && exponent >= -4 && exponent < count) {
    return exponent < 0
      ? join('0', '0'.repeat(-exponent - 1) + digits)
      : join(digits.slice(0, exponent + 1), digits.slice(exponent + 1));
  }
  const power = String(Math.abs(exponent)).padStart(2, '0');
  return `${join(digits[0], digits.slice(1))}e${exponent < 0 ? '-' : '+'}${power}`;
}

function withoutTrailingZeros(digits: string): string {
  let end = digits.length;
  while (end > 0 && digits[end - 1] === '0') end--;
  return digits.slice(0, end);
}

function fixed(value: number, places: number): string {
  if (places <= NATIVE_PRECISION && value < NATIVE_FIXED_LIMIT && !mayTie(value, places)) return value.toFixed(places);
  const digits = scaled(value, places).padStart(places + 1, '0');
  return places === 0 ? digits : `${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

/** The first `count` digits, rounded, and the power of ten of the first. */
function significant(value: number, count: number): { digits: string; exponent: number } {
  if (value === 0) return { digits: '0'.repeat(count), exponent: 0 };
  const text = value.toExponential(Math.min(count - 1, NATIVE_PRECISION));
  const mark = text.indexOf('e');
  const exponent = Number(text.slice(mark + 1));
  const places = count - 1 - exponent;
  const native = count - 1 <= NATIVE_PRECISION && !mayTie(value, places);
  return { digits: native ? text[0] + text.slice(2, mark) : scaled(value, places), exponent };
}

/** In a tie, twice value × 10^places is an odd integer. Powers of five are odd, so the powers of two decide. */
function mayTie(value: number, places: number): boolean {
  return (value * 2 ** (places + 1)) % 2 === 1;
}

/** The digits of value × 10^places, rounded to the nearest integer, and in a tie to the even one. */
function scaled(value: number, places: number): string {
  let [whole, doublings] = [value, 0n];
  for (; !Number.isInteger(whole); whole *= 2) doublings++;
  const power = 10n ** BigInt(Math.abs(places));
  const numerator = BigInt(whole) * (places > 0 ? power : 1n);
  const denominator = (places < 0 ? power : 1n) << doublings;
  const quotient = numerator / denominator;
  const excess = 2n * (numerator % denominator) - denominator;
  return String(excess > 0n || (excess === 0n && quotient % 2n === 1n) ? quotient + 1n : quotient);
}
