/**
 * Indices as sums of products of a nest's counters and of values that the loop does not change. What is built on them is
 * only a guess at what a loop will read, so conversions are looked through and overflow is ignored.
 */
import { locate } from '../../ir/analysis/aliases.js';
import type { Footprint } from '../../ir/analysis/effects.js';
import { constantOf } from '../../ir/analysis/shape.js';
import type { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { canTrap, isPure } from '../../ir/properties.js';
import { Cloner, definedValues } from '../../ir/walk.js';

/** The values of a loop that can be computed before it. */
export class Invariants {
  private readonly inside: ReadonlySet<ir.Value>;
  private readonly known = new Map<ir.Value, boolean>();
  private readonly cloner = new Cloner();
  private readonly keys = new Map<ir.Value | ir.Global, string>();

  constructor(
    loop: ir.For,
    private readonly writes: Footprint,
    private readonly before: Builder,
  ) {
    this.inside = definedValues(loop.body);
  }

  has(value: ir.Value): boolean {
    const { definition } = value;
    if (!this.inside.has(value)) return true;
    let answer = this.known.get(value);
    if (answer === undefined) {
      const isSteady =
        definition?.kind === 'load'
          ? !this.writes.touches(locate(definition.operands[0], definition.memory))
          : !!definition && isPure(definition) && !canTrap(definition);
      answer = isSteady && !!definition?.operands.every((operand) => this.has(operand));
      this.known.set(value, answer);
    }
    return answer;
  }

  /** The same value, computed before the loop. */
  outside(value: ir.Value): ir.Value {
    if (this.inside.has(value) && !this.cloner.values.has(value) && value.definition) {
      value.definition.operands.forEach((operand) => this.outside(operand));
      this.before.append(this.cloner.operation(value.definition));
    }
    return this.cloner.value(value);
  }

  /** The same for two values that are computed alike. */
  keyOf(value: ir.Value): string {
    const { definition } = value;
    if (definition?.kind === 'const') return String(definition.value);
    const name = definition?.kind === 'global' ? definition.global : value;
    let key = this.keys.get(name);
    if (key === undefined) {
      const isComputed = definition && definition.kind !== 'global' && this.inside.has(value) && this.has(value);
      const details =
        isComputed && Object.values({ ...definition, position: 0 }).filter((one) => typeof one !== 'object');
      key = isComputed ? `${details}(${definition.operands.map((one) => this.keyOf(one))})` : `#${this.keys.size}`;
      this.keys.set(name, key);
    }
    return key;
  }
}

export interface Term {
  readonly coefficient: bigint;
  readonly factors: readonly ir.Value[];
  readonly counter?: ir.For;
}

const MOST_TERMS = 32;

/** Nothing if the value is not linear in the counters of the loops. */
export function linearForm(value: ir.Value, loops: readonly ir.For[], invariants: Invariants): Term[] | undefined {
  const constant = constantOf(value);
  if (typeof constant === 'bigint') return [{ coefficient: constant, factors: [] }];
  const counter = loops.find(({ body }) => body.parameters[0] === value);
  if (counter) return [{ coefficient: 1n, factors: [], counter }];
  if (invariants.has(value)) return [{ coefficient: 1n, factors: [value] }];
  const { definition } = value;
  if (definition?.kind !== 'compute') return undefined;
  const { operator, operands } = definition;
  if (!['add', 'sub', 'mul', 'wrap', 'extend_s', 'extend_u'].includes(operator)) return undefined;
  const left = linearForm(operands[0], loops, invariants);
  if (operands.length === 1) return left;
  const right = left && linearForm(operands[1], loops, invariants);
  if (!left || !right || left.length * right.length > MOST_TERMS) return undefined;
  if (operator === 'add') return [...left, ...right];
  if (operator === 'sub') return [...left, ...right.map((term) => ({ ...term, coefficient: -term.coefficient }))];
  if (left.some((term) => term.counter) && right.some((term) => term.counter)) return undefined;
  return left.flatMap((a) =>
    right.map((b) => ({
      coefficient: a.coefficient * b.coefficient,
      factors: [...a.factors, ...b.factors],
      counter: a.counter ?? b.counter,
    })),
  );
}

export function asI64(builder: Builder, value: ir.Value): ir.Value {
  return value.type === 'i64' ? value : builder.compute('extend_s', [value], 'i64');
}

/** The sum of the terms that have this counter, or none, without it. */
export function coefficientOf(
  terms: readonly Term[],
  counter: ir.For | undefined,
  invariants: Invariants,
  builder: Builder,
): ir.Value {
  const product = ({ coefficient, factors }: Term) =>
    factors.reduce(
      (total, factor) => builder.compute('mul', [asI64(builder, invariants.outside(factor)), total]),
      builder.constant('i64', coefficient),
    );
  return terms
    .filter((term) => term.counter === counter)
    .reduce((sum, term) => builder.compute('add', [sum, product(term)]), builder.constant('i64', 0));
}
