/**
 * Finds the accesses of a parallel loop that may work on a copy, which goes back to its owners afterwards.
 *
 *   for i { for j { B[j, i] += x } }   =>   for each strip { window = B's box; for i in strip { for j { window[j, i] += x } }; B's box = window }
 *
 * Unlike a window that is only read, this is no guess. The loop must write every byte of the box, so that no other task
 * may use it meanwhile, and nothing else in the loop may reach those elements once they are written.
 */
import { locate } from '../../ir/analysis/aliases.js';
import type { Effects } from '../../ir/analysis/effects.js';
import { constantOf } from '../../ir/analysis/shape.js';
import type { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { memoryBytes } from '../../ir/properties.js';
import { contains, regionsOf } from '../../ir/walk.js';
import { useOf, type ElementAccess, type LoopAccesses } from './element-accesses.js';
import type { Invariants } from './linear-forms.js';
import { mayPrecede, ownEffects, runsToItsEnd } from './parallel-loops.js';
import { formsOf, groupAccesses, type PlannedAccess } from './windows.js';

export interface WrittenLoop {
  /** It runs to its end, and does not synchronize. */
  readonly loop: ir.For;
  readonly accesses: LoopAccesses;
  readonly invariants: Invariants;
  readonly effects: Effects;
  readonly builder: Builder;
}

/** Gives groups of accesses with one index. The first of each writes its whole element in every iteration. */
export function planWrites(site: WrittenLoop, candidates: readonly ElementAccess[]): PlannedAccess[][] {
  const { loop, accesses, invariants, builder } = site;
  const always = alwaysRun(loop, invariants);
  const isAllowed = builder.constant('i32', 1);
  const linear = candidates
    .filter((access) => ['read', 'write'].includes(useOf(access, accesses)))
    .map((access) => ({ access, isAllowed, forms: formsOf(access, invariants) }))
    .filter(({ forms }) => !forms.includes(undefined));
  return groupAccesses(linear, invariants, true).flatMap((group) => {
    const writer = group.find(({ access }) => writesWhole(access, group, always, accesses));
    const isAlone = writer && testAlone(site, group);
    return isAlone ? [[{ ...writer, isAllowed: isAlone }, ...group.filter((other) => other !== writer)]] : [];
  });
}

/** The operations that each iteration runs, in inner loops whose counts are known before the nest. */
function alwaysRun(loop: ir.For, invariants: Invariants, found = new Set<ir.Operation>()): Set<ir.Operation> {
  const continues = (operation: ir.Operation) => operation.kind === 'next' && operation.target === loop;
  for (const operation of loop.body.operations) {
    if (regionsOf(operation).some((region) => contains(region, continues))) break;
    found.add(operation);
    if (operation.kind === 'for' && invariants.has(operation.operands[0]) && runsToItsEnd(operation))
      alwaysRun(operation, invariants, found);
  }
  return found;
}

/** Whether the stores that always run beside the access cover its element. */
function writesWhole(
  { step, bytes }: ElementAccess,
  group: readonly PlannedAccess[],
  always: ReadonlySet<ir.Operation>,
  accesses: LoopAccesses,
): boolean {
  const spans = group
    .flatMap(({ access }) => access.users.map((user) => ({ access, user })))
    .filter(({ user }) => always.has(user) && accesses.stepAt(user)?.nest.at(-1) === step.nest.at(-1))
    .flatMap(({ access, user }) => {
      const { base, offset } = locate(user.operands[0]);
      if (!isStartOf(access, base) || user.kind === 'load') return [];
      const size = user.kind === 'store' ? memoryBytes[user.memory] : Number(constantOf(user.operands[2]) ?? 0);
      return [{ offset, size }];
    });
  const covered = spans
    .sort((one, other) => one.offset - other.offset)
    .reduce((end, { offset, size }) => (offset <= end ? Math.max(end, offset + size) : end), 0);
  return covered === bytes;
}

function isStartOf({ guard }: ElementAccess, address: ir.Value): boolean {
  const { definition } = address;
  const isRenamed = definition?.kind === 'element' && constantOf(definition.operands[1]) === 0n;
  return (isRenamed ? definition.operands[0] : address) === guard.results[0];
}

/** The test, before the loop, that whatever else may reach the written elements is of another array. */
function testAlone(site: WrittenLoop, group: readonly PlannedAccess[]): ir.Value | undefined {
  const { accesses, invariants, effects, builder } = site;
  const members = new Set(group.map(({ access }) => access));
  const isMember = (access: ElementAccess | undefined) => !!access && members.has(access);
  const stores = [...members]
    .flatMap(({ users }) => users.flatMap((user) => accesses.stepAt(user) ?? []))
    .filter(({ operation }) => operation.kind !== 'load' && isMember(accesses.at(operation.operands[0])));
  const places = stores.map(({ operation }) =>
    locate(operation.operands[0], operation.kind === 'store' ? operation.memory : undefined),
  );
  const rivals = new Set<ElementAccess | undefined>();
  for (const step of accesses.steps) {
    const { operation } = step;
    const { reads, writes } = ownEffects(step, effects) ?? {};
    const isDirect = ['load', 'store', 'copy', 'fill'].includes(operation.kind);
    if (places.some((place) => writes?.touches(place)))
      rivals.add(isDirect ? accesses.at(operation.operands[0]) : undefined);
    if (places.some((place, at) => reads?.touches(place) && mayPrecede(stores[at], step)))
      rivals.add(isDirect ? accesses.readBy(operation) : undefined);
  }
  const own = group[0].access.piece;
  const others = new Map<string, ir.Value>();
  for (const rival of rivals) {
    if (isMember(rival)) continue;
    if (!rival || !invariants.has(rival.piece) || invariants.keyOf(rival.piece) === invariants.keyOf(own))
      return undefined;
    others.set(invariants.keyOf(rival.piece), rival.piece);
  }
  return [...others.values()].reduce(
    (all, piece) =>
      builder.compute('and', [all, builder.compute('ne', [invariants.outside(own), invariants.outside(piece)])]),
    builder.constant('i32', 1),
  );
}
