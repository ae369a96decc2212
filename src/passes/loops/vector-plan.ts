/** Decides whether neighbouring iterations of a loop may run side by side. */
import { distance, type AffineAddress, type AffineAnalysis } from '../../ir/analysis/affine.js';
import { locate, type Aliases, type Location } from '../../ir/analysis/aliases.js';
import type * as ir from '../../ir/nodes.js';
import { canTrap, isPure, memoryBytes } from '../../ir/properties.js';
import { isVector, VECTOR_BYTES } from '../../ir/vectors.js';
import { terminatorOf } from '../../ir/walk.js';
import { findReduction, type Reduction } from './reductions.js';
import { isAccess } from './rewrite-loops.js';

const MOST_ACCESSES = 96;
const MOST_TESTS = 32;

/** How an access moves from one iteration to the next. */
export type Pattern = 'consecutive' | 'fixed' | 'scattered';

/**
 * A condition on two addresses in the first iteration.
 *
 * - `trails`: both are consecutive, and `other`, which is accessed later, is not less than a vector ahead of `walking`.
 * - `avoids`: `walking` never reaches `other`, which is fixed.
 */
export interface OverlapTest {
  readonly kind: 'trails' | 'avoids';
  readonly walking: ir.Value;
  readonly other: ir.Value;
}

export interface VectorPlan {
  readonly lanes: number;
  readonly patterns: ReadonlyMap<ir.Operation, Pattern>;
  readonly reductions: readonly Reduction[];
  readonly tests: readonly OverlapTest[];
}

interface Reference {
  readonly access: ir.Access;
  readonly location: Location;
  readonly form: AffineAddress | undefined;
  readonly pattern: Pattern;
}

export function vectorOf(type: ir.MemoryType, lanes: number): ir.VectorType | undefined {
  const name = `${type}x${lanes}`;
  return isVector(name) && memoryBytes[type] >= 4 ? name : undefined;
}

/** Gives a plan, or the reason why there is none. */
export function planVectors(loop: ir.For, affine: AffineAnalysis, aliases: Aliases): VectorPlan | string {
  const next = terminatorOf(loop.body);
  if (next.kind !== 'next' || next.target !== loop) return 'it can end early';
  for (const operation of loop.body.operations) {
    const obstacle = operation === next ? undefined : obstacleIn(operation);
    if (obstacle) return obstacle;
  }
  const reductions: Reduction[] = [];
  for (let place = 0; place < loop.results.length; place++) {
    const reduction = findReduction(loop, place);
    if (typeof reduction === 'string') return reduction;
    reductions.push(reduction);
  }

  const accesses = loop.body.operations.filter(isAccess);
  if (accesses.length > MOST_ACCESSES) return 'its body is too large';
  const references = accesses.map((access): Reference => {
    const form = affine.address(access.operands[0]);
    const stride = form?.strideBytes;
    const pattern = stride === 0 ? 'fixed' : stride === memoryBytes[access.memory] ? 'consecutive' : 'scattered';
    return { access, location: locate(access.operands[0], access.memory), form, pattern };
  });
  const stores = references.filter(({ access }) => access.kind === 'store');
  if (stores.some(({ pattern }) => pattern !== 'consecutive')) return 'it stores to elements that are not consecutive';

  const produced = [...stores.map(({ access }) => access.memory), ...loop.results.map(({ type }) => type)];
  if (produced.length === 0) return 'it computes nothing';
  const lanes = VECTOR_BYTES / memoryBytes[produced[0]];
  if (!produced.every((type) => vectorOf(type, lanes))) return 'its results are not all 32-bit or all 64-bit numbers';

  const tests = overlapTests(loop, references, aliases);
  if (typeof tests === 'string') return tests;
  return { lanes, patterns: new Map(references.map(({ access, pattern }) => [access, pattern])), reductions, tests };
}

function obstacleIn(operation: ir.Operation): string | undefined {
  if ([...operation.operands, ...operation.results].some(({ type }) => isVector(type)))
    return 'it already uses vectors';
  if (canTrap(operation)) return 'it divides integers';
  if (isPure(operation) || isAccess(operation)) return undefined;
  switch (operation.kind) {
    case 'if':
    case 'block':
      return 'it has a branch';
    case 'call':
    case 'host':
      return 'it calls a procedure';
    case 'slot':
    case 'copy':
    case 'fill':
      return 'it keeps a record or tuple in memory';
    default:
      return 'it synchronizes, or resumes an iterator';
  }
}

/** Side by side, each access runs for all the lanes before the next one runs for any. */
function overlapTests(loop: ir.For, references: readonly Reference[], aliases: Aliases): OverlapTest[] | string {
  const tests = new Map<string, OverlapTest>();
  for (const [at, later] of references.entries()) {
    for (const earlier of references.slice(0, at)) {
      if (earlier.access.kind === 'load' && later.access.kind === 'load') continue;
      const gap = earlier.form && later.form && distance(earlier.form, later.form);
      if (gap !== undefined) {
        if (gap > 0 && gap < VECTOR_BYTES) return 'an iteration needs an element from the one before';
        continue;
      }
      if (!aliases.mayOverlap(anywhereIn(earlier.location), anywhereIn(later.location))) continue;
      if (loop.independent && earlier.location.origin === 'elements' && later.location.origin === 'elements') continue;
      if (earlier.pattern === 'scattered' || later.pattern === 'scattered') return 'its arrays may overlap';
      const [walking, other] = earlier.pattern === 'fixed' ? [later, earlier] : [earlier, later];
      const key = [walking, other].map(({ form }) => `${form?.family} ${form?.constant}`).join(' / ');
      const kind = other.pattern === 'fixed' ? 'avoids' : 'trails';
      tests.set(key, { kind, walking: walking.access.operands[0], other: other.access.operands[0] });
    }
  }
  return tests.size <= MOST_TESTS ? [...tests.values()] : 'too many of its arrays may overlap';
}

/** Offsets from a base that moves say nothing about different iterations. */
function anywhereIn(location: Location): Location {
  return { ...location, bytes: Infinity };
}
