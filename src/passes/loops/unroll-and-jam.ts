/**
 * Runs several iterations of an outer loop together, where the inner loop walks down the columns of an array. Each
 * cache line and page that it touches then serves them all.
 *
 *   for i { for j { B[i, j] = A[j, i] } }
 *     =>  for i by 4 { for j { B[i, j] = A[j, i]; …; B[i + 3, j] = A[j, i + 3] } };  the loop as it was, for the rest
 *
 * A test before the loops shows that no two iterations meet at an element that is written; if it fails, the rest is all.
 * Gives up unless the nest is perfect and rectangular, carries no values, and has only affine accesses.
 */
import { AffineAnalysis, type AffineAddress } from '../../ir/analysis/affine.js';
import type { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { canTrap, isPure, memoryBytes } from '../../ir/properties.js';
import { Cloner, terminatorOf } from '../../ir/walk.js';
import type { Pass } from '../pass.js';
import { isAccess, rewriteLoops, type Analyze } from './rewrite-loops.js';

const FACTOR = 4;
const CACHE_LINE_BYTES = 64;
const LARGEST_BODY = 40;
const MOST_ARRAYS = 4;

/** The accesses that reach one element in each iteration. */
interface Walk {
  readonly address: ir.Value;
  readonly form: AffineAddress;
  readonly bytes: number;
  isWritten: boolean;
}

interface Nest {
  readonly outer: ir.For;
  readonly inner: ir.For;
  readonly affine: AffineAnalysis;
  readonly walks: readonly Walk[];
}

export const unrollAndJam: Pass = {
  name: 'unroll-and-jam',
  run(module, context) {
    rewriteLoops(module, ({ loop, innermost, builder, analyze }) => {
      const nest = loop.kind === 'for' && !innermost && findNest(loop, analyze);
      if (!nest) return undefined;
      jam(builder, nest);
      context.remark(loop.position, `${FACTOR} iterations share one inner loop, if its arrays do not overlap`);
      return 'replaced';
    });
  },
};

const isHarmless = (operation: ir.Operation) => isPure(operation) && !canTrap(operation);

function runsWhole(loop: ir.For): boolean {
  const next = terminatorOf(loop.body);
  return next.kind === 'next' && next.target === loop && loop.results.length === 0 && loop.operands[0].type === 'i64';
}

function findNest(outer: ir.For, analyze: Analyze): Nest | undefined {
  const inner = outer.body.operations.at(-2);
  if (inner?.kind !== 'for' || !runsWhole(outer) || !runsWhole(inner)) return undefined;
  const body = inner.body.operations.slice(0, -1);
  if (body.length > LARGEST_BODY || !body.every((one) => isHarmless(one) || isAccess(one))) return undefined;
  const [index] = inner.body.parameters;
  const [affine, across] = [analyze(outer, index), analyze(inner)];
  if (!outer.body.operations.slice(0, -2).every(isHarmless) || !affine.isInvariant(inner.operands[0])) return undefined;

  const walks: Walk[] = [];
  let walksColumn = false;
  for (const { kind, memory, operands } of body.filter(isAccess)) {
    const [address] = operands;
    const [form, step, bytes] = [affine.address(address), across.address(address), memoryBytes[memory]];
    if (!form || !step || form.stride.some(({ factors }) => factors.includes(index))) return undefined;
    walksColumn ||= form.strideBytes === bytes && Math.abs(step.strideBytes ?? Infinity) >= CACHE_LINE_BYTES;
    const same = walks.find(
      (one) => one.form.family === form.family && one.form.constant === form.constant && one.bytes === bytes,
    );
    if (same) same.isWritten ||= kind === 'store';
    else walks.push({ address, form, bytes, isWritten: kind === 'store' });
  }
  return walksColumn && walks.length <= MOST_ARRAYS ? { outer, inner, affine, walks } : undefined;
}

/** The address in one iteration of the nest. */
function addressAt(
  builder: Builder,
  { outer, inner, affine }: Nest,
  address: ir.Value,
  row: number,
  column: number,
): ir.Value {
  const cloner = new Cloner();
  cloner.values.set(outer.body.parameters[0], builder.constant('i64', row));
  cloner.values.set(inner.body.parameters[0], builder.constant('i64', column));
  const compute = (value: ir.Value): void => {
    if (!value.definition || cloner.values.has(value) || affine.isInvariant(value)) return;
    value.definition.operands.forEach(compute);
    builder.append(cloner.operation(value.definition));
  };
  compute(address);
  return cloner.value(address);
}

/** Strides are taken as unsigned, so a walk that goes down has an end past the address space, and fails. */
function areSeparate(builder: Builder, nest: Nest): ir.Value {
  const constant = (value: number) => builder.constant('i64', value);
  const [add, mul, atMost, both, either] = (['add', 'mul', 'le_u', 'and', 'or'] as const).map(
    (operator) => (left: ir.Value, right: ir.Value) => builder.compute(operator, [left, right]),
  );
  const widened = (pointer: ir.Value) => builder.compute('extend_u', [pointer], 'i64');
  const lasts = [nest.outer, nest.inner].map((loop) => add(loop.operands[0], constant(-1)));
  const conditions = lasts.map((last) => atMost(last, constant(2 ** 30)));
  const spans = nest.walks.map(({ address, bytes, isWritten }) => {
    const first = addressAt(builder, nest, address, 0, 0);
    const strides = [addressAt(builder, nest, address, 1, 0), addressAt(builder, nest, address, 0, 1)].map((next) =>
      widened(builder.compute('sub', [next, first])),
    );
    conditions.push(...strides.map((stride) => atMost(stride, constant(2 ** 32))));
    const lengths = strides.map((stride, at) => add(mul(stride, lasts[at]), constant(bytes)));
    const isWithin = (fine: number) =>
      both(atMost(constant(bytes), strides[fine]), atMost(lengths[fine], strides[1 - fine]));
    if (isWritten) conditions.push(either(isWithin(0), isWithin(1)));
    const start = widened(first);
    const end = add(add(start, constant(-bytes)), add(lengths[0], lengths[1]));
    conditions.push(atMost(end, widened(builder.constant('ptr', -1))));
    return { start, end, isWritten };
  });
  spans.forEach((one, at) => {
    for (const other of spans.slice(0, at)) {
      if (one.isWritten || other.isWritten)
        conditions.push(either(atMost(one.end, other.start), atMost(other.end, one.start)));
    }
  });
  return conditions.reduce(both);
}

function jam(builder: Builder, nest: Nest): void {
  const { outer, inner } = nest;
  const [count] = outer.operands;
  const constant = (value: number) => builder.constant('i64', value);
  const groups = builder.compute('select', [
    areSeparate(builder, nest),
    builder.compute('div_u', [count, constant(FACTOR)]),
    constant(0),
  ]);
  const copy = (cloner: Cloner, operations: readonly ir.Operation[]) =>
    operations.forEach((one) => builder.append(cloner.operation(one)));
  const rows = (indices: ir.Value[]) => {
    const cloners = indices.map((index) => {
      const cloner = new Cloner();
      cloner.values.set(outer.body.parameters[0], index);
      copy(cloner, outer.body.operations.slice(0, -2));
      return cloner;
    });
    builder.position = inner.position;
    const columns = ({ body }: ir.For) => {
      for (const cloner of cloners) {
        cloner.values.set(inner.body.parameters[0], body.parameters[0]);
        copy(cloner, inner.body.operations.slice(0, -1));
      }
    };
    builder.for(inner.operands[0], [], columns, { independent: inner.independent || indices.length > 1 });
    builder.position = outer.position;
  };
  builder.for(groups, [], ({ body }) => {
    const first = builder.compute('mul', [body.parameters[0], constant(FACTOR)]);
    rows(Array.from({ length: FACTOR }, (_, row) => builder.compute('add', [first, constant(row)])));
  });
  const done = builder.compute('mul', [groups, constant(FACTOR)]);
  builder.for(builder.compute('sub', [count, done]), [], ({ body }) =>
    rows([builder.compute('add', [done, body.parameters[0]])]),
  );
}
