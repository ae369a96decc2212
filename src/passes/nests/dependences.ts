/**
 * Which iterations of a rectangular nest can touch the same memory, one of them writing it.
 *
 * Two accesses of one array are compared index by index, which gives how many iterations of each loop lie between them.
 * Any other pair that may overlap is left to a test at run time, that the two never meet.
 */
import { locate, originOf, type Aliases } from '../../ir/analysis/aliases.js';
import { constantSum, Polynomials, type Term } from '../../ir/analysis/polynomials.js';
import type * as ir from '../../ir/nodes.js';
import { memoryBytes } from '../../ir/properties.js';

/** start + Σ index × stride, with a stride for each loop. */
export interface Linear {
  readonly start: readonly Term[];
  readonly strides: readonly (readonly Term[])[];
}

/** The addresses that one access takes. */
export interface Walk extends Linear {
  readonly access: ir.Access;
  readonly bytes: number;
}

export class Walks {
  readonly polynomials: Polynomials;

  constructor(
    private readonly indices: readonly ir.Value[],
    pointerBytes: number,
    isFixed: (value: ir.Value) => boolean,
    same?: (value: ir.Value) => ir.Value,
  ) {
    this.polynomials = new Polynomials(pointerBytes, (value) => indices.includes(value) || isFixed(value), same);
  }

  linear(value: ir.Value): Linear | undefined {
    const polynomial = this.polynomials.of(value);
    if (!polynomial) return undefined;
    const start: Term[] = [];
    const strides = this.indices.map((): Term[] => []);
    for (const term of polynomial.values()) {
      const [index, another] = term.factors.filter((factor) => this.indices.includes(factor));
      if (another) return undefined;
      if (!index) start.push(term);
      else strides[this.indices.indexOf(index)].push({ ...term, factors: term.factors.filter((one) => one !== index) });
    }
    return { start, strides };
  }

  /** Nothing unless every address is linear. */
  of(accesses: readonly ir.Access[]): Walk[] | undefined {
    const walks: Walk[] = [];
    for (const access of accesses) {
      const form = this.linear(access.operands[0]);
      if (!form) return undefined;
      walks.push({ ...form, access, bytes: access.memory === 'ptr' ? 8 : memoryBytes[access.memory] });
    }
    return walks;
  }

  /** How far the second lies after the first in every iteration, if that is known. */
  gap(from: Linear, to: Linear): bigint | undefined {
    const { polynomials } = this;
    if (from.strides.some((stride, at) => polynomials.keyOf(stride) !== polynomials.keyOf(to.strides[at])))
      return undefined;
    const negated = from.start.map((term) => ({ ...term, coefficient: -term.coefficient }));
    const difference = polynomials.collect([...to.start, ...negated]);
    return difference && constantSum([...difference.values()]);
  }
}

export const isWrite = ({ access }: Walk): boolean => access.kind === 'store';

/** Each pair, and each write with itself, that the rules of aliasing do not keep apart. */
export function conflicts(walks: readonly Walk[], aliases: Aliases): [Walk, Walk][] {
  const places = walks.map(({ access }) => locate(access.operands[0], access.memory));
  return walks.flatMap((second, at) =>
    walks.slice(0, at + 1).flatMap((first, before): [Walk, Walk][] => {
      if (!isWrite(first) && !isWrite(second)) return [];
      // Fields of one element never meet, but that rule speaks only of one iteration.
      const isShifted = places[before].base === places[at].base && places[at].base.definition?.kind !== 'element';
      const mayMeet = isShifted ? !places[at].anchored : false;
      return mayMeet || aliases.mayOverlap(places[before], places[at]) ? [[first, second]] : [];
    }),
  );
}

/** For each loop, how many iterations lie between two accesses of one place. Nothing stands for any number. */
export type Distance = readonly (bigint | undefined)[];

export class Dependences {
  readonly distances: Distance[] = [];
  /** What a test must show: that two walks never meet, or that one never comes back to a place. */
  readonly doubts: [Walk, Walk][] = [];

  /** The pairs that may meet even after that test. */
  private readonly meetings: [Walk, Walk][] = [];

  constructor(
    private readonly loops: readonly ir.For[],
    walks: readonly Walk[],
    private readonly forms: Walks,
    aliases: Aliases,
  ) {
    const isPromised = loops.slice(0, -1).every(({ independent }) => independent);
    // A pass may hold such a place in a register. No promise says that the same iteration does not reach it otherwise.
    const isHeld = (walk: Walk) => isWrite(walk) && walk.strides[loops.length - 1].length === 0;
    for (const [first, second] of conflicts(walks, aliases)) {
      const areElements = [first, second].every(({ access }) => originOf(access.operands[0]) === 'elements');
      const found = this.compare(first, second);
      if (found === 'never') continue;
      if (found) this.meetings.push([first, second]);
      const needsTest = !found && forms.gap(first, second) !== 0n && (isHeld(first) || isHeld(second));
      if (areElements && isPromised && !needsTest) {
        this.distances.push(loops.map((loop, at) => (loop.independent ? 0n : found?.[at])));
        continue;
      }
      const moving = loops.flatMap((_, at) => (first.strides[at].length > 0 ? [at] : []));
      const isInPlace = forms.gap(first, second) === 0n && first.bytes === second.bytes;
      if (isInPlace && moving.length <= 2 && moving.some((at) => found?.[at] === undefined)) {
        this.doubts.push([first, first]);
        this.distances.push(loops.map((_, at) => (moving.includes(at) ? 0n : undefined)));
      } else if (found || isInPlace) {
        this.distances.push(found ?? loops.map(() => undefined));
      } else {
        this.doubts.push([first, second]);
      }
    }
  }

  /** Whether running the loops in this order, outermost first, keeps the order of every two accesses that meet. */
  allowsOrder(order: readonly number[]): boolean {
    return this.distances.every((distance) => {
      const signs = distance.reduce<number[][]>(
        (prefixes, one) =>
          prefixes.flatMap((prefix) =>
            (one === undefined ? [-1, 0, 1] : [Math.sign(Number(one))]).map((sign) => [...prefix, sign]),
          ),
        [[]],
      );
      return signs.every((sign) => sign.find(Boolean) === order.map((at) => sign[at]).find(Boolean));
    });
  }

  /** Whether two accesses that meet always do so in one iteration of the loop. */
  staysWithin(loop: ir.For): boolean {
    return this.distances.every((distance) => distance[this.loops.indexOf(loop)] === 0n);
  }

  /** Whether the walk's places are reached by none but these walks, given the test and the loops' promises. */
  meetsOnly(walk: Walk, allowed: readonly Walk[]): boolean {
    return this.meetings.every((pair) => !pair.includes(walk) || pair.every((one) => allowed.includes(one)));
  }

  /** Nothing unless both are elements of one array, at indices that differ by known numbers. */
  private compare(first: Walk, second: Walk): Distance | 'never' | undefined {
    const [a, b] = [first, second].map(({ access }) => locate(access.operands[0], access.memory));
    const [one, other] = [a.base.definition, b.base.definition];
    if (one?.kind !== 'element' || other?.kind !== 'element' || one.size !== other.size) return undefined;
    if (one.operands.length !== other.operands.length) return undefined;
    if ([a, b].some(({ offset, bytes }) => offset < 0 || offset + bytes > one.size)) return undefined;
    const distance: (bigint | undefined)[] = this.loops.map(() => undefined);
    let isComparable = true;
    let isApart = a.offset >= b.offset + second.bytes || b.offset >= a.offset + first.bytes;
    for (let at = 0; at < one.operands.length; at++) {
      const [from, to] = [one, other].map(({ operands }) => this.forms.linear(operands[at]));
      if (!from || !to) return undefined;
      const gap = this.forms.gap(from, to);
      const moving = from.strides.flatMap((stride, loop) => (stride.length > 0 ? [loop] : []));
      const isIndex = at % 2 === 1;
      if (!isIndex && (gap !== 0n || moving.length > 0)) return undefined;
      if (!isIndex) continue;
      if (gap === undefined) isComparable = false;
      else if (moving.length === 0) isApart ||= gap !== 0n;
      else if (moving.length === 1) {
        const stride = constantSum(from.strides[moving[0]]);
        if (stride === undefined) continue;
        isApart ||= gap % stride !== 0n || (distance[moving[0]] ?? gap / stride) !== gap / stride;
        distance[moving[0]] = gap / stride;
      }
    }
    return isApart ? 'never' : isComparable ? distance : undefined;
  }
}
