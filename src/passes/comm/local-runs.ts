/**
 * Runs the iterations of an innermost loop whose elements are all here in its local version.
 *
 *   for i in 0..<n { general }   =>   for i in 0..<low { general }; for i in low..<high { local }; for i in high..<n { general }
 *
 * The two outer parts share one copy of the loop.
 */
import { newValue, type Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { takeOver } from '../expand/rewrite.js';
import { Arithmetic } from '../nests/rewrite-nests.js';
import type { Run } from './local-proofs.js';
import { shiftIndex } from './strips.js';

export function appendSplit(builder: Builder, general: ir.For, local: ir.For, { low, high }: Run): void {
  const math = new Arithmetic(builder);
  const [count, ...initial] = general.operands;
  const { results } = general;
  const part = (loop: ir.For, from: ir.Value, to: ir.Value, carried: readonly ir.Value[]): ir.Value[] => {
    shiftIndex(loop, from);
    loop.operands = [math.apply('sub', to, from), ...carried];
    loop.results = results.map(({ type }) => newValue(type, loop));
    return [...builder.append(loop).results];
  };
  const rounds = math.select(math.apply('eq', high, count), 1, 2);
  builder.at(undefined, () =>
    builder.for(rounds, initial, ({ body }) => {
      const [round, ...carried] = body.parameters;
      const isFirst = math.apply('eq', round, 0);
      const before = part(general, math.select(isFirst, 0, high), math.select(isFirst, low, count), carried);
      return part(local, low, math.select(isFirst, high, low), before);
    }),
  );
  takeOver(builder, results);
}
