const DECIMAL = /^(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/;
const HEXADECIMAL = /^0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?(?:p([+-]?\d+))?$/;

const SIGNIFICAND_BITS = 53;
const LEAST_EXPONENT = -1074;

/** The decimal or hexadecimal real, `inf` or `nan` that is the whole text. */
export function parseReal(text: string): number | undefined {
  const value = parseMagnitude(text.replace(/^[+-]/, '').toLowerCase());
  return value !== undefined && text.startsWith('-') ? -value : value;
}

function parseMagnitude(text: string): number | undefined {
  if (DECIMAL.test(text)) return Number(text);
  if (text === 'inf' || text === 'infinity') return Infinity;
  if (text === 'nan') return NaN;
  const match = HEXADECIMAL.exec(text);
  if (!match) return undefined;
  const [, whole, fraction = '', exponent = '0'] = match;
  return nearest(BigInt(`0x${whole}${fraction}`), Number(exponent) - 4 * fraction.length);
}

/** significand × 2^exponent, rounded once, to even. */
function nearest(significand: bigint, exponent: number): number {
  const bits = significand.toString(2).length;
  const dropped = Math.max(bits - SIGNIFICAND_BITS, LEAST_EXPONENT - exponent, 0);
  if (significand === 0n || dropped > bits) return 0;
  const unit = 1n << BigInt(dropped);
  const kept = significand / unit;
  const excess = 2n * (significand % unit) - unit;
  const rounded = excess > 0n || (excess === 0n && kept % 2n === 1n) ? kept + 1n : kept;
  // Two factors, since one power of two may be out of range where the product is not.
  const half = Math.trunc((exponent + dropped) / 2);
  return Number.isFinite(half) ? Number(rounded) * 2 ** half * 2 ** (exponent + dropped - half) : Infinity;
}
