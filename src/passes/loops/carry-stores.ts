/**
 * Passes a stored value to the next iteration's load of it in a register, which shortens a recurrence.
 *
 *   for j { A[j] = A[j - 1] + B[j] }   =>   for j (last = A[first - 1]) { A[j] = last + B[j]; next A[j] }
 *
 * Gives up unless both accesses run in every iteration, and nothing else in the loop may write the place.
 */
import { AffineAnalysis, distance } from '../../ir/analysis/affine.js';
import { locate } from '../../ir/analysis/aliases.js';
import { Effects } from '../../ir/analysis/effects.js';
import { newValue } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { memoryBytes, properties } from '../../ir/properties.js';
import { substitute, terminatorOf } from '../../ir/walk.js';
import type { Pass } from '../pass.js';
import { firstIteration, isAccess, rewriteLoops, walkLivePaths } from './rewrite-loops.js';

const MOST_WRITERS = 16;

export const carryStores: Pass = {
  name: 'carry-stores',
  run(module, context) {
    const effects = new Effects(module);
    rewriteLoops(module, ({ loop, innermost, builder, analyze }) => {
      if (loop.kind !== 'for' || !innermost || loop.independent) return undefined;
      const stores = soleWriters(loop, effects);
      if (stores.length === 0) return undefined;
      const affine = analyze(loop);
      const atFirst = firstIteration(loop, affine, builder);
      const replacements = new Map<ir.Value, ir.Value>();
      for (const load of loop.body.operations) {
        if (load.kind !== 'load') continue;
        const store = stores.find((candidate) => feeds(candidate, load, affine));
        if (!store) continue;
        const [loaded] = load.results;
        const carried = newValue(loaded.type, loop);
        loop.operands.push(builder.load(load.memory, atFirst(load.operands[0])));
        loop.body.parameters.push(carried);
        loop.results.push(newValue(loaded.type, loop));
        terminatorOf(loop.body).operands.push(store.operands[1]);
        replacements.set(loaded, carried);
        context.remark(loop.position, 'a stored value reaches the next iteration in a register');
      }
      substitute(loop.body, replacements);
      return undefined;
    });
  },
};

/** The stores of every iteration whose places nothing else in the loop writes. */
function soleWriters(loop: ir.For, effects: Effects): ir.Access[] {
  const writers: ir.Operation[] = [];
  const jumps: ir.Operation[] = [];
  walkLivePaths(loop.body, (operation) => {
    const { effect } = properties[operation.kind];
    if (effect === 'writes' || effect === 'callee' || effect === 'synchronizes') writers.push(operation);
    else if ('target' in operation && operation.target === loop) jumps.push(operation);
  });
  const isRegular = jumps.length === 1 && jumps[0] === terminatorOf(loop.body) && jumps[0].kind === 'next';
  if (!isRegular || writers.length > MOST_WRITERS || effects.of(loop).writes.synchronizes) return [];
  return loop.body.operations.filter(isAccess).filter((store) => {
    if (store.kind !== 'store') return false;
    const location = locate(store.operands[0], store.memory);
    return writers.every((writer) => writer === store || !effects.of(writer).writes.touches(location));
  });
}

/** Whether the load reads just what the store wrote one iteration before. */
function feeds(store: ir.Access, load: ir.Access, affine: AffineAnalysis): boolean {
  if (store.memory !== load.memory) return false;
  const [from, to] = [affine.address(load.operands[0]), affine.address(store.operands[0])];
  if (!from || to?.strideBytes === undefined) return false;
  return distance(from, to) === to.strideBytes && Math.abs(to.strideBytes) >= memoryBytes[store.memory];
}
