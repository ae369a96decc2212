/**
 * Addresses in a counted loop as start + index × stride, where the start and the stride are sums of products of values
 * from outside the loop. All of it wraps at the width of a pointer, as addresses do, so no overflow can spoil it.
 */
import type * as ir from '../nodes.js';
import { definedValues } from '../walk.js';
import { Polynomials, type Term } from './polynomials.js';

export type { Term };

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

/** How many bytes the second address lies after the first in the same iteration, if that is known. */
export function distance(from: AffineAddress, to: AffineAddress): number | undefined {
  return from.family === to.family ? Number(to.constant - from.constant) : undefined;
}

export class AffineAnalysis {
  private readonly inside: ReadonlySet<ir.Value>;
  private readonly index: ir.Value;
  private readonly polynomials: Polynomials;

  /** `held` is the index of an inner loop, which is then taken as fixed. */
  constructor(loop: ir.For, pointerBytes: number, held?: ir.Value) {
    const inside = definedValues(loop.body);
    if (held) inside.delete(held);
    this.inside = inside;
    this.index = loop.body.parameters[0];
    this.polynomials = new Polynomials(pointerBytes, (value) => value === this.index || this.isInvariant(value));
  }

  isInvariant(value: ir.Value): boolean {
    return !this.inside.has(value);
  }

  /** If there is an answer, the address is made from the index and outer values by pure operations that cannot trap. */
  address(address: ir.Value): AffineAddress | undefined {
    const polynomial = this.polynomials.of(address);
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
}
