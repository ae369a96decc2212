/** Side by side, each access runs for all the lanes before the next one runs for any. This finds where that could show. */
import { distance } from '../../ir/analysis/affine.js';
import type { Aliases, Location } from '../../ir/analysis/aliases.js';
import { constantOf } from '../../ir/analysis/shape.js';
import type * as ir from '../../ir/nodes.js';
import { roomFor } from '../../ir/properties.js';
import type { Reference } from './plan.js';

const MOST_TESTS = 32;
const MOST_LANES = 16;

/**
 * A condition on two accesses, for before the loop.
 *
 * - `trails`: they have one stride, and the later one does not touch what the earlier one does in the next few iterations.
 * - `avoids`: the bytes that one covers in the whole loop lie apart from those of the other.
 */
export interface OverlapTest {
  readonly kind: 'trails' | 'avoids';
  readonly earlier: Reference;
  readonly later: Reference;
}

export interface Overlaps {
  readonly tests: readonly OverlapTest[];
  /** More iterations than this may not run together. */
  readonly mostLanes: number;
}

export const bytesOf = ({ access }: Reference): number => roomFor(access.memory);

/** `changing` has the values that are not the same all through the loop. */
export function findOverlaps(
  loop: ir.For,
  references: readonly Reference[],
  changing: ReadonlySet<ir.Value>,
  aliases: Aliases,
): Overlaps | string {
  const tests = new Map<string, OverlapTest>();
  const isPromised = ({ location }: Reference) => loop.independent && location.origin === 'elements';
  const isBounded = new Map(references.map((one) => [one, hasKnownExtent(loop, one, changing)]));
  const nameOf = (one: Reference) =>
    one.isClosed && one.form ? `${one.form.family} ${one.form.constant} ${bytesOf(one)}` : references.indexOf(one);
  let mostLanes = MOST_LANES;
  for (const [at, later] of references.entries()) {
    if (later.access.kind === 'store' && later.nest.length > 0 && !isPromised(later))
      return 'a loop inside it may store where another iteration does';
    for (const earlier of references.slice(0, at)) {
      if (earlier.access.kind === 'load' && later.access.kind === 'load') continue;
      if (!mayMeet(earlier, later, aliases)) continue;
      const isLevel = earlier.nest.length === 0 && later.nest.length === 0;
      const gap = isLevel && earlier.form && later.form ? distance(earlier.form, later.form) : undefined;
      const { stride } = earlier;
      if (gap !== undefined && stride !== undefined) {
        for (let ahead = 1; ahead < mostLanes; ahead++) {
          if (touches(gap - ahead * stride, earlier, later)) mostLanes = ahead;
        }
        if (mostLanes < 2) return 'an iteration needs an element from the one before';
        continue;
      }
      if (isPromised(earlier) && isPromised(later)) continue;
      if (gap !== undefined || !isBounded.get(earlier) || !isBounded.get(later)) return 'its arrays may overlap';
      const kind = isLevel && stride !== undefined && stride === later.stride ? 'trails' : 'avoids';
      tests.set(`${nameOf(earlier)} / ${nameOf(later)}`, { kind, earlier, later });
    }
  }
  return tests.size <= MOST_TESTS ? { tests: [...tests.values()], mostLanes } : 'too many of its arrays may overlap';
}

/** Whether they share a byte when the second lies so far after the first. */
const touches = (gap: number, first: Reference, second: Reference) => gap < bytesOf(first) && -gap < bytesOf(second);

/** Whether they can share a byte, in any two iterations. */
export function mayMeet(a: Reference, b: Reference, aliases: Aliases): boolean {
  const [x, y] = [a.location.base.definition, b.location.base.definition];
  if (x?.kind === 'element' && y?.kind === 'element' && x.size === y.size && x.operands[0] === y.operands[0]) {
    const isInside = (one: Reference) => one.location.offset >= 0 && one.location.offset + bytesOf(one) <= x.size;
    if (isInside(a) && isInside(b) && !touches(b.location.offset - a.location.offset, a, b)) return false;
  }
  const gap = a.form && b.form && a.isClosed ? distance(a.form, b.form) : undefined;
  if (gap !== undefined && a.stride) {
    const period = Math.abs(a.stride);
    const phase = ((gap % period) + period) % period;
    return touches(phase, a, b) || touches(phase - period, a, b);
  }
  return aliases.mayOverlap(anywhereIn(a.location), anywhereIn(b.location));
}

/** Offsets from a base that moves say nothing about different iterations. */
function anywhereIn(location: Location): Location {
  return { ...location, bytes: Infinity };
}

/** Whether the address is a sum of multiples of the indices around it, whose counts are known before the loop. */
function hasKnownExtent(loop: ir.For, { access, nest }: Reference, changing: ReadonlySet<ir.Value>): boolean {
  const counters = nest.flatMap(({ counter }) => (counter && !changing.has(counter.count) ? [counter.index] : []));
  const linear = new Set([loop.body.parameters[0], ...counters]);
  const isProduct = (a: ir.Value, b: ir.Value) => !(changing.has(a) && changing.has(b));
  const isLinear = (value: ir.Value): boolean => {
    const { definition } = value;
    if (!changing.has(value) || linear.has(value)) return value.type !== 'i32' || !changing.has(value);
    if (!definition || value.type === 'i32') return false;
    const { kind, operands } = definition;
    let fits = kind === 'offset' || kind === 'field' || kind === 'index';
    if (kind === 'element') fits = operands.every((one, at) => at % 2 === 0 || isProduct(one, operands[at + 1]));
    else if (kind === 'compute') {
      const { operator } = definition;
      if (operator === 'mul') fits = isProduct(operands[0], operands[1]);
      else
        fits =
          operator === 'add' || operator === 'sub' || (operator === 'shl' && constantOf(operands[1]) !== undefined);
    }
    return fits && operands.every(isLinear) && linear.add(value).has(value);
  };
  return isLinear(access.operands[0]);
}
