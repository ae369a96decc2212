/**
 * The least and the greatest value that an integer takes in a nest, computed before the nest.
 *
 * The integer is written as a sum in which each term has at most one varying factor: a loop's index, or the least, the
 * greatest, a remainder or a quotient of other such integers. Those are replaced by their own extremes, the latest
 * first, so `for i in 0..<n do for j in i..<n` gives exactly n − 1 for j. The answers hold under `assumptions`, which
 * keep every factor so small that no sum overflows.
 */
import { buildSum, constantSum, multiply, Polynomials, type Term } from '../../ir/analysis/polynomials.js';
import { constantOf } from '../../ir/analysis/shape.js';
import type * as ir from '../../ir/nodes.js';
import type { Arithmetic } from './rewrite-nests.js';

/** A fixed factor is below 2 to this power in size if it stands alone in its term, and below the second if one of two. */
const FACTOR_BITS = [0, 44, 26];
const LARGEST_SUM = 1n << 62n;
const LARGEST_COEFFICIENT = 1n << 24n;
/** Bounds the code for one integer. */
const MOST_STEPS = 40;

type Sum = readonly Term[];
/** 1 asks for the greatest value, and -1 for the least. */
type Side = 1 | -1;

/** The least or the greatest of several sums. */
interface Extreme {
  readonly picks: Side;
  readonly sums: readonly Sum[];
}

export interface Range {
  readonly low: ir.Value;
  readonly high: ir.Value;
}

const number = (coefficient: bigint): Sum => (coefficient === 0n ? [] : [{ coefficient, factors: [] }]);
const factor = (value: ir.Value): Sum => [{ coefficient: 1n, factors: [value] }];
const size = (value: bigint) => (value < 0n ? -value : value);

export class Ranges {
  /** Conditions that were built while finding the ranges. */
  private readonly conditions = new Map<string, ir.Value>();
  private readonly polynomials = new Polynomials(8, () => true);
  private readonly known = new Map<ir.Value, Range | undefined>();
  private readonly built = new Map<string, ir.Value>();
  private steps = 0;

  /** `order` numbers the values that the nest defines, in the order of the text. */
  constructor(
    private readonly order: ReadonlyMap<ir.Value, number>,
    private readonly math: Arithmetic,
  ) {}

  get assumptions(): ir.Value[] {
    return [...this.conditions.values()];
  }

  /** Both ends are signed, as i64. */
  of(value: ir.Value): Range | undefined {
    if (value.type !== 'i64' && value.type !== 'i32') return undefined;
    if (this.known.has(value)) return this.known.get(value);
    let range: Range | undefined;
    if (!this.order.has(value)) {
      const whole = buildSum(factor(value), 'i64', this.math.builder);
      range = { low: whole, high: whole };
    } else {
      const assumed = new Set(this.conditions.keys());
      const sum = this.sumOf(value);
      const [low, high] = ([-1, 1] as const).map((side) => ((this.steps = 0), sum && this.extreme(sum, side)));
      range = low && high && { low, high };
      if (range && value.type === 'i32') {
        this.assume(`narrow ${this.order.get(value)}`, () => this.fits({ low: low ?? value, high: high ?? value }, 31));
      }
      if (!range) for (const key of this.conditions.keys()) if (!assumed.has(key)) this.conditions.delete(key);
    }
    this.known.set(value, range);
    return range;
  }

  private fits({ low, high }: Range, bits: number): ir.Value {
    const { math } = this;
    return math.all([math.apply('le_s', -(2 ** bits), low), math.apply('lt_s', high, 2 ** bits)]);
  }

  private assume(key: string, build: () => ir.Value): void {
    if (!this.conditions.has(key)) this.conditions.set(key, build());
  }

  /** A sum that equals the value up to a multiple of 2 to the power of its width. */
  private sumOf(value: ir.Value): Sum | undefined {
    const constant = constantOf(value);
    if (typeof constant === 'bigint') return number(constant);
    const { definition } = value;
    if (definition?.kind !== 'compute' || !this.order.has(value)) return factor(value);
    const { operator, operands } = definition;
    if (operator === 'wrap' && operands[0].type === 'i64') return this.sumOf(operands[0]);
    if (operator === 'extend_s') return this.exactSumOf(operands[0]);
    if (!['add', 'sub', 'mul', 'shl'].includes(operator)) return factor(value);
    if (++this.steps > 4 * MOST_STEPS) return undefined;
    const [left, right] = operands.map((operand) => this.sumOf(operand));
    if (!left || !right) return undefined;
    if (operator === 'add') return this.collect([...left, ...right]);
    if (operator === 'sub') return this.collect([...left, ...multiply(right, number(-1n))]);
    if (operator === 'mul') return this.collect(multiply(left, right));
    const shift = constantSum(right);
    return shift !== undefined && shift >= 0n && shift < 31n ? multiply(left, number(1n << shift)) : undefined;
  }

  /** A sum that equals the value. Asking for its range is what makes the assumptions under which it does. */
  private exactSumOf(value: ir.Value): Sum | undefined {
    const { steps } = this;
    const range = this.of(value);
    this.steps = 0;
    const sum = range && this.sumOf(value);
    this.steps = steps;
    return sum;
  }

  private collect(terms: Sum): Sum | undefined {
    const isModest = terms.every(({ coefficient }) => size(coefficient) <= LARGEST_COEFFICIENT ** 2n);
    const polynomial = isModest ? this.polynomials.collect(terms) : undefined;
    return polynomial && [...polynomial.values()];
  }

  private extreme(sum: Sum, side: Side): ir.Value | undefined {
    if (++this.steps > MOST_STEPS) return undefined;
    const place = (value: ir.Value) => this.order.get(value) ?? -1;
    const varying = sum.flatMap(({ factors }) => factors.filter((one) => this.order.has(one)));
    if (varying.length === 0) return this.build(sum);
    const latest = varying.reduce((a, b) => (place(b) > place(a) ? b : a));

    const scale: Term[] = [];
    for (const { coefficient, factors } of sum.filter((term) => term.factors.includes(latest))) {
      const fixed = factors.filter((one) => !this.order.has(one));
      if (fixed.length < factors.length - 1) return undefined;
      scale.push({ coefficient, factors: fixed });
    }
    const sign = this.signOf(scale);
    const bound = sign && this.boundOf(latest, sign === side ? 1 : -1);
    if (!bound) return undefined;
    const rest = sum.filter(({ factors }) => !factors.includes(latest));
    const ends: ir.Value[] = [];
    for (const one of bound.sums) {
      const replaced = this.collect([...rest, ...multiply(scale, one)]);
      const end = replaced && this.extreme(replaced, side);
      if (!end) return undefined;
      ends.push(end);
    }
    return ends.reduce((a, b) => (bound.picks === sign ? this.math.greatest(a, b) : this.math.least(a, b)));
  }

  /** Where that is not known, the sum is assumed to have the sign of its first coefficient with a factor. */
  private signOf(scale: Sum): Side | undefined {
    const constant = constantSum(scale);
    if (constant !== undefined) return constant < 0n ? -1 : 1;
    const sign = (scale.find(({ factors }) => factors.length > 0)?.coefficient ?? 0n) < 0n ? -1 : 1;
    const value = this.build(scale);
    if (!value) return undefined;
    this.assume(`sign ${this.polynomials.keyOf(scale)}`, () =>
      sign > 0 ? this.math.apply('le_s', 0, value) : this.math.apply('le_s', value, 0),
    );
    return sign;
  }

  /** A bound of a varying factor, made of earlier values. */
  private boundOf(value: ir.Value, side: Side): Extreme | undefined {
    const only = (sum: Sum | undefined) => sum && { picks: side, sums: [sum] };
    const { definition } = value;
    if (definition?.kind === 'for' && definition.body.parameters[0] === value) {
      const count = this.countOf(definition);
      return count && only(side < 0 ? [] : [...count, ...number(-1n)]);
    }
    if (definition?.kind !== 'compute') return undefined;
    const { operator, operands } = definition;
    const [left, right] = operands;
    if (operator === 'select') return this.extremeOf(definition);
    if (operands.length !== 2) return undefined;
    const fixed = operator === 'and' && !this.order.has(left) ? left : right;
    const limit = this.order.has(fixed) && constantOf(fixed) === undefined ? undefined : this.sumOf(fixed);
    if (!limit) return undefined;
    switch (operator) {
      case 'and':
        return this.isAtLeast(fixed, 0) ? only(side < 0 ? [] : limit) : undefined;
      case 'rem_s':
      case 'rem_u':
        if (!this.isAtLeast(right, 1) || (operator === 'rem_s' && !this.isAtLeast(left, 0))) return undefined;
        return only(side < 0 ? [] : [...limit, ...number(-1n)]);
      case 'div_s':
      case 'shr_s': {
        const by = constantSum(limit);
        const range = by !== undefined && by > 0n && (operator === 'div_s' || by < 31n) && this.of(left);
        return range
          ? only(factor(this.math.apply(operator, side < 0 ? range.low : range.high, Number(by))))
          : undefined;
      }
      default:
        return undefined;
    }
  }

  private isAtLeast(value: ir.Value, least: number): boolean {
    const constant = constantOf(value);
    if (constant !== undefined) return constant >= least;
    const range = this.of(value);
    if (!range) return false;
    this.assume(`${least} ≤ ${this.polynomials.keyOf(factor(value))}`, () => this.math.apply('le_s', least, range.low));
    return true;
  }

  /** If the selection is the least or the greatest of its arms. */
  private extremeOf({ operands: [{ definition: test }, whenTrue, whenFalse] }: ir.Compute): Extreme | undefined {
    if (test?.kind !== 'compute' || (test.operator !== 'lt_s' && test.operator !== 'le_s')) return undefined;
    const [less, more] = test.operands;
    const picks =
      less === whenTrue && more === whenFalse ? -1 : less === whenFalse && more === whenTrue ? 1 : undefined;
    const [first, second] = picks ? test.operands.map((operand) => this.exactSumOf(operand)) : [];
    return picks && first && second && { picks, sums: [first, second] };
  }

  /** The count of a loop that runs. That of a range is `if high < low then 0 else high - low + 1`. */
  private countOf({ operands: [count] }: ir.For): Sum | undefined {
    const { definition } = count;
    const test =
      definition?.kind === 'compute' && definition.operator === 'select' && definition.operands[0].definition;
    if (this.order.has(count) && test && test.kind === 'compute' && constantOf(definition.operands[1]) === 0n) {
      if (test.operator !== 'lt_s' && test.operator !== 'le_s') return undefined;
      const [high, low, length] = [...test.operands, definition.operands[2]].map((one) => this.exactSumOf(one));
      const excess = high && low && length && this.collect([...length, ...low, ...multiply(high, number(-1n))]);
      const constant = excess && constantSum(excess);
      return constant !== undefined && constant >= 0n ? length : undefined;
    }
    return this.isAtLeast(count, 0) ? this.exactSumOf(count) : undefined;
  }

  /** Builds a sum of fixed values, unless it could overflow. */
  private build(sum: Sum): ir.Value | undefined {
    let total = 0n;
    for (const { coefficient, factors } of sum) {
      if (factors.length >= FACTOR_BITS.length) return undefined;
      total += size(coefficient) << BigInt(FACTOR_BITS[factors.length] * factors.length);
    }
    if (total > LARGEST_SUM) return undefined;
    const { math } = this;
    for (const { factors } of sum) {
      const limit = 2 ** FACTOR_BITS[factors.length];
      for (const one of factors) {
        this.assume(`${this.polynomials.keyOf(factor(one))} < ${limit}`, () =>
          math.apply('lt_u', math.apply('add', buildSum(factor(one), 'i64', math.builder), limit), 2 * limit),
        );
      }
    }
    const key = this.polynomials.keyOf(sum);
    const value = this.built.get(key) ?? buildSum(sum, 'i64', math.builder);
    this.built.set(key, value);
    return value;
  }
}
