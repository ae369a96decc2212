/**
 * Tests once, before a nest, that its checks will all pass, and then runs a copy without them.
 *
 *   for i in lo..hi { check(A, i + 1); … }
 *     =>  if fits(A, lo + 1, hi + 1) { for i in lo..hi { … } } else { the loop as it was }
 *
 * The slow copy stays so that a failing program still halts in the same iteration. A check that this nest cannot decide
 * is tried again at each loop further in. Leaves a check whose index is loaded from memory, and one under a condition on
 * the loops' indices, which is likely there to keep it from failing. Gives up on a nest that is large or starts tasks.
 */
import { isDeadEnd } from '../../ir/analysis/shape.js';
import { Builder, newRegion } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { isDetached, isPure } from '../../ir/properties.js';
import { Cloner, regionsOf, terminatorOf, walk } from '../../ir/walk.js';
import type { Pass } from '../pass.js';
import { removeDeadCode } from '../scalar/remove-dead-code.js';
import { Prover } from './prover.js';
import { appendVersions, Arithmetic, rewriteNests } from './rewrite-nests.js';

/** In operations outside dead ends. */
const LARGEST_NEST = 1500;

export const removeChecks: Pass = {
  name: 'remove-checks',
  run(module, context) {
    const changed = new Set<ir.Func>();
    rewriteNests(module, ({ func, loop, builder }) => {
      const nest = loop.position && survey(loop);
      if (!nest || nest.checks.length === 0) return undefined;
      const draft = new Arithmetic(new Builder(newRegion(), loop.position));
      const prover = new Prover(nest.order, draft);
      const proofs = new Map<ir.If, ir.Value>();
      for (const check of nest.checks) {
        const proof = prover.always(check.operands[0], isDeadEnd(check.whenFalse));
        if (proof) proofs.set(check, proof);
      }
      if (proofs.size === 0) return undefined;
      const passes = draft.all([...new Set(proofs.values()), ...prover.ranges.assumptions]);
      for (const operation of draft.builder.region.operations) builder.append(operation);

      const copy = withoutChecks(loop, proofs);
      loop.isCold = true;
      appendVersions(builder, passes, loop, () => [...builder.append(copy).results]);
      changed.add(func);
      context.remark(loop.position, 'checks are made once, before the loop');
      return regionsOf(copy);
    });
    changed.forEach(removeDeadCode);
  },
};

/** An `if` that either halts or does nothing. */
export function isCheck(operation: ir.Operation): boolean {
  if (operation.kind !== 'if' || operation.results.length > 0) return false;
  const isEmpty = ({ operations: [first] }: ir.Region) => first.kind === 'exit' && first.target === operation;
  const { whenTrue, whenFalse } = operation;
  return (isEmpty(whenFalse) && isDeadEnd(whenTrue)) || (isEmpty(whenTrue) && isDeadEnd(whenFalse));
}

interface Survey {
  readonly order: ReadonlyMap<ir.Value, number>;
  readonly checks: readonly ir.If[];
}

function survey(loop: ir.For): Survey | undefined {
  const order = new Map<ir.Value, number>();
  /** The values that are computed from indices and fixed values alone. */
  const positional = new Set<ir.Value>();
  const checks: ir.If[] = [];
  let room = LARGEST_NEST;

  /** Gives whether an index may decide that what follows the region is skipped. */
  function visit(region: ir.Region, owner: ir.Operation, isGuarded: boolean): boolean {
    for (const parameter of region.parameters) order.set(parameter, order.size);
    if (owner.kind === 'for') positional.add(region.parameters[0]);
    let skips = false;
    for (const operation of region.operations) {
      room = isDetached(operation) ? -1 : room - 1;
      if (room < 0) return true;
      const usesIndex = operation.operands.some((operand) => positional.has(operand));
      const guards = operation.kind === 'if' && usesIndex;
      const isPositional = guards || (usesIndex && isPure(operation));
      if (operation.kind === 'if' && isCheck(operation)) {
        if (!isGuarded && !skips) checks.push(operation);
      } else {
        for (const inner of regionsOf(operation)) {
          const end = terminatorOf(inner);
          const leaves = end.kind !== 'unreachable' && !('target' in end && end.target === operation);
          const skipsWithin = visit(inner, operation, isGuarded || skips || guards);
          if ((guards && leaves) || (skipsWithin && operation.kind !== 'for')) skips = true;
        }
      }
      for (const result of operation.results) {
        order.set(result, order.size);
        if (isPositional) positional.add(result);
      }
    }
    return skips;
  }
  visit(loop.body, loop, false);
  return room < 0 ? undefined : { order, checks };
}

function withoutChecks(loop: ir.For, removed: ReadonlyMap<ir.Operation, unknown>): ir.Operation {
  const whole = new Map<ir.Region, ir.Operation[]>();
  walk(loop.body, (operation, region) => {
    if (removed.has(operation)) whole.set(region, region.operations);
  });
  for (const [region, operations] of whole) region.operations = operations.filter((one) => !removed.has(one));
  const copy = new Cloner().operation(loop);
  for (const [region, operations] of whole) region.operations = operations;
  return copy;
}
