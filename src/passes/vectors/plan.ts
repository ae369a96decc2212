/** Decides whether neighbouring iterations of a flat loop may run side by side, and gathers what building them needs. */
import type { AffineAddress } from '../../ir/analysis/affine.js';
import { locate, type Aliases, type Location } from '../../ir/analysis/aliases.js';
import type * as ir from '../../ir/nodes.js';
import { canTrap, isPure } from '../../ir/properties.js';
import { isAccess, type Analyze } from '../loops/rewrite-loops.js';
import {
  dependents,
  eachStep,
  innerLoops,
  inputsOf,
  prune,
  type Action,
  type FlatLoop,
  type InnerLoop,
} from './flat-loop.js';
import { findOverlaps, type Overlaps } from './overlaps.js';
import { findReduction, type Reduction } from './reductions.js';

const MOST_ACCESSES = 128;
const LONGEST_TESTED_STRIDE = 1 << 20;

export interface Reference {
  readonly step: Action;
  readonly access: ir.Access;
  readonly location: Location;
  /** What is the same in all lanes counts as fixed in it, even if it changes in an inner loop. */
  readonly form: AffineAddress | undefined;
  /** The bytes from one lane's address to the next, if that is known. */
  readonly stride: number | undefined;
  /** Whether the address of any iteration can be computed before the loop. */
  readonly isClosed: boolean;
  /** Whether every iteration of the scalar loop does it. */
  readonly isCertain: boolean;
  readonly nest: readonly InnerLoop[];
}

export interface Plan extends Overlaps {
  readonly flat: FlatLoop;
  /** The values that the flat body defines, and those of them that differ between lanes. */
  readonly own: ReadonlySet<ir.Value>;
  readonly varying: ReadonlySet<ir.Value>;
  /** The values that are not the same all through the loop. */
  readonly changing: ReadonlySet<ir.Value>;
  /** What addresses are computed from, lane by lane. */
  readonly indices: ReadonlySet<ir.Value>;
  readonly references: ReadonlyMap<ir.Operation, Reference>;
  /** Loads that have lost their guards. A test before the loop shows that all their addresses lie in memory. */
  readonly speculated: readonly Reference[];
  readonly reductions: readonly Reduction[];
}

/** Gives a plan, or the reason why there is none. */
export function planVectors(flat: FlatLoop, analyze: Analyze, aliases: Aliases): Plan | string {
  const { loop, maker } = flat;
  prune(flat);
  const loops = innerLoops(flat.steps);
  const carried = loops.flatMap((inner) => inner.carried);
  const spread = (seeds: ir.Value[]) => dependents(seeds, maker.operations, carried);
  const innerValues = loops.flatMap(({ counter }) => (counter ? [counter.index] : []));
  for (const { parameter, result } of carried) innerValues.push(parameter, result);
  const totals = loop.body.parameters.slice(1).filter((value) => !flat.inductions.has(value));
  const isAction = (operation: ir.Operation) => operation.kind === 'host' || !isPure(operation) || canTrap(operation);
  const actionResults = maker.operations.filter(isAction).flatMap(({ results }) => results);

  const references = findReferences(
    flat,
    spread(loop.body.parameters),
    spread([...totals, ...innerValues, ...actionResults]),
    analyze,
  );
  if (references.length > MOST_ACCESSES) return 'its body is too large';
  const stores = references.filter(({ access }) => access.kind === 'store');
  if (stores.length === 0 && totals.length === 0) return 'it computes nothing';
  if (stores.some(({ stride }) => stride === 0)) return 'every iteration stores to the same place';
  const speculated = speculate(references);

  const chained = spread(totals);
  const reductions: Reduction[] = [];
  for (const total of totals) {
    const reduction = findReduction(flat, loop.body.parameters.indexOf(total) - 1, chained);
    if (typeof reduction === 'string') return reduction;
    reductions.push(reduction);
  }
  let isChained = carried.some(({ parameter }) => chained.has(parameter));
  eachStep(flat.steps, (step) => (isChained ||= inputsOf(step).some((input) => chained.has(input))));
  if (isChained) return 'an iteration needs a value from the one before';

  const varying = spread(loop.body.parameters);
  if (carried.some(({ parameter }) => parameter.type === 'ptr' && varying.has(parameter))) {
    return 'a loop inside it follows pointers';
  }
  const own = new Set([...loop.body.parameters, ...innerValues]);
  for (const operations of [maker.prologue, maker.operations])
    for (const { results } of operations) results.forEach((result) => own.add(result));
  const changing = spread([...loop.body.parameters, ...innerValues, ...actionResults]);
  const overlaps = findOverlaps(loop, references, changing, aliases);
  if (typeof overlaps === 'string') return overlaps;

  const indices = new Set(
    references.flatMap(({ access, stride }) => (stride === undefined ? [access.operands[0]] : [])),
  );
  for (const { definition } of indices) {
    if (definition && !isAction(definition))
      for (const one of definition.operands) if (varying.has(one)) indices.add(one);
  }
  const byAccess = new Map(references.map((reference) => [reference.access, reference]));
  return { flat, own, varying, changing, indices, references: byAccess, speculated, reductions, ...overlaps };
}

function findReferences(
  { loop, steps }: FlatLoop,
  varying: ReadonlySet<ir.Value>,
  open: ReadonlySet<ir.Value>,
  analyze: Analyze,
): Reference[] {
  const [index] = loop.body.parameters;
  const affine = analyze({ ...loop, body: { parameters: [index, ...varying], operations: [] } });
  const references: Reference[] = [];
  eachStep(steps, (step, nest) => {
    if (step.kind !== 'action' || !isAccess(step.operation)) return;
    const access = step.operation;
    const [address] = access.operands;
    const form = affine.address(address);
    const location = locate(address, access.memory);
    const isCertain = !step.guard && nest.length === 0;
    references.push({
      step,
      access,
      location,
      form,
      stride: form?.strideBytes,
      isClosed: !open.has(address),
      isCertain,
      nest,
    });
  });
  return references;
}

/** Takes the guards off the loads whose addresses are known before the loop. Gives those that then need a test. */
function speculate(references: readonly Reference[]): Reference[] {
  const certain = references.filter(({ isCertain }) => isCertain);
  const keyOf = ({ form, access }: Reference) => `${form?.family} ${form?.constant} ${access.memory}`;
  const safe = new Set(certain.map(keyOf));
  const speculated: Reference[] = [];
  for (const reference of references) {
    const { step, access, stride, isClosed } = reference;
    if (!step.guard || access.kind !== 'load' || !isClosed) continue;
    if (stride === undefined || Math.abs(stride) > LONGEST_TESTED_STRIDE) continue;
    step.guard = undefined;
    if (!safe.has(keyOf(reference))) speculated.push(reference);
    safe.add(keyOf(reference));
  }
  return speculated;
}
