/**
 * Lets the atomic updates of a parallel loop wait in the buffers of their locales.
 *
 *   forall i { atomic add T[f(i)] }   =>   forall i { atomic add unordered T[f(i)] }
 *
 * Their order can be seen only by a task that reads atomics meanwhile. So it gives up on a loop that uses the result of one,
 * or synchronizes in any other way; and in a program that starts tasks of its own, on an iteration that writes anything more.
 */
import { hostImports } from '../../abi/imports.js';
import { isSlot } from '../../ir/analysis/aliases.js';
import { Effects } from '../../ir/analysis/effects.js';
import type * as ir from '../../ir/nodes.js';
import { properties } from '../../ir/properties.js';
import { walk } from '../../ir/walk.js';
import { walkLivePaths } from '../loops/rewrite-loops.js';
import type { Pass } from '../pass.js';
import { isSerial, ownEffects, rewriteParallelLoops, stepsOf } from './parallel-loops.js';

export const deferAtomics: Pass = {
  name: 'defer-atomics',
  run(module, context) {
    if (!module.optimizesCommunication) return;
    const effects = new Effects(module);
    rewriteParallelLoops(module, ({ loop, builder }) => {
      const used = new Set<ir.Value>();
      walk(loop.body, ({ operands }) => operands.forEach((operand) => used.add(operand)));
      const updates: ir.Atomic[] = [];
      let isOrdered = false;
      walkLivePaths(loop.body, (operation) => {
        if (operation.kind !== 'atomic') isOrdered ||= synchronizes(operation, effects);
        else if (operation.action === 'load' || operation.action === 'cmpxchg' || used.has(operation.results[0]))
          isOrdered ||= !operation.isUnordered;
        else updates.push(operation);
      });
      if (updates.length === 0) return false;
      const cause = isOrdered
        ? 'the loop also reads an atomic, or synchronizes'
        : module.hasOwnTasks &&
          (updates.length > 1 || !writesOnce(loop, effects)) &&
          "another task could see the order of an iteration's writes";
      for (const update of updates) {
        update.isUnordered = !cause;
        context.remark(
          update.position,
          cause ? `atomic update: not buffered, since ${cause}` : 'atomic update: buffered for its locale, if remote',
          'communication',
        );
      }
      if (!cause && module.hasOwnTasks) builder.host('hostFence', []);
      return false;
    });
  },
};

function synchronizes(operation: ir.Operation, effects: Effects): boolean {
  if (operation.kind === 'call') return effects.of(operation).writes.synchronizes;
  if (operation.kind === 'host') return hostImports[operation.name].effect === 'synchronizes';
  return operation.kind === 'task' || properties[operation.kind].effect === 'synchronizes';
}

function writesOnce(loop: ir.For, effects: Effects): boolean {
  const writers = stepsOf(loop).filter((step) => {
    const writes = ownEffects(step, effects)?.writes;
    return writes && (writes.synchronizes || ![...writes.origins.keys()].every(isSlot));
  });
  return writers.length === 1 && writers[0].operation.kind === 'atomic' && !writers[0].nest.some(isSerial);
}
