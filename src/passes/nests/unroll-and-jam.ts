/**
 * Runs several iterations of an outer loop together, where the inner loop walks down the columns of an array. Each
 * cache line and page that it touches then serves them all.
 *
 *   for i { for j { B[i, j] = A[j, i] } }
 *     =>  for i by 4 { for j { B[i, j] = A[j, i]; …; B[i + 3, j] = A[j, i + 3] } };  the loop as it was, for the rest
 *
 * If a test finds that the arrays overlap, the rest is all. Gives up unless the two are the innermost loops, perfectly
 * nested and rectangular, and could be interchanged.
 */
import { sizeOf } from '../../ir/analysis/shape.js';
import type * as ir from '../../ir/nodes.js';
import { shiftIndex } from '../comm/strips.js';
import type { Pass } from '../pass.js';
import { Nests } from './nest.js';
import { Arithmetic, rewriteNests } from './rewrite-nests.js';
import { crossesLines } from './tile.js';

const FACTOR = 4;
const LARGEST_BODY = 40;

export const unrollAndJam: Pass = {
  name: 'unroll-and-jam',
  run(module, context) {
    const nests = new Nests(module);
    rewriteNests(module, ({ loop, builder }) => {
      const nest = nests.at(loop);
      if (!nest || !crossesLines(nest) || nest.isShorter(0, FACTOR)) return undefined;
      const [, inner] = nest.loops;
      if (sizeOf(inner.body.operations) > LARGEST_BODY || !nest.dependences.allowsOrder([1, 0])) return undefined;
      const math = new Arithmetic(builder);
      const [rows, columns] = nest.counts;
      const groups = math.select(nest.buildTest(math), math.apply('div_u', rows, FACTOR), 0);
      builder.for(groups, [], (group) => {
        const first = math.apply('mul', group.body.parameters[0], FACTOR);
        const indices = Array.from({ length: FACTOR }, (_, row) => math.apply('add', first, row));
        const body = ({ body: { parameters } }: ir.For) => {
          for (const index of indices) nest.appendBody(builder, [index, parameters[0]]);
        };
        builder.position = inner.position;
        builder.for(columns, [], body, { independent: nest.dependences.staysWithin(inner) });
        builder.position = loop.position;
      });
      const done = math.apply('mul', groups, FACTOR);
      loop.operands[0] = math.apply('sub', rows, done);
      shiftIndex(loop, done);
      builder.append(loop);
      context.remark(loop.position, `${FACTOR} iterations share one inner loop, if its arrays do not overlap`);
      return [];
    });
  },
};
