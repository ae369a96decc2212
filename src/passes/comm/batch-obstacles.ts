/** What keeps an `on` statement of a parallel loop from running later. */
import { isSlot, locate, originOf } from '../../ir/analysis/aliases.js';
import type { Effects, Footprint, Summary } from '../../ir/analysis/effects.js';
import { sizeOf } from '../../ir/analysis/shape.js';
import type * as ir from '../../ir/nodes.js';
import { isDetached, isPure } from '../../ir/properties.js';
import { definedValues, freeValues } from '../../ir/walk.js';
import { walkLivePaths } from '../loops/rewrite-loops.js';
import { mayPrecede, ownEffects, runsToItsEnd, type ParallelLoop, type Step } from './parallel-loops.js';

const LONGEST_BODY = 400;
const ON_POINTERS = ['hostLocaleOf', 'hostAtLocale'];

const bodyEffects = (on: ir.On, effects: Effects) => effects.of({ ...on, kind: 'block', operands: [] });

const isSelfContained = (func: ir.Func) => func.isLookup || func.isPrefetcher || func.isDeferrable;

function reachesOutside(region: ir.Region, seen = new Set<ir.Func>()): boolean {
  let found = false;
  walkLivePaths(region, (operation) => {
    if (operation.kind === 'host') found ||= !isPure(operation) && !ON_POINTERS.includes(operation.name);
    else if (operation.kind !== 'call') found ||= isDetached(operation);
    else if (!seen.has(operation.callee) && !isSelfContained(operation.callee))
      found ||= reachesOutside(operation.callee.body, seen.add(operation.callee));
  });
  return found;
}

/** `batched` are those of the later ones that will wait too. */
export function obstacle(
  { loop, forall }: ParallelLoop,
  on: ir.On,
  own: Step,
  steps: readonly Step[],
  batched: readonly ir.Operation[],
  effects: Effects,
): string | undefined {
  const body = bodyEffects(on, effects);
  if (!runsToItsEnd(loop)) return 'the loop can be left early';
  if (sizeOf(on.body.operations, LONGEST_BODY) > LONGEST_BODY) return 'its body is long';
  if (body.writes.synchronizes || reachesOutside(on.body)) return 'its body synchronizes, or does input or output';
  const ofTask = definedValues(forall.body);
  const isOfTask = (value: ir.Value) => {
    const origin = originOf(value);
    return value.type === 'ptr' && isSlot(origin) && ofTask.has(origin.results[0]);
  };
  if (freeValues(on.body).some(isOfTask)) return "its body uses a variable of the loop's task";
  let isOnlyUpdates = true;
  walkLivePaths(on.body, ({ kind }) => (isOnlyUpdates &&= !['store', 'copy', 'fill'].includes(kind)));
  for (const step of steps) {
    if (readsOnlyLayout(step.operation)) continue;
    const other = step.operation.kind === 'on' ? bodyEffects(step.operation, effects) : ownEffects(step, effects);
    if (other?.writes.synchronizes) return 'the loop synchronizes';
    const isLater = mayPrecede(own, step);
    // Two runs of one body in different iterations may race as they did.
    if (!other || (step === own && (!isLater || (isOnlyUpdates && commutes(on))))) continue;
    const keepsOrder = !isLater || (batched.includes(step.operation) && !mayPrecede(step, own));
    if (step.operation.kind === 'on' && keepsOrder) continue;
    if (conflicts(body, other, isLater)) return 'the rest of the loop uses what it reads or writes';
  }
  return undefined;
}

/** Whether its atomic updates give the same in any order. */
function commutes(on: ir.On): boolean {
  const actions = new Set<string>();
  walkLivePaths(on.body, (operation) => {
    if (operation.kind === 'atomic') actions.add(operation.action === 'sub' ? 'add' : operation.action);
    if (operation.kind === 'call' && !operation.callee.isLookup && !operation.callee.isPrefetcher) actions.add('call');
  });
  return actions.size === 1 && ['add', 'and', 'or', 'xor'].some((action) => actions.has(action));
}

function conflicts(body: Summary, other: Summary, countsElements: boolean): boolean {
  const meet = (writes: Footprint, any: Footprint) =>
    [...writes.origins].some(
      ([origin, types]) => (countsElements || origin !== 'elements') && any.touches({ origin, types }),
    );
  return meet(body.writes, other.reads) || meet(body.writes, other.writes) || meet(other.writes, body.reads);
}

/** Whether it only finds where something lies. Nothing changes that but a resize, which synchronizes. */
function readsOnlyLayout(operation: ir.Operation): boolean {
  if (operation.kind === 'host') return ON_POINTERS.includes(operation.name);
  const base = operation.kind === 'load' ? locate(operation.operands[0]).base.definition : undefined;
  return base?.kind === 'call' && !!base.callee.isPrefetcher;
}
