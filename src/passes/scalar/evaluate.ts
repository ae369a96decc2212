/** Computes an operator on constants, exactly as WebAssembly would. */
import type * as ir from '../../ir/nodes.js';
import type { Operator } from '../../ir/operators.js';
import { memoryBytes } from '../../ir/properties.js';

type Scalar = bigint | number;

/** The result is not yet wrapped or rounded to its type. There is none if it traps, or depends on the bits of a NaN. */
export function evaluate(operator: Operator, from: ir.Type, to: ir.Type, a: Scalar, b?: Scalar): Scalar | undefined {
  if (from === 'ptr' && !isAlikeAtBothWidths(operator, [a, b ?? 0n])) return undefined;
  if (typeof a === 'bigint') return onIntegers(operator, memoryBytes[from] * 8, to, a, BigInt(b ?? 0));
  return onFloats(operator, to, a, Number(b ?? 0));
}

/** The width of a pointer is the emitter's matter. */
function isAlikeAtBothWidths(operator: Operator, operands: readonly Scalar[]): boolean {
  if (['add', 'sub', 'mul'].includes(operator)) return true;
  return /^(eq|ne|l[te]_|extend_)/.test(operator) && operands.every((value) => value >= 0 && value < 2 ** 31);
}

const truth = (holds: boolean) => (holds ? 1n : 0n);

function onIntegers(operator: Operator, bits: number, to: ir.Type, a: bigint, b: bigint): Scalar | undefined {
  const unsigned = (value: bigint) => BigInt.asUintN(bits, value);
  const width = BigInt(bits);
  const shift = b & (width - 1n);
  switch (operator) {
    case 'add':
      return a + b;
    case 'sub':
      return a - b;
    case 'mul':
      return a * b;
    case 'div_s':
      return b === 0n || (b === -1n && a === -1n << (width - 1n)) ? undefined : a / b;
    case 'div_u':
      return b === 0n ? undefined : unsigned(a) / unsigned(b);
    case 'rem_s':
      return b === 0n ? undefined : a % b;
    case 'rem_u':
      return b === 0n ? undefined : unsigned(a) % unsigned(b);
    case 'and':
      return a & b;
    case 'or':
      return a | b;
    case 'xor':
      return a ^ b;
    case 'shl':
      return a << shift;
    case 'shr_s':
      return a >> shift;
    case 'shr_u':
      return unsigned(a) >> shift;
    case 'rotl':
      return (a << shift) | (unsigned(a) >> (width - shift));
    case 'rotr':
      return (unsigned(a) >> shift) | (a << (width - shift));
    case 'clz':
      return a === 0n ? width : width - BigInt(unsigned(a).toString(2).length);
    case 'ctz':
      return a === 0n ? width : BigInt((a & -a).toString(2).length - 1);
    case 'popcnt':
      return BigInt(unsigned(a).toString(2).replaceAll('0', '').length);
    case 'extend8_s':
      return BigInt.asIntN(8, a);
    case 'extend16_s':
      return BigInt.asIntN(16, a);
    case 'eqz':
      return truth(a === 0n);
    case 'eq':
      return truth(a === b);
    case 'ne':
      return truth(a !== b);
    case 'lt_s':
      return truth(a < b);
    case 'le_s':
      return truth(a <= b);
    case 'lt_u':
      return truth(unsigned(a) < unsigned(b));
    case 'le_u':
      return truth(unsigned(a) <= unsigned(b));
    case 'wrap':
    case 'extend_s':
      return a;
    case 'extend_u':
      return unsigned(a);
    case 'convert_s':
      return toFloat(a, to);
    case 'convert_u':
      return toFloat(unsigned(a), to);
    case 'reinterpret':
      return to === 'f32' || to === 'f64' ? floatOfBits(a, to) : a;
    default:
      return undefined;
  }
}

/** Rounding to f64 and then to f32 can differ from rounding once. */
function toFloat(value: bigint, to: ir.Type): number | undefined {
  return to === 'f64' || Number.isSafeInteger(Number(value)) ? Number(value) : undefined;
}

export function floatOfBits(bits: bigint, type: 'f32' | 'f64'): number | undefined {
  const { buffer } = type === 'f64' ? BigInt64Array.of(bits) : Int32Array.of(Number(BigInt.asIntN(32, bits)));
  const [value] = type === 'f64' ? new Float64Array(buffer) : new Float32Array(buffer);
  return Number.isNaN(value) ? undefined : value;
}

function onFloats(operator: Operator, to: ir.Type, a: number, b: number): Scalar | undefined {
  switch (operator) {
    case 'add':
      return a + b;
    case 'sub':
      return a - b;
    case 'mul':
      return a * b;
    case 'div':
      return a / b;
    case 'min':
      return Math.min(a, b);
    case 'max':
      return Math.max(a, b);
    case 'neg':
      return Number.isNaN(a) ? undefined : -a;
    case 'abs':
      return Math.abs(a);
    case 'sqrt':
      return Math.sqrt(a);
    case 'ceil':
      return Math.ceil(a);
    case 'floor':
      return Math.floor(a);
    case 'trunc':
      return Math.trunc(a);
    case 'eq':
      return truth(a === b);
    case 'ne':
      return truth(a !== b);
    case 'lt':
      return truth(a < b);
    case 'le':
      return truth(a <= b);
    case 'promote':
    case 'demote':
      return a;
    case 'trunc_s':
      return a > -(2 ** 31) && a < 2 ** (memoryBytes[to] * 8 - 1) ? BigInt(Math.trunc(a)) : undefined;
    case 'trunc_u':
      return a >= 0 && a < 2 ** (memoryBytes[to] * 8) ? BigInt(Math.trunc(a)) : undefined;
    case 'reinterpret':
      if (Number.isNaN(a)) return undefined;
      if (to === 'f32' || to === 'f64') return a;
      if (memoryBytes[to] === 8) return new BigInt64Array(Float64Array.of(a).buffer)[0];
      return BigInt(new Int32Array(Float32Array.of(a).buffer)[0]);
    default:
      return undefined;
  }
}
