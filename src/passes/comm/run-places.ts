/**
 * Tells a nest which of a locale's many boxes of an array it is in, as a loop over a block-cyclic domain is in one block.
 *
 *   for i { for j { use A[i, j] } }   =>   place = the box of A around the middle iteration; for i { for j { use place[i, j] } }
 *
 * As in prefetch.ts, each access still tests its index against the place, so a wrong guess only costs time.
 * Goes on to the inner loops where an index is not linear, or where two loops move it, as in a loop over tiles.
 */
import { locate } from '../../ir/analysis/aliases.js';
import type { Effects } from '../../ir/analysis/effects.js';
import { isDeadEnd } from '../../ir/analysis/shape.js';
import { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { contains, regionsOf } from '../../ir/walk.js';
import { isPlainPrefetcher, Offer, offerOf, placeWords, Prefetcher, usePlaces } from './element-accesses.js';
import { asI64, coefficientOf, Invariants, linearForm, type Term } from './linear-forms.js';
import { stepsOf } from './parallel-loops.js';

const offersRuns = (operation: ir.Operation): operation is ir.Call =>
  isPlainPrefetcher(operation) && offerOf(operation) === Offer.runs;

export function placeRuns(region: ir.Region, effects: Effects): void {
  if (isDeadEnd(region) || !contains(region, offersRuns)) return;
  const builder = new Builder(region);
  for (const operation of region.operations.splice(0)) {
    builder.position = operation.position;
    if (operation.kind === 'for') placeBefore(operation, builder, effects);
    region.operations.push(operation);
    for (const inner of regionsOf(operation)) placeRuns(inner, effects);
  }
}

function placeBefore(loop: ir.For, builder: Builder, effects: Effects): void {
  const { writes } = effects.of(loop);
  const invariants = new Invariants(loop, writes, builder);
  const half = (count: ir.Value) =>
    builder.compute('shr_u', [asI64(builder, invariants.outside(count)), builder.constant('i64', 1)]);
  const middleOf = (terms: readonly Term[]) => {
    const start = coefficientOf(terms, undefined, invariants, builder);
    const [mover] = moversOf(terms);
    if (!mover) return start;
    const step = coefficientOf(terms, mover, invariants, builder);
    return builder.compute('add', [start, builder.compute('mul', [step, half(mover.operands[0])])]);
  };

  const places = new Map<ir.Operation, ir.Value>();
  for (const { operation: call, nest } of stepsOf(loop)) {
    if (!offersRuns(call) || writes.touches(locate(call.operands[Prefetcher.ownPlace], 'i64'))) continue;
    const leading = call.operands.slice(0, Prefetcher.offer + 1);
    const loops = nest.flatMap((one) => (one.kind === 'for' && invariants.has(one.operands[0]) ? [one] : []));
    const indices = call.operands.slice(leading.length);
    const forms = indices.map((index) => linearForm(index, loops, invariants)).filter((terms) => !!terms);
    if (forms.length < indices.length || forms.some((terms) => moversOf(terms).length > 1)) continue;
    if (!leading.every((operand) => invariants.has(operand))) continue;
    const place = builder.slot(8 * placeWords(indices.length), 8);
    const operands = leading.map((operand, at) => (at === Prefetcher.request ? place : invariants.outside(operand)));
    builder.call(call.callee, [...operands, ...forms.map(middleOf)]);
    places.set(call, place);
  }
  usePlaces(loop.body, (call) => places.get(call));
}

const moversOf = (terms: readonly Term[]): ir.For[] => [...new Set(terms.flatMap(({ counter }) => counter ?? []))];
