/**
 * Tests an invariant condition once, outside a small innermost loop.
 *
 *   for n { if c { A } else { B } }   =>   if c { for n { A } } else { for n { B } }
 *
 * Folding removes the test from each copy. It leaves checks alone, and gives up on a large body.
 */
import { isDeadEnd, sizeOf } from '../../ir/analysis/shape.js';
import type * as ir from '../../ir/nodes.js';
import { Cloner, definedValues } from '../../ir/walk.js';
import type { Pass } from '../pass.js';
import { rewriteLoops, walkLivePaths } from './rewrite-loops.js';

/** The most operations in all the copies of a loop together. */
const BUDGET = 240;
const MOST_CONDITIONS = 2;

export const unswitch: Pass = {
  name: 'unswitch',
  run(module, context) {
    rewriteLoops(module, ({ loop, innermost, builder }) => {
      const conditions = innermost ? invariantConditions(loop.body) : [];
      if (conditions.length === 0) return undefined;
      const types = loop.results.map(({ type }) => type);
      const copies = (at: number): ir.Value[] => {
        if (at === conditions.length) return builder.append(new Cloner().operation(loop)).results;
        const arm = () => [...copies(at + 1)];
        return builder.if(conditions[at], types, arm, arm);
      };
      copies(0);
      const [branch] = builder.region.operations.slice(-1);
      branch.results = loop.results;
      for (const result of branch.results) result.definition = branch;
      context.remark(loop.position, 'an invariant condition is tested outside the loop');
      return 'replaced';
    });
  },
};

function invariantConditions(body: ir.Region): ir.Value[] {
  const size = sizeOf(body.operations, BUDGET);
  const affordable = Math.min(MOST_CONDITIONS, Math.floor(Math.log2(BUDGET / size)));
  if (affordable < 1) return [];
  const inside = definedValues(body);
  const conditions = new Set<ir.Value>();
  walkLivePaths(body, (operation) => {
    if (operation.kind !== 'if' || inside.has(operation.operands[0]) || isDeadEnd(operation.whenTrue)) return;
    conditions.add(operation.operands[0]);
  });
  return [...conditions].slice(0, affordable);
}
