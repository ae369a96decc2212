/**
 * Runs several iterations of an outer loop together. Where the inner loop walks down the columns of an array, each cache
 * line then serves them all. Where it adds up, their sums overlap in time, and are held in registers.
 *
 *   for i { for j { y[i] += A[i, j] * x[j] } }
 *     =>  for i by 4 { s = y[i]; …; for j { s += A[i, j] * x[j]; …; v += A[i + 3, j] * x[j] }; y[i] = s; … }
 *         the loop as it was, for the rest
 *
 * If a test finds that the arrays overlap, the rest is all. Gives up unless the two are the innermost loops and
 * rectangular, the body is small, and no dependence would be reversed.
 */
import { sizeOf } from '../../ir/analysis/shape.js';
import type { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { roomFor } from '../../ir/properties.js';
import { Cloner, contains, terminatorOf } from '../../ir/walk.js';
import { shiftIndex } from '../comm/strips.js';
import type { Pass } from '../pass.js';
import { isWrite, type Walk } from './dependences.js';
import { Nests, type Nest } from './nest.js';
import { Arithmetic, rewriteNests } from './rewrite-nests.js';
import { crossesLines } from './tile.js';

const FACTOR = 4;
const LARGEST_BODY = 40;
/** A longer body has enough to do while it waits for its sum. */
const LARGEST_SUMMING_BODY = 16;

export const unrollAndJam: Pass = {
  name: 'unroll-and-jam',
  run(module, context) {
    const nests = new Nests(module);
    rewriteNests(module, ({ loop, builder }) => {
      const nest = nests.at(loop);
      if (nest?.loops.length !== 2 || nest.isShorter(0, FACTOR)) return undefined;
      const size = sizeOf(nest.loops[1].body.operations);
      const held = size <= LARGEST_SUMMING_BODY ? sumsOf(nest) : undefined;
      if (!held && !(crossesLines(nest) && size <= LARGEST_BODY && nest.dependences.allowsOrder([1, 0])))
        return undefined;

      const math = new Arithmetic(builder);
      const [rows, columns] = nest.counts;
      const isSafe = math.all([nest.buildTest(math), math.apply('ne', columns, 0)]);
      const groups = math.select(isSafe, math.apply('div_u', rows, FACTOR), 0);
      builder.for(groups, [], ({ body }) => {
        const first = math.apply('mul', body.parameters[0], FACTOR);
        const indices = Array.from({ length: FACTOR }, (_, row) => math.apply('add', first, row));
        jam(nest, indices, held ?? [], builder);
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

/** If each row has a sum that must be taken in order: for each place in memory that holds one, its accesses. */
function sumsOf(nest: Nest): Walk[][] | undefined {
  const [outer, inner] = nest.loops;
  const isSlow = (operation: ir.Operation) =>
    operation.kind === 'host' || (operation.kind === 'compute' && ['div', 'sqrt'].includes(operation.operator));
  if (nest.isShorter(1, FACTOR) || contains(inner.body, isSlow)) return undefined;
  const isInner = ({ access }: Walk) => inner.body.operations.includes(access);
  const held: Walk[][] = [];
  for (const write of nest.walks.filter((walk) => isWrite(walk) && isInner(walk) && walk.strides[1].length === 0)) {
    const same = nest.walks.filter((walk) => nest.forms.gap(write, walk) === 0n);
    const isOutside = ({ access }: Walk) => outer.body.operations.includes(access);
    if (!same.every((walk) => (isInner(walk) || isOutside(walk)) && walk.access.memory === write.access.memory))
      return undefined;
    const [address] = write.access.operands;
    if (address.definition && inner.body.operations.includes(address.definition)) return undefined;
    if (!held.some((others) => others.includes(write))) held.push(same);
  }
  const waits = !inner.reorders && inner.results.some(({ type }) => type === 'f32' || type === 'f64');
  if (!(waits || held.length > 0) || !nest.dependences.staysWithin(outer)) return undefined;
  const isAlone = (same: readonly Walk[]) => same.every((walk) => nest.dependences.meetsOnly(walk, same));
  return held.every(isAlone) ? held.map((same) => same.filter(isInner)) : undefined;
}

/** A held place becomes a slot for the length of the inner loop, which `simplify` then promotes. */
function jam(nest: Nest, indices: readonly ir.Value[], held: readonly Walk[][], builder: Builder): void {
  const [outer, inner] = nest.loops;
  const at = outer.body.operations.indexOf(inner);
  const copy = (cloner: Cloner, operations: readonly ir.Operation[]) =>
    operations.map((operation) => builder.append(cloner.operation(operation)));
  const rows = indices.map((index) => {
    const cloner = new Cloner();
    cloner.values.set(outer.body.parameters[0], index);
    copy(cloner, outer.body.operations.slice(0, at));
    const places = held.map((walks) => {
      const [{ access }] = walks.filter(isWrite);
      const { memory } = access;
      const [address, slot] = [cloner.value(access.operands[0]), builder.slot(roomFor(memory), roomFor(memory))];
      builder.store(memory, slot, builder.load(memory, address));
      return { walks, memory, address, slot };
    });
    return { cloner, places };
  });

  const carried = inner.results.length;
  const body = ({ body: { parameters } }: ir.For) =>
    rows.flatMap(({ cloner, places }, row) => {
      const own = [parameters[0], ...parameters.slice(1 + row * carried)];
      inner.body.parameters.forEach((parameter, which) => cloner.values.set(parameter, own[which]));
      const copies = copy(cloner, inner.body.operations.slice(0, -1));
      for (const { walks, slot } of places)
        for (const { access } of walks) copies[inner.body.operations.indexOf(access)].operands[0] = slot;
      return terminatorOf(inner.body).operands.map((value) => cloner.value(value));
    });
  const initial = rows.flatMap(({ cloner }) => inner.operands.slice(1).map((value) => cloner.value(value)));
  builder.position = inner.position;
  const finals = builder.for(inner.operands[0], initial, body, { independent: nest.dependences.staysWithin(inner) });
  builder.position = outer.position;

  rows.forEach(({ cloner, places }, row) => {
    for (const { memory, address, slot } of places) builder.store(memory, address, builder.load(memory, slot));
    inner.results.forEach((result, which) => cloner.values.set(result, finals[row * carried + which]));
    copy(cloner, outer.body.operations.slice(at + 1, -1));
  });
}
