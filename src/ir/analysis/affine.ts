/**
 * Addresses in a counted loop as start + index × stride, where the start and the stride are sums of products of values
 * from outside the loop. All of it wraps at the width of a pointer, as addresses do, so no overflow can spoil it.
 */
import type * as ir from '../nodes.js';
import { memoryBytes } from '../properties.js';
import { definedValues } from '../walk.js';

export interface Term {
  readonly coefficient: bigint;
  readonly factors: readonly ir.Value[];
}

export interface AffineAddress {
  /** The same for two addresses just when they differ only by their `constant`. */
  readonly family: string;
  readonly constant: bigint;
  /** In bytes. */
  readonly stride: readonly Term[];
  /** The same for two addresses just when their strides are. */
  readonly strideKey: string;
  /** The stride, if it is a known number. */
  readonly strideBytes: number | undefined;
}

/** Terms by the numbers of their factors. The constant term's key is empty. */
type Polynomial = ReadonlyMap<string, Term>;

/** Beyond these a value is taken whole, or not at all. */
const MOST_TERMS = 24;
const MOST_FACTORS = 4;
const DEEPEST = 24;

/** How many bytes the second address lies after the first in the same iteration, if that is known. */
export function distance(from: AffineAddress, to: AffineAddress): number | undefined {
  return from.family === to.family ? Number(to.constant - from.constant) : undefined;
}

export class AffineAnalysis {
  private readonly inside: ReadonlySet<ir.Value>;
  private readonly index: ir.Value;
  private readonly numbers = new Map<ir.Value, number>();
  private readonly polynomials = new Map<ir.Value, Polynomial | undefined>();

  /** `held` is the index of an inner loop, which is then taken as fixed. */
  constructor(
    loop: ir.For,
    private readonly pointerBytes: number,
    held?: ir.Value,
  ) {
    const inside = definedValues(loop.body);
    if (held) inside.delete(held);
    this.inside = inside;
    this.index = loop.body.parameters[0];
  }

  isInvariant(value: ir.Value): boolean {
    return !this.inside.has(value);
  }

  /** If there is an answer, the address is made from the index and outer values by pure operations that cannot trap. */
  address(address: ir.Value): AffineAddress | undefined {
    const polynomial = this.expand(address, 0);
    if (!polynomial) return undefined;
    const stride: Term[] = [];
    const family: string[] = [];
    const strideKey: string[] = [];
    for (const [key, { coefficient, factors }] of polynomial) {
      if (key !== '') family.push(`${coefficient}×${key}`);
      const others = factors.filter((factor) => factor !== this.index);
      if (others.length === factors.length) continue;
      if (others.length < factors.length - 1) return undefined;
      stride.push({ coefficient, factors: others });
      strideKey.push(`${coefficient}×${key}`);
    }
    const isKnown = stride.every(({ factors }) => factors.length === 0);
    return {
      family: family.sort().join(' '),
      constant: polynomial.get('')?.coefficient ?? 0n,
      stride,
      strideKey: strideKey.sort().join(' '),
      strideBytes: isKnown ? Number(stride[0]?.coefficient ?? 0) : undefined,
    };
  }

  private expand(value: ir.Value, depth: number): Polynomial | undefined {
    if (this.polynomials.has(value)) return this.polynomials.get(value);
    const terms = depth < DEEPEST ? this.termsOf(value, depth + 1) : undefined;
    let polynomial = terms && this.collect(terms);
    if (!polynomial && (value === this.index || this.isInvariant(value))) {
      polynomial = this.collect([{ coefficient: 1n, factors: [value] }]);
    }
    this.polynomials.set(value, polynomial);
    return polynomial;
  }

  private isNarrow(type: ir.Type): boolean {
    return type !== 'ptr' && memoryBytes[type] < this.pointerBytes;
  }

  private termsOf({ definition, type }: ir.Value, depth: number): Term[] | undefined {
    if (!definition || this.isNarrow(type)) return undefined;
    const { operands } = definition;
    const product = (coefficient: number | bigint, ...values: ir.Value[]) => {
      let terms: Term[] | undefined = [{ coefficient: BigInt(coefficient), factors: [] }];
      for (const value of values) terms = multiply(terms, this.expand(value, depth));
      return terms;
    };
    switch (definition.kind) {
      case 'const':
        return product(definition.value);
      case 'offset':
      case 'field':
        return sum([product(1, operands[0]), product(definition.bytes)]);
      case 'index':
        return sum([product(1, operands[0]), product(definition.size, operands[1])]);
      case 'element': {
        const parts = [product(1, operands[0])];
        for (let at = 1; at < operands.length; at += 2)
          parts.push(product(definition.size, operands[at], operands[at + 1]));
        return sum(parts);
      }
      case 'compute':
        break;
      default:
        return undefined;
    }
    switch (definition.operator) {
      case 'add':
      case 'sub':
        return sum([product(1, operands[0]), product(definition.operator === 'add' ? 1 : -1, operands[1])]);
      case 'mul':
        return product(1, ...operands);
      case 'shl': {
        const count = operands[1].definition;
        if (count?.kind !== 'const' || type === 'ptr') return undefined;
        return product(1n << (BigInt(count.value) & BigInt(memoryBytes[type] * 8 - 1)), operands[0]);
      }
      case 'wrap':
      case 'extend_s':
      case 'extend_u':
        return this.isNarrow(operands[0].type) ? undefined : product(1, operands[0]);
      default:
        return undefined;
    }
  }

  private collect(terms: readonly Term[]): Polynomial | undefined {
    const polynomial = new Map<string, Term>();
    for (const { coefficient, factors } of terms) {
      if (factors.length > MOST_FACTORS) return undefined;
      const key = factors
        .map((factor) => this.numberOf(factor))
        .sort()
        .join();
      const total = BigInt.asIntN(this.pointerBytes * 8, coefficient + (polynomial.get(key)?.coefficient ?? 0n));
      if (total === 0n) polynomial.delete(key);
      else polynomial.set(key, { coefficient: total, factors });
    }
    return polynomial.size <= MOST_TERMS ? polynomial : undefined;
  }

  private numberOf(value: ir.Value): number {
    const number = this.numbers.get(value) ?? this.numbers.size;
    this.numbers.set(value, number);
    return number;
  }
}

function multiply(terms: readonly Term[] | undefined, by: Polynomial | undefined): Term[] | undefined {
  if (!terms || !by) return undefined;
  return terms.flatMap((a) =>
    Array.from(by.values(), (b) => ({
      coefficient: a.coefficient * b.coefficient,
      factors: [...a.factors, ...b.factors],
    })),
  );
}

function sum(parts: readonly (Term[] | undefined)[]): Term[] | undefined {
  return parts.includes(undefined) ? undefined : parts.flatMap((part) => part ?? []);
}
