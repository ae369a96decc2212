/**
 * Writes out a `for` with a small constant count, so that indices into tuples become constants.
 *
 *   for 2 (k) { work(t[k]) }   =>   work(t[0]); work(t[1])
 *
 * The count of `i - 1..i + 1` is 3 unless a bound overflows. The copies go under that test for an unsigned `i`, which
 * may wrap around.
 * Gives up when the copies would be large, unless there is just one.
 */
import { constantOf, containsLoop, sizeOf } from '../../ir/analysis/shape.js';
import { Builder, newRegion } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { Cloner, regionsOf, walk } from '../../ir/walk.js';
import { match } from './rules.js';

const MOST_COPIES = 9n;
const MOST_OPERATIONS = 400;

/** The constant that a count is whenever it is not zero. */
export function countUnlessEmpty(count: ir.Value): bigint | number | undefined {
  const [, whenTrue, whenFalse] = match(count, 'select') ?? [];
  if (!whenTrue) return constantOf(count);
  return constantOf(whenTrue) === 0n ? constantOf(whenFalse) : undefined;
}

/** Gives whether it unrolled any. The copies are blocks, for folding to remove. */
export function unrollShortLoops(func: ir.Func): boolean {
  return unrollIn(func.body);
}

function unrollIn({ operations }: ir.Region): boolean {
  let changed = false;
  for (let at = 0; at < operations.length; at++) {
    const operation = operations[at];
    for (const region of regionsOf(operation)) changed = unrollIn(region) || changed;
    if (operation.kind !== 'for') continue;
    const count = countUnlessEmpty(operation.operands[0]);
    if (count === undefined || count < 1n || count > MOST_COPIES) continue;
    const limit = MOST_OPERATIONS / Number(count);
    if (count > 1n && (sizeOf(operation.body.operations, limit) > limit || containsLoop(operation.body))) continue;
    operations[at] = unrolled(operation, Number(count));
    changed = true;
  }
  return changed;
}

function splitConstant(value: ir.Value): [base: ir.Value, constant: bigint] {
  const [base, added] = match(value, 'add') ?? [];
  const constant = added && constantOf(added);
  return typeof constant === 'bigint' ? [base, constant] : [value, 0n];
}

/** Whether it is `x + a < x + b` on signed numbers, with `a` a little above `b`. */
function needsOverflow(condition: ir.Value): boolean {
  const [high, low] = match(condition, 'lt_s')?.map(splitConstant) ?? [];
  return !!high && high[0] === low[0] && high[1] >= low[1] && high[1] - low[1] < MOST_COPIES;
}

function unrolled(loop: ir.For, count: number): ir.Block {
  const { results, position, body } = loop;
  const whole: ir.Block = { kind: 'block', operands: [], results, position, body: newRegion() };
  for (const result of results) result.definition = whole;
  const builder = new Builder(whole.body, position);
  const types = results.map(({ type }) => type);
  let carried = loop.operands.slice(1);
  const [isEmpty] = match(loop.operands[0], 'select') ?? [];
  if (isEmpty && !needsOverflow(isEmpty)) builder.if(isEmpty, [], () => builder.exit(whole, [...carried]));
  for (let index = 0; index < count; index++) {
    const cloner = new Cloner();
    const values = [builder.constant(loop.operands[0].type === 'i32' ? 'i32' : 'i64', index), ...carried];
    body.parameters.forEach((parameter, at) => cloner.values.set(parameter, values[at]));
    carried = builder.block(types, (iteration) => {
      iteration.body.operations = body.operations.map((operation) => cloner.operation(operation));
      walk(iteration.body, (jump, { operations }) => {
        if ((jump.kind !== 'exit' && jump.kind !== 'next') || jump.target !== loop) return;
        operations[operations.length - 1] = { ...jump, kind: 'exit', target: jump.kind === 'exit' ? whole : iteration };
      });
    });
  }
  builder.exit(whole, [...carried]);
  return whole;
}
