/**
 * Makes outermost the loop of a forall that steps through the rows of a transposed access, so that its windows are strips
 * of whole rows. Those have long runs, and seldom two owners.
 *
 *   for i { for j { use A[j, i] } }   =>   for j { for i { use A[j, i] } }
 *
 * The passes on nests choose the order within a strip anew. Gives up if the outer loop does anything but compute and check.
 */
import { locate } from '../../ir/analysis/aliases.js';
import type { Footprint } from '../../ir/analysis/effects.js';
import { isDeadEnd } from '../../ir/analysis/shape.js';
import type * as ir from '../../ir/nodes.js';
import { isPure } from '../../ir/properties.js';
import type { ElementAccess } from './element-accesses.js';
import type { Invariants } from './linear-forms.js';
import { runsToItsEnd } from './parallel-loops.js';
import { formsOf } from './windows.js';

/** Gives whether it has changed the loop, which is then still the outer one. */
export function turnToRows(
  outer: ir.For,
  accesses: readonly ElementAccess[],
  invariants: Invariants,
  writes: Footprint,
): boolean {
  const [inner, end] = outer.body.operations.slice(-2);
  if (inner?.kind !== 'for' || end.kind !== 'next' || ![outer, inner].every(isFree)) return false;
  if (!invariants.has(inner.operands[0]) || !runsToItsEnd(inner)) return false;
  const prefix = outer.body.operations.slice(0, -2);
  if (!prefix.every((operation) => mayRepeat(operation, writes))) return false;

  const isTransposed = (access: ElementAccess) => {
    const movers = formsOf(access, invariants).map((terms) => terms?.flatMap(({ counter }) => counter ?? []));
    const movesOnly = (loops: ir.For[] | undefined, loop: ir.For) =>
      !!loops?.length && loops.every((one) => one === loop);
    return movesOnly(movers[0], inner) && movesOnly(movers.at(-1), outer);
  };
  if (!accesses.some(isTransposed)) return false;

  [outer.operands, inner.operands] = [[invariants.outside(inner.operands[0])], outer.operands];
  [outer.body.parameters, inner.body.parameters] = [inner.body.parameters, outer.body.parameters];
  for (const loop of [outer, inner]) loop.body.parameters[0].definition = loop;
  inner.body.operations = [...prefix, ...inner.body.operations];
  outer.body.operations = [inner, end];
  return true;
}

const isFree = ({ independent, operands }: ir.For) =>
  independent && operands.length === 1 && operands[0].type === 'i64';

function mayRepeat(operation: ir.Operation, writes: Footprint): boolean {
  if (operation.kind === 'load') return !writes.touches(locate(operation.operands[0], operation.memory));
  if (operation.kind !== 'if') return isPure(operation);
  const isEmpty = ({ operations: [first] }: ir.Region) => first.kind === 'exit' && first.target === operation;
  return [operation.whenTrue, operation.whenFalse].every((arm) => isDeadEnd(arm) || isEmpty(arm));
}
