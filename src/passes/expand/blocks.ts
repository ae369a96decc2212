/**
 * Runs a long loop as several calls. A browser starts each function in its baseline compiler's code, and uses the
 * optimized form only from the next call on, so a loop in a function that is called once would never get faster.
 *
 *   for n (i) { body }   =>   loop (done) { count = min(block, n - done); call @blocks(done, count); next done + count }
 *                             func @blocks(start, count) { for count (k) { i = start + k; body } }
 *
 * It takes the outermost counted loops of the entry and of each forall; other functions tend to be called often. Carried
 * values pass from block to block, so no result changes. Gives up on a loop that is left early, or that starts tasks.
 */
import { containsLoop } from '../../ir/analysis/shape.js';
import { Builder, newValue } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { isDetached } from '../../ir/properties.js';
import { Cloner, contains, freeValues, regionsOf, substitute } from '../../ir/walk.js';
import { runsToItsEnd } from '../comm/parallel-loops.js';
import { shiftIndex } from '../comm/strips.js';
import type { Pass } from '../pass.js';
import { FunctionMaker, isRematerialized, takeOver } from './rewrite.js';

const BLOCKS_SHIFT = 6;
/** Fewer iterations of a loop that holds no other are not worth a call. */
const SHORTEST_BLOCK = 1 << 14;

export const runInBlocks: Pass = {
  name: 'run-in-blocks',
  run(module, { fast, isForWeb }) {
    if (!fast || !isForWeb) return;
    const maker = new FunctionMaker(module);
    const visit = (func: ir.Func, region: ir.Region, isWanted: boolean) => {
      const builder = new Builder(region);
      for (const operation of region.operations.splice(0)) {
        builder.position = operation.position;
        if (isWanted && operation.kind === 'for' && canBeCut(operation)) cut(builder, operation, func, maker);
        else {
          const isRepeated = operation.kind === 'for' && !contains(operation.body, ({ kind }) => kind === 'forall');
          for (const inner of regionsOf(operation))
            visit(func, inner, operation.kind === 'forall' || (isWanted && !isRepeated));
          region.operations.push(operation);
        }
      }
    };
    for (const func of [...module.functions]) visit(func, func.body, func === module.entry);
  },
};

function canBeCut(loop: ir.For): boolean {
  const [{ definition: count }] = loop.operands;
  if (count?.kind === 'const' && count.value < SHORTEST_BLOCK && !containsLoop(loop.body)) return false;
  return (
    runsToItsEnd(loop) && !contains(loop.body, (operation) => operation.kind === 'suspend' || isDetached(operation))
  );
}

function cut(builder: Builder, loop: ir.For, parent: ir.Func, maker: FunctionMaker): void {
  const [total, ...initial] = loop.operands;
  const { results } = loop;
  const type = total.type === 'i32' ? 'i32' : 'i64';
  const typesOf = (values: readonly ir.Value[]) => values.map((value) => value.type);
  const shortest = containsLoop(loop.body) ? 1 : SHORTEST_BLOCK;
  const free = freeValues(loop.body);
  const passed = free.filter((value) => !isRematerialized(value));

  const func = maker.make(
    parent,
    'blocks',
    [type, type, ...typesOf(initial), ...typesOf(passed)],
    typesOf(results),
    loop.position,
  );
  const [start, count, ...rest] = func.body.parameters;
  const inner = new Builder(func.body, loop.position);
  const recovered = (value: ir.Value) =>
    value.definition && isRematerialized(value)
      ? inner.append(new Cloner().operation(value.definition)).results[0]
      : rest[initial.length + passed.indexOf(value)];
  substitute(loop.body, new Map(free.map((value) => [value, recovered(value)])));
  shiftIndex(loop, start);
  loop.operands = [count, ...rest.slice(0, initial.length)];
  loop.results = results.map((result) => newValue(result.type, loop));
  inner.return([...inner.append(loop).results]);

  const lesser = (a: ir.Value, b: ir.Value) => builder.compute('select', [builder.compute('lt_u', [a, b]), a, b]);
  const share = builder.compute('shr_u', [total, builder.constant(type, BLOCKS_SHIFT)]);
  const size = builder.compute('add', [share, builder.constant(type, shortest)]);
  builder.loop([builder.constant(type, 0), ...initial], typesOf(results), (driver) => {
    const [done, ...carried] = driver.body.parameters;
    builder.if(builder.compute('eq', [done, total]), [], () => builder.exit(driver, carried));
    const length = lesser(size, builder.compute('sub', [total, done]));
    const after = builder.call(func, [done, length, ...carried, ...passed]);
    return [builder.compute('add', [done, length]), ...after];
  });
  takeOver(builder, results);
}
