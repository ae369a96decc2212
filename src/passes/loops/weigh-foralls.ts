/**
 * Says how many iterations a simple forall needs before a second task pays for its start.
 *
 *   forall n { A[i] = 0 }   =>   forall n grain 4000 { A[i] = 0 }
 *
 * Gives up when an iteration may take long, as with a call or an inner loop, and when the tasks have state of their own
 * other than a reduction's, through which a program could count them.
 */
import type * as ir from '../../ir/nodes.js';
import { isPure } from '../../ir/properties.js';
import { walk } from '../../ir/walk.js';
import type { Pass } from '../pass.js';
import { isAccess, walkLivePaths } from './rewrite-loops.js';

/** Starting and joining a forall's tasks takes about as long as this many operations. */
const START_COST = 24_000;
/** What a call of a function of Math counts for. */
const HOST_COST = 60;

export const weighForalls: Pass = {
  name: 'weigh-foralls',
  run(module) {
    for (const { body } of module.functions) {
      walk(body, (operation) => {
        const cost = operation.kind === 'forall' && costOfIteration(operation);
        if (cost) operation.grain = Math.ceil(START_COST / cost);
      });
    }
  },
};

const isSimple = (operation: ir.Operation) =>
  isPure(operation) || isAccess(operation) || ['if', 'block', 'exit', 'next'].includes(operation.kind);

function costOfIteration({ body }: ir.Forall): number | undefined {
  const [loop, another] = body.operations.filter((operation) => operation.kind === 'for');
  if (!loop || another || !loop.independent) return undefined;
  if (!loop.reorders && (loop.results.length > 0 || !body.operations.every((one) => one === loop || isSimple(one))))
    return undefined;
  const spansBox = (operation: ir.Operation) =>
    operation.kind === 'for' && body.parameters.includes(operation.operands[0]);
  let cost = spansBox(loop) ? 0 : Infinity;
  walkLivePaths(loop.body, (operation) => {
    if (operation.kind === 'call' && (operation.callee.isLookup || operation.callee.isPrefetcher)) return;
    if (!isSimple(operation) && !spansBox(operation)) cost = Infinity;
    cost += operation.kind === 'host' ? HOST_COST : 1;
  });
  return cost < START_COST ? cost : undefined;
}
