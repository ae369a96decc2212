/**
 * Finds nests that have the shape of a matrix product: for each row and column, a value is accumulated over a depth,
 * from what depends on the row and what depends on the column. The loops may be in any order, and the operators any.
 *
 *   C[i, j] += A[i, k] * B[k, j]        s = 0; for k { s = min(s, A[i, k] + B[j, k]) }; C[i, j] = 2 * s + C[i, j]
 */
import type * as ir from '../../ir/nodes.js';
import { vectorShapes } from '../../ir/vectors.js';
import { terminatorOf } from '../../ir/walk.js';
import { isAccess } from '../loops/rewrite-loops.js';
import { isWrite } from './dependences.js';
import { isHarmless, type Nest } from './nest.js';

const MOST_ACCUMULATORS = 2;
const MOST_PANELS = 2;
const LARGEST_STEP = 12;

const vectorTypes: Partial<Record<ir.Type, ir.VectorType>> = { f64: 'f64x2', f32: 'f32x4', i64: 'i64x2', i32: 'i32x4' };

export interface Accumulator {
  /** What stands for it in a step. */
  readonly current: readonly ir.Value[];
  readonly initial: ir.Value;
  readonly next: ir.Value;
  /** What stands for it in `ending`. */
  readonly final: ir.Value;
}

export interface Product {
  readonly nest: Nest;
  /** Places in the nest. */
  readonly row: number;
  readonly column: number;
  readonly depth: number;
  readonly scalar: ir.Type;
  readonly vector: ir.VectorType;
  readonly accumulators: readonly Accumulator[];
  /** The operations of one step that vary with an accumulator, or with both the row and the column. */
  readonly step: readonly ir.Compute[];
  /** Their other operands: those that vary with the column, and those that do not. */
  readonly panels: readonly ir.Value[];
  readonly scalars: readonly ir.Value[];
  /** The accesses to make for each row and column, in order, once the accumulators are final. */
  readonly ending: readonly ir.Access[];
}

export function findProduct(nest: Nest): Product | undefined {
  const { loops, walks, forms } = nest;
  const operations = loops.flatMap(({ body }) => body.operations.slice(0, -1));
  if (loops.length !== 3 || !operations.every((one) => one.kind === 'for' || isAccess(one) || isHarmless(one)))
    return undefined;
  const writes = walks.filter(isWrite);
  const depth = writes[0]?.strides.findIndex((stride) => stride.length === 0) ?? -1;
  if (depth < 0) return undefined;
  const [outer, inner] = [0, 1, 2].filter((at) => at !== depth);
  const [row, column] =
    nest.linesOf(writes[0], outer) < nest.linesOf(writes[0], inner) ? [inner, outer] : [outer, inner];

  const [, middle, last] = loops;
  const isIn = (loop: ir.For, operation: ir.Operation) => loop.body.operations.includes(operation);
  let accumulators: Accumulator[];
  let ending: ir.Access[];
  if (last.results.length > 0) {
    ending = middle.body.operations.filter(isAccess);
    const after = middle.body.operations.slice(middle.body.operations.indexOf(last));
    if (depth !== 2 || !writes.every(({ access }) => after.includes(access))) return undefined;
    accumulators = last.results.map((final, at) => ({
      current: [last.body.parameters[at + 1]],
      initial: last.operands[at + 1],
      next: terminatorOf(last.body).operands[at],
      final,
    }));
  } else {
    ending = writes.map(({ access }) => access);
    accumulators = [];
    for (const write of writes) {
      const { access: store } = write;
      const reads = walks.filter((walk) => walk !== write && forms.gap(write, walk) === 0n).map(({ access }) => access);
      const isEarlier = (read: ir.Access) => operations.indexOf(read) < operations.indexOf(store) && isIn(last, read);
      if (!isIn(last, store) || write.strides[depth].length > 0 || reads.length === 0) return undefined;
      if (!reads.every((read) => read.kind === 'load' && read.memory === store.memory && isEarlier(read)))
        return undefined;
      const current = reads.map(({ results }) => results[0]);
      if (store.memory !== current[0].type) return undefined;
      accumulators.push({ current, initial: current[0], next: store.operands[1], final: store.operands[1] });
    }
  }
  const scalar = accumulators[0].initial.type;
  const vector = vectorTypes[scalar];
  if (!vector || accumulators.length > MOST_ACCUMULATORS) return undefined;
  const product = { nest, row, column, depth, scalar, vector, accumulators, ending };
  const parts = splitStep(product);
  return parts && isReorderable(product) ? { ...product, ...parts } : undefined;
}

type Outline = Omit<Product, 'step' | 'panels' | 'scalars'>;

/** Each element that is written belongs to one row and column, and no step reads it but as an accumulator. */
function isReorderable({ nest, row, column, accumulators, ending }: Outline): boolean {
  const { dependences, loops, walks } = nest;
  const isOwn = (access: ir.Access) =>
    ending.includes(access) || accumulators.some(({ current }) => current.includes(access.results[0]));
  const own = walks.filter(({ access }) => isOwn(access));
  return (
    dependences.staysWithin(loops[row]) &&
    dependences.staysWithin(loops[column]) &&
    own.every((walk) => dependences.meetsOnly(walk, own))
  );
}

function splitStep(outline: Outline): Pick<Product, 'step' | 'panels' | 'scalars'> | undefined {
  const { nest, row, column, depth, scalar, vector, accumulators, ending } = outline;
  const [ROW, COLUMN, DEPTH, ACCUMULATED] = [1 << row, 1 << column, 1 << depth, 8];
  const sources = new Map<ir.Value, number>(nest.loops.map(({ body }, at) => [body.parameters[0], 1 << at]));
  for (const { current } of accumulators) for (const value of current) sources.set(value, ACCUMULATED);
  const sourcesOf = (value: ir.Value): number => {
    if (!nest.inside.has(value)) return 0;
    const found = sources.get(value) ?? value.definition?.operands.reduce((all, one) => all | sourcesOf(one), 0) ?? 0;
    sources.set(value, found);
    return found;
  };
  // The ending is built without the depth, so an address there may not even mention it.
  const addresses = [...ending, ...accumulators.flatMap(({ current }) => current[0].definition ?? [])].filter(isAccess);
  if (addresses.some(({ operands }) => sourcesOf(operands[0]) & DEPTH && nest.loops[2].results.length === 0))
    return undefined;

  const [step, panels, scalars] = [new Set<ir.Compute>(), new Set<ir.Value>(), new Set<ir.Value>()];
  const place = (value: ir.Value): boolean => {
    const { definition, type } = value;
    if (type !== scalar) return false;
    if (accumulators.some(({ current }) => current.includes(value))) return true;
    const from = sourcesOf(value);
    if (!(from & ACCUMULATED) && !(from & ROW && from & COLUMN)) return !!(from & COLUMN ? panels : scalars).add(value);
    if (definition?.kind !== 'compute' || !isLaneWise(definition, vector)) return false;
    return step.has(definition) || (definition.operands.every(place) && step.add(definition).size <= LARGEST_STEP);
  };
  if (!accumulators.every(({ next }) => place(next))) return undefined;
  const isShared = panels.size > 0 && [...scalars].some((value) => sourcesOf(value) & ROW);
  return isShared && panels.size <= MOST_PANELS
    ? { step: [...step], panels: [...panels], scalars: [...scalars] }
    : undefined;
}

const laneWise = ['add', 'sub', 'mul', 'div', 'min', 'max', 'neg', 'abs', 'sqrt', 'and', 'or', 'xor'];

function isLaneWise({ operator }: ir.Compute, vector: ir.VectorType): boolean {
  return laneWise.includes(operator) && vectorShapes[vector].operators.includes(operator);
}
