/**
 * Makes innermost the loop of a nest that moves most gently through memory.
 *
 *   for j { for i { A[i, j] += B[i, j] } }   =>   for i { for j { A[i, j] += B[i, j] } }
 *
 * If arrays may overlap, a test picks between the new order and the old. Gives up unless the nest is perfect and
 * rectangular, and when the new order would reverse a dependence.
 */
import type * as ir from '../../ir/nodes.js';
import type { Pass } from '../pass.js';
import { isWrite } from './dependences.js';
import { Nests, type Nest } from './nest.js';
import { appendVersions, Arithmetic, rewriteNests } from './rewrite-nests.js';

/** A shorter loop is better left outside. */
const SHORTEST_INNER_LOOP = 8;
/** The new order must touch at most this share of the cache lines. */
const WORTHWHILE = 0.6;

export const interchange: Pass = {
  name: 'interchange',
  run(module, context) {
    const nests = new Nests(module);
    rewriteNests(module, ({ loop, builder }) => {
      const nest = nests.at(loop);
      const better = nest?.isPerfect ? betterOrders(nest) : [];
      if (!nest || better.length === 0) return undefined;
      const order = better.find((one) => nest.dependences.allowsOrder(one));
      if (!order) {
        context.remark(loop.position, 'not interchanged: its iterations depend on their order');
        return undefined;
      }
      const indices: ir.Value[] = [];
      const build = (depth = 0): void => {
        if (depth === order.length) return nest.appendBody(builder, indices);
        const old = nest.loops[order[depth]];
        builder.position = old.position;
        const body = ({ body: { parameters } }: ir.For) => {
          indices[order[depth]] = parameters[0];
          build(depth + 1);
        };
        builder.for(old.operands[0], [], body, { independent: nest.dependences.staysWithin(old) });
      };
      const isTested = nest.dependences.doubts.length > 0;
      if (isTested) appendVersions(builder, nest.buildTest(new Arithmetic(builder)), loop, build);
      else build();
      context.remark(
        loop.position,
        `interchanged to walk along rows${isTested ? ', if its arrays do not overlap' : ''}`,
      );
      return [];
    });
  },
};

/** The orders that move one loop innermost and gain by it, the best first. */
function betterOrders(nest: Nest): number[][] {
  const all = nest.loops.map((_, at) => at);
  const costs = all.map((at) =>
    nest.walks.reduce((cost, walk) => cost + nest.linesOf(walk, at) * (isWrite(walk) ? 1.25 : 1), 0),
  );
  const present = costs[costs.length - 1];
  const walksColumn = nest.walks.some((walk) => nest.linesOf(walk, all.length - 1) === 1);
  return all
    .filter((at) => walksColumn && costs[at] <= WORTHWHILE * present && !nest.isShorter(at, SHORTEST_INNER_LOOP))
    .filter((at) => nest.walks.some((walk) => isWrite(walk) && walk.strides[at].length > 0))
    .sort((a, b) => costs[a] - costs[b])
    .map((inner) => [...all.filter((at) => at !== inner), inner]);
}
