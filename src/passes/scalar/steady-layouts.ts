/**
 * Marks the loads of arrays' origins, steps and bounds as steady, so that they leave a forall even if it synchronizes.
 *
 *   forall i { atomic add element(load A.origin, i) }   =>   forall i { atomic add element(load steady A.origin, i) }
 *
 * Only a resize or a swap changes them. So it gives up on a program in which one of those may run beside a forall.
 */
import { originOf } from '../../ir/analysis/aliases.js';
import type * as ir from '../../ir/nodes.js';
import { contains, walk } from '../../ir/walk.js';
import type { Pass } from '../pass.js';

export const steadyLayouts: Pass = {
  name: 'steady-layouts',
  run(module) {
    const { layoutFields } = module;
    if (!layoutFields?.size || mayMoveConcurrently(module)) return;
    for (const { body } of module.functions)
      walk(body, (load) => {
        if (load.kind !== 'load') return;
        const origin = originOf(load.operands[0]);
        if (typeof origin === 'string' && layoutFields.has(origin.slice(1))) load.note = { isSteady: true };
      });
  },
};

function mayMoveConcurrently({ functions, hasOwnTasks, exports }: ir.Module): boolean {
  if (!functions.some(({ storageRole }) => storageRole === 'moves')) return false;
  if (hasOwnTasks || exports?.length) return true;
  const seen = new Set<ir.Func>();
  const moves = (operation: ir.Operation): boolean => {
    if (!('callee' in operation) || seen.has(operation.callee)) return false;
    seen.add(operation.callee);
    return operation.callee.storageRole === 'moves' || contains(operation.callee.body, moves);
  };
  return functions.some(({ body }) =>
    contains(body, (one) => (one.kind === 'forall' || one.kind === 'task') && contains(one.body, moves)),
  );
}
