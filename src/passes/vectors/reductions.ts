/** Recognizes the carried values of a flat loop that only accumulate, and rewrites each as `total ∘ item`. */
import { constantOf } from '../../ir/analysis/shape.js';
import type * as ir from '../../ir/nodes.js';
import type { Operator } from '../../ir/operators.js';
import { match, type Maker } from '../scalar/rules.js';
import type { FlatLoop } from './flat-loop.js';
import { isFloat } from './parts.js';

export interface Reduction {
  /** Of the carried value. */
  readonly place: number;
  /** An operator on vectors. */
  readonly combiner: Operator;
  /** What an iteration brings. It does not depend on any carried value. */
  readonly item: ir.Value;
  /** What a partial result starts from. A minimum or maximum starts from the loop's own initial value. */
  readonly identity: ir.Value;
  /** The total is cut to so many bits after each step. */
  readonly narrowing?: { readonly bits: number; readonly operation: ir.Compute };
  /** It gives only whether the total is zero, so one iteration must be left to give its value. */
  readonly isLogical?: boolean;
}

const IDENTITIES: Partial<Record<Operator, number>> = { add: -0, mul: 1, and: -1, or: 0, xor: 0 };
const NOTHING = 'nothing';
const NEEDS_PREVIOUS = 'an iteration needs a value from the one before';

/** `chained` has the values that depend on carried ones. Gives the reduction at this place, or why it is none. */
export function findReduction(flat: FlatLoop, place: number, chained: ReadonlySet<ir.Value>): Reduction | string {
  const { loop, maker } = flat;
  const [total, next] = [loop.body.parameters[place + 1], flat.next[place]];
  if (total.type === 'ptr') return NEEDS_PREVIOUS;

  const [condition, a, b] = match(next, 'select') ?? [];
  const isAnd = condition === total && constantOf(b) === 0n && !chained.has(a);
  if (isAnd || (condition === total && constantOf(a) === 1n && !chained.has(b))) {
    const item = maker.compute('ne', [isAnd ? a : b, maker.constant(total.type, 0)]);
    if (total.type !== 'i32') return NEEDS_PREVIOUS;
    return { place, combiner: isAnd ? 'and' : 'or', item, identity: maker.constant('i32', +isAnd), isLogical: true };
  }

  const chain = new Chain(total, loop.operands[place + 1], chained, maker);
  const item = chain.itemOf(next);
  const { combiner, narrowing } = chain;
  if (!item || !combiner) return NEEDS_PREVIOUS;
  if (narrowing && !chain.isAlwaysNarrow(next, flat)) return NEEDS_PREVIOUS;
  if (isFloat(total.type) && !chain.isExact && !loop.reorders) {
    return 'it would change the order of floating-point operations';
  }
  return { place, combiner, item: item === NOTHING ? chain.identity() : item, identity: chain.identity(), narrowing };
}

/** Follows the partial results from the end of an iteration back to its start. */
class Chain {
  combiner: Operator | undefined;
  narrowing: Reduction['narrowing'];
  /** Whether the order of the items cannot show. */
  isExact = true;
  private readonly items = new Map<ir.Value, ir.Value | typeof NOTHING | undefined>();

  constructor(
    private readonly total: ir.Value,
    private readonly initial: ir.Value,
    private readonly chained: ReadonlySet<ir.Value>,
    private readonly maker: Maker,
  ) {}

  identity(): ir.Value {
    const number = this.combiner && IDENTITIES[this.combiner];
    return number === undefined ? this.initial : this.maker.constant(this.total.type, number);
  }

  /** What has been combined into the total to give this value. */
  itemOf(value: ir.Value): ir.Value | typeof NOTHING | undefined {
    if (value === this.total) return NOTHING;
    if (!this.items.has(value)) this.items.set(value, this.derive(value));
    return this.items.get(value);
  }

  /** Cutting the total once at the end is right only if it starts cut, or is cut on every path. */
  isAlwaysNarrow(value: ir.Value, { ranges }: FlatLoop): boolean {
    const { narrowing } = this;
    if (!narrowing || !this.combiner || IDENTITIES[this.combiner] === undefined) return false;
    const { bits, operation } = narrowing;
    const [low, high] = ranges.of(this.initial);
    const cut = operation.operator === 'and' ? BigInt.asUintN : BigInt.asIntN;
    const isCut = (end: ir.Value): boolean => {
      if (end === this.total) return cut(bits, low) === low && cut(bits, high) === high;
      const choice = match(end, 'select');
      return choice ? isCut(choice[1]) && isCut(choice[2]) : narrowingBits(end) === bits;
    };
    return isCut(value);
  }

  private derive(value: ir.Value): ir.Value | typeof NOTHING | undefined {
    const { chained, maker } = this;
    const { definition } = value;
    if (definition?.kind !== 'compute' || !chained.has(value)) return undefined;
    const { operator, operands } = definition;
    const [a, b, c] = operands;
    const bits = narrowingBits(value);
    if (bits) {
      this.narrowing ??= { bits, operation: definition };
      return this.narrowing.bits === bits && this.narrowing.operation.operator === operator
        ? this.itemOf(a)
        : undefined;
    }
    if (operator === 'select') {
      if (chained.has(a)) return this.choice(a, b, c);
      const [x, y] = [this.itemOf(b), this.itemOf(c)];
      if (!x || !y || !this.combiner) return undefined;
      return maker.compute('select', [a, x === NOTHING ? this.identity() : x, y === NOTHING ? this.identity() : y]);
    }
    if (!b || chained.has(a) === chained.has(b)) return undefined;
    if (operator === 'sub' && chained.has(a)) {
      const negated = isFloat(b.type)
        ? maker.compute('neg', [b])
        : maker.compute('sub', [maker.constant(b.type, 0), b]);
      return this.step('add', a, negated);
    }
    if (IDENTITIES[operator] === undefined && operator !== 'min' && operator !== 'max') return undefined;
    return chained.has(a) ? this.step(operator, a, b) : this.step(operator, b, a);
  }

  private step(combiner: Operator, partial: ir.Value, item: ir.Value): ir.Value | undefined {
    if ((this.combiner ??= combiner) !== combiner) return undefined;
    if (combiner === 'add' || combiner === 'mul') this.isExact = false;
    const earlier = this.itemOf(partial);
    if (!earlier) return undefined;
    if (earlier === NOTHING) return item;
    // A NaN among the items would hide the other one.
    return combiner === 'pmin' || combiner === 'pmax' ? undefined : combine(this.maker, combiner, earlier, item);
  }

  /** select(x < best, x, best), in any of its arrangements. Of floats, only those that pass over a NaN. */
  private choice({ definition }: ir.Value, a: ir.Value, b: ir.Value): ir.Value | undefined {
    if (definition?.kind !== 'compute' || !/^l[te]/.test(definition.operator)) return undefined;
    const { operator, operands } = definition;
    const isLeast = operands[0] === a && operands[1] === b;
    if (!isLeast && (operands[0] !== b || operands[1] !== a)) return undefined;
    if (this.chained.has(a) === this.chained.has(b)) return undefined;
    const [partial, item] = this.chained.has(a) ? [a, b] : [b, a];
    const end = isLeast ? 'min' : 'max';
    if (!isFloat(a.type)) return this.step(`${end}_${operator.endsWith('s') ? 's' : 'u'}`, partial, item);
    // The two zeros compare equal, so the order decides between them. A magnitude has only one.
    this.isExact &&= operator === 'lt' && match(item, 'abs') !== undefined;
    return partial === b ? this.step(`p${end}`, partial, item) : undefined;
  }
}

function narrowingBits(value: ir.Value): number | undefined {
  if (match(value, 'extend8_s')) return 8;
  if (match(value, 'extend16_s')) return 16;
  const mask = match(value, 'and')?.[1];
  return mask && [8, 16].find((bits) => constantOf(mask) === (1n << BigInt(bits)) - 1n);
}

/** A reduction's combiner, on scalars. */
export function combine(maker: Pick<Maker, 'compute'>, combiner: Operator, total: ir.Value, item: ir.Value): ir.Value {
  if (!/^(pm|m.._)/.test(combiner)) return maker.compute(combiner, [total, item]);
  const less = combiner.startsWith('p') ? 'lt' : combiner.endsWith('s') ? 'lt_s' : 'lt_u';
  const isBetter = maker.compute(less, combiner.includes('min') ? [item, total] : [total, item]);
  return maker.compute('select', [isBetter, item, total]);
}
