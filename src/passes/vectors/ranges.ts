/** Bounds on integers, which tell how narrow their lanes may be. */
import { constantOf } from '../../ir/analysis/shape.js';
import type * as ir from '../../ir/nodes.js';
import { operators } from '../../ir/operators.js';
import { memoryBytes } from '../../ir/properties.js';

/** Of the value as a signed number. */
export type Range = readonly [low: bigint, high: bigint];

/** A lane of so many bits holds a number exactly, if it is extended in this way. */
export interface Fit {
  readonly bits: number;
  readonly isSigned: boolean;
}

const DEEPEST = 40;
const TRUTH: Range = [0n, 1n];

export const bitsOf = (type: ir.MemoryType): number => (type === 'ptr' ? 64 : memoryBytes[type] * 8);

const signed = (bits: number): Range => [-(1n << BigInt(bits - 1)), (1n << BigInt(bits - 1)) - 1n];
const unsigned = (bits: number): Range => [0n, (1n << BigInt(bits)) - 1n];
const widths = [8, 16, 32, 64];
const SIGNED = new Map(widths.map((bits) => [bits, signed(bits)]));
const whole = (bits: number) => SIGNED.get(bits) ?? signed(bits);
const within = ([low, high]: Range, [least, most]: Range) => low >= least && high <= most;
const lesser = (a: bigint, b: bigint) => (a < b ? a : b);
const greater = (a: bigint, b: bigint) => (a < b ? b : a);
const hull = (...ends: bigint[]): Range => [ends.reduce(lesser), ends.reduce(greater)];

export class Ranges {
  private readonly known = new Map<ir.Value, Range>();

  setTruth(value: ir.Value): void {
    this.known.set(value, TRUTH);
  }

  /** Whether it is an i32 that is 0 or 1. */
  isTruth(value: ir.Value): boolean {
    return value.type === 'i32' && within(this.of(value), TRUTH);
  }

  isNatural(value: ir.Value): boolean {
    return this.of(value)[0] >= 0n;
  }

  /** The narrowest lanes for all of these values, of at least so many bits unless their type has fewer. */
  fit(values: readonly ir.Value[], least: number): Fit {
    const range = hull(...values.flatMap((value) => this.of(value)));
    const most = bitsOf(values[0].type);
    for (let bits = least; bits < most; bits *= 2) {
      if (within(range, whole(bits))) return { bits, isSigned: true };
      if (within(range, unsigned(bits))) return { bits, isSigned: false };
    }
    return { bits: most, isSigned: true };
  }

  of(value: ir.Value, depth = 0): Range {
    let range = this.known.get(value);
    if (range) return range;
    const all = whole(bitsOf(value.type));
    range = depth < DEEPEST && value.type.startsWith('i') ? this.derive(value, depth + 1) : undefined;
    if (!range || !within(range, all)) range = all;
    this.known.set(value, range);
    return range;
  }

  private derive({ definition, type }: ir.Value, depth: number): Range | undefined {
    if (definition?.kind === 'const') return hull(BigInt(definition.value));
    if (definition?.kind === 'load') {
      return (definition.memory.startsWith('u') ? unsigned : whole)(bitsOf(definition.memory));
    }
    if (definition?.kind !== 'compute') return undefined;
    const { operator, operands } = definition;
    if (operators[operator].gives === 'truth') return TRUTH;
    if (operator === 'select') return this.choice(operands, depth);
    const [a, b] = operands.map((operand) => this.of(operand, depth));
    const count = b && b[0] === b[1] ? b[0] & BigInt(bitsOf(type) - 1) : undefined;
    switch (operator) {
      case 'add':
        return [a[0] + b[0], a[1] + b[1]];
      case 'sub':
        return [a[0] - b[1], a[1] - b[0]];
      case 'mul':
        return hull(a[0] * b[0], a[0] * b[1], a[1] * b[0], a[1] * b[1]);
      case 'and':
        if (a[0] >= 0n || b[0] >= 0n) return [0n, a[0] < 0n ? b[1] : b[0] < 0n ? a[1] : lesser(a[1], b[1])];
        return bitwise(a, b);
      case 'or':
      case 'xor':
        return bitwise(a, b);
      case 'shl':
        return count === undefined ? undefined : [a[0] << count, a[1] << count];
      case 'shr_s':
        return count === undefined ? hull(0n, ...a) : [a[0] >> count, a[1] >> count];
      case 'shr_u':
        if (a[0] >= 0n) return [0n, a[1] >> (count ?? 0n)];
        return count ? unsigned(bitsOf(type) - Number(count)) : undefined;
      case 'div_s':
        return b[0] > 0n ? hull(0n, a[0] / b[0], a[1] / b[0]) : undefined;
      case 'rem_s':
      case 'rem_u':
        return b[0] > 0n ? [a[0] < 0n && operator === 'rem_s' ? 1n - b[1] : 0n, b[1] - 1n] : undefined;
      case 'clz':
      case 'ctz':
      case 'popcnt':
        return [0n, 64n];
      case 'extend8_s':
      case 'extend16_s': {
        const narrow = whole(operator === 'extend8_s' ? 8 : 16);
        return within(a, narrow) ? a : narrow;
      }
      case 'extend_u':
        return operands[0].type === 'ptr' ? undefined : a[0] >= 0n ? a : unsigned(32);
      case 'extend_s':
      case 'wrap':
        return operands[0].type === 'ptr' ? undefined : a;
      default:
        return undefined;
    }
  }

  /** A choice between the two sides of its own comparison is their minimum or maximum. */
  private choice([{ definition: test }, x, y]: readonly ir.Value[], depth: number): Range {
    const [a, b] = [this.of(x, depth), this.of(y, depth)];
    if (test?.kind === 'compute' && (test.operator === 'lt_s' || test.operator === 'le_s')) {
      const [left, right] = test.operands;
      const pick = isSame(left, x) && isSame(right, y) ? lesser : isSame(left, y) && isSame(right, x) && greater;
      if (pick) return [pick(a[0], b[0]), pick(a[1], b[1])];
    }
    return hull(...a, ...b);
  }
}

function isSame(a: ir.Value, b: ir.Value): boolean {
  return a === b || (a.type === b.type && constantOf(a) !== undefined && constantOf(a) === constantOf(b));
}

function bitwise(a: Range, b: Range): Range {
  const [low, high] = hull(...a, ...b);
  const largest = greater(high, -low - 1n);
  const bits = largest === 0n ? 0 : largest.toString(2).length;
  return low < 0n ? signed(bits + 1) : unsigned(bits);
}
