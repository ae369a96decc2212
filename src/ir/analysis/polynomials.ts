/** Integers and addresses as sums of products of other values, wrapped at some width. */
import type { Builder } from '../builder.js';
import type * as ir from '../nodes.js';
import { memoryBytes } from '../properties.js';

export interface Term {
  readonly coefficient: bigint;
  readonly factors: readonly ir.Value[];
}

/** Terms by the numbers of their factors. The constant term's key is empty. */
export type Polynomial = ReadonlyMap<string, Term>;

/** Beyond these a value is taken whole, or not at all. */
const MOST_TERMS = 24;
const MOST_FACTORS = 4;
const DEEPEST = 24;

export class Polynomials {
  private readonly numbers = new Map<ir.Value, number>();
  private readonly known = new Map<ir.Value, Polynomial | undefined>();

  /** A value that cannot be taken apart is a factor if `isFactor` says so. `same` names the one of equal values to use. */
  constructor(
    private readonly bytes: number,
    private readonly isFactor: (value: ir.Value) => boolean,
    private readonly same: (value: ir.Value) => ir.Value = (value) => value,
  ) {}

  /** If there is an answer, the value is made from its factors by pure operations that cannot trap. */
  of(given: ir.Value, depth = 0): Polynomial | undefined {
    const value = this.same(given);
    if (this.known.has(value)) return this.known.get(value);
    const terms = depth < DEEPEST ? this.termsOf(value, depth + 1) : undefined;
    let polynomial = terms && this.collect(terms);
    if (!polynomial && this.isFactor(value)) polynomial = this.collect([{ coefficient: 1n, factors: [value] }]);
    this.known.set(value, polynomial);
    return polynomial;
  }

  /** The same for two sums just when they have the same terms. */
  keyOf(terms: readonly Term[]): string {
    return terms
      .map(({ coefficient, factors }) => `${coefficient}×${this.keyOfFactors(factors)}`)
      .sort()
      .join(' ');
  }

  private isNarrow(type: ir.Type): boolean {
    return type !== 'ptr' && memoryBytes[type] < this.bytes;
  }

  private termsOf({ definition, type }: ir.Value, depth: number): Term[] | undefined {
    if (!definition || this.isNarrow(type)) return undefined;
    const { operands } = definition;
    const product = (coefficient: number | bigint, ...values: ir.Value[]) => {
      let terms: Term[] | undefined = [{ coefficient: BigInt(coefficient), factors: [] }];
      for (const value of values) {
        const factor = this.of(value, depth);
        terms = terms && factor && multiply(terms, [...factor.values()]);
      }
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

  /** Adds up like terms. */
  collect(terms: readonly Term[]): Polynomial | undefined {
    const polynomial = new Map<string, Term>();
    for (const { coefficient, factors } of terms) {
      if (factors.length > MOST_FACTORS) return undefined;
      const key = this.keyOfFactors(factors);
      const total = BigInt.asIntN(this.bytes * 8, coefficient + (polynomial.get(key)?.coefficient ?? 0n));
      if (total === 0n) polynomial.delete(key);
      else polynomial.set(key, { coefficient: total, factors });
    }
    return polynomial.size <= MOST_TERMS ? polynomial : undefined;
  }

  private keyOfFactors(factors: readonly ir.Value[]): string {
    return factors
      .map((factor) => this.numberOf(factor))
      .sort()
      .join();
  }

  private numberOf(value: ir.Value): number {
    const number = this.numbers.get(value) ?? this.numbers.size;
    this.numbers.set(value, number);
    return number;
  }
}

export function multiply(terms: readonly Term[], by: readonly Term[]): Term[] {
  return terms.flatMap((a) =>
    by.map((b) => ({ coefficient: a.coefficient * b.coefficient, factors: [...a.factors, ...b.factors] })),
  );
}

function sum(parts: readonly (Term[] | undefined)[]): Term[] | undefined {
  return parts.includes(undefined) ? undefined : parts.flatMap((part) => part ?? []);
}

/** The sum, if it is a known number. */
export function constantSum(terms: readonly Term[]): bigint | undefined {
  return terms.every(({ factors }) => factors.length === 0)
    ? terms.reduce((total, { coefficient }) => total + coefficient, 0n)
    : undefined;
}

/** Builds the sum. An i32 factor counts as signed. */
export function buildSum(terms: readonly Term[], type: 'ptr' | 'i64', builder: Builder): ir.Value {
  const converted = (value: ir.Value) => {
    if (value.type === type) return value;
    if (type === 'ptr') return builder.compute(value.type === 'i64' ? 'wrap' : 'reinterpret', [value], type);
    return builder.compute(value.type === 'ptr' ? 'extend_u' : 'extend_s', [value], type);
  };
  const products = terms.map(({ coefficient, factors }) =>
    [
      ...factors.map(converted),
      ...(coefficient === 1n && factors.length > 0 ? [] : [builder.constant(type, coefficient)]),
    ].reduce((product, factor) => builder.compute('mul', [product, factor])),
  );
  if (products.length === 0) return builder.constant(type, 0);
  return products.reduce((total, term) => builder.compute('add', [total, term]));
}
