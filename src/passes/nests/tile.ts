/**
 * Runs two loops in square tiles, where one array is walked along its rows and another down its columns. A cache line
 * of the second then stays until the next rows have used it.
 *
 *   for i { for j { B[i, j] = A[j, i] } }
 *     =>  for top by 64 { for left by 64 { for i in top..#64 { for j in left..#64 { B[i, j] = A[j, i] } } } }
 *
 * If a test finds that the arrays overlap, a tile is as wide as a row, which is the old order. Gives up unless the two
 * are the innermost loops, perfectly nested and rectangular, and could be interchanged.
 */
import type * as ir from '../../ir/nodes.js';
import { shiftIndex } from '../comm/strips.js';
import type { Pass } from '../pass.js';
import { Nests, type Nest } from './nest.js';
import { Arithmetic, rewriteNests } from './rewrite-nests.js';

const TILE = 64;

/** Whether the inner of two loops takes a new cache line in each iteration, which the outer would use again. */
export function crossesLines(nest: Nest): boolean {
  return (
    nest.loops.length === 2 &&
    nest.isPerfect &&
    nest.walks.some((walk) => nest.linesOf(walk, 1) === 1 && nest.linesOf(walk, 0) < 1)
  );
}

export const tile: Pass = {
  name: 'tile',
  run(module, context) {
    const nests = new Nests(module);
    rewriteNests(module, ({ loop, builder }) => {
      const nest = nests.at(loop);
      if (!nest || !crossesLines(nest) || nest.isShorter(1, 2 * TILE) || nest.isShorter(0, 2)) return undefined;
      if (!nest.dependences.allowsOrder([1, 0])) return undefined;
      const math = new Arithmetic(builder);
      const [rows, columns] = nest.counts;
      const width = math.select(nest.buildTest(math), TILE, math.greatest(columns, 1));
      const narrow = (one: ir.For, start: ir.Value, count: ir.Value) => {
        shiftIndex(one, start);
        one.operands[0] = count;
      };
      builder.position = undefined;
      math.inPieces(rows, TILE, (top, height) =>
        math.inPieces(columns, width, (left, length) => {
          narrow(nest.loops[0], top, height);
          narrow(nest.loops[1], left, length);
          builder.append(loop);
        }),
      );
      context.remark(loop.position, `run in tiles of ${TILE} by ${TILE}, if its arrays do not overlap`);
      return [];
    });
  },
};
