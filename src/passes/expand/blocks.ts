/**
 * Runs a long loop as several calls. An engine starts each function in its baseline compiler's code, and uses the
 * optimized form only from the next call on, so a loop in a function that is called once would never get faster.
 *
 *   for n (i) { body }   =>   loop (done) { count = min(@size, n - done); call @blocks(done, count); next done + count }
 *                             func @blocks(start, count) { for count (k) { i = start + k; body } }
 *
 * The size starts at 1, doubles after each whole block, and is kept in a global. So a loop that runs again is one call.
 * A `loop` is cut likewise, without an end. A jump out of the body returns its number, and the caller makes that jump.
 * Carried values pass from block to block, so no result changes.
 *
 * It takes the outermost loops of the entry, of foralls and tasks, and of the user's functions that no loop calls; other
 * code tends to be called often. Of a loop that starts tasks, suspends, or serves the embedder's calls, it takes the
 * loops inside. One iteration is never divided.
 */
import { buildCallGraph } from '../../ir/analysis/call-graph.js';
import { constantOf, containsLoop, isLoop } from '../../ir/analysis/shape.js';
import { Builder, isTerminator, newValue } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { isDetached } from '../../ir/properties.js';
import { isVector, vectorShapes } from '../../ir/vectors.js';
import { Cloner, contains, freeValues, regionsOf, substitute, walk } from '../../ir/walk.js';
import { shiftIndex } from '../comm/strips.js';
import type { Pass } from '../pass.js';
import { expandOperations, FunctionMaker, isRematerialized, takeOver } from './rewrite.js';

/** Fewer iterations of a loop that holds no other are not worth a call. */
const FEWEST_ITERATIONS = 1 << 14;
/** Between two blocks a worker can be stopped, so they do not grow without end. */
const LONGEST_BLOCK = (1 << 24) - 1;

type AnyLoop = ir.Loop | ir.For;
type Jump = ir.Exit | ir.Next | ir.Return;

export const runInBlocks: Pass = {
  name: 'run-in-blocks',
  run(module, { isBaseline }) {
    if (isBaseline) return;
    const maker = new FunctionMaker(module);
    const { components, recursive } = buildCallGraph(module);
    const calledOften = new Set(recursive);
    const servesCalls = testForServing(module, components.flat());
    const visit = (func: ir.Func, region: ir.Region, isRepeated: boolean) => {
      const builder = new Builder(region);
      for (const operation of region.operations.splice(0)) {
        if (isRepeated && 'callee' in operation) calledOften.add(operation.callee);
        const repeats = isLoop(operation) && !contains(operation.body, needsItsFrame) && !servesCalls(operation);
        const startsAfresh = operation.kind === 'forall' || operation.kind === 'task';
        for (const inner of regionsOf(operation)) visit(func, inner, !startsAfresh && (isRepeated || repeats));
        builder.position = operation.position;
        if (repeats && !isRepeated && isWorthCutting(operation)) cut(builder, operation, func, module, maker);
        else region.operations.push(operation);
      }
    };
    // Callers come first.
    for (const func of components.flat().reverse())
      visit(func, func.body, func !== module.entry && (!func.position || func.coroutine || calledOften.has(func)));
  },
};

const needsItsFrame = (operation: ir.Operation) => isDetached(operation) || operation.kind === 'suspend';

/** The loop that takes the embedder's calls may run each exported procedure only once. Callees come first in `functions`. */
function testForServing({ exports = [] }: ir.Module, functions: readonly ir.Func[]): (loop: AnyLoop) => boolean {
  if (exports.length === 0) return () => false;
  const asking = new Set<ir.Func>();
  const asks = (operation: ir.Operation) =>
    operation.kind === 'host'
      ? operation.name === 'hostAsk'
      : operation.kind === 'call' && asking.has(operation.callee);
  for (const func of functions) if (contains(func.body, asks)) asking.add(func);
  return (loop) => loop.kind === 'loop' && contains(loop.body, asks);
}

function isWorthCutting(loop: AnyLoop): boolean {
  if (loop.kind === 'loop') return loop.position !== undefined;
  const count = constantOf(loop.operands[0]);
  return !loop.isCold && (count === undefined || count >= FEWEST_ITERATIONS || containsLoop(loop.body));
}

const typesOf = (values: readonly ir.Value[]) => values.map((value) => value.type);

/** The jumps that end the loop early, in groups that go to one place. */
function jumpsOutOf(loop: AnyLoop): Jump[][] {
  const inside = new Set<ir.Operation>();
  const groups: Jump[][] = [];
  const targetOf = (jump: Jump) => (jump.kind === 'return' ? undefined : jump.target);
  walk(loop.body, (operation) => {
    inside.add(operation);
    if (!isTerminator(operation) || operation.kind === 'unreachable') return;
    const target = targetOf(operation);
    if (target && (inside.has(target) || (target === loop && operation.kind === 'next'))) return;
    const group = groups.find(([first]) => first.kind === operation.kind && targetOf(first) === target);
    if (group) group.push(operation);
    else groups.push([operation]);
  });
  return groups;
}

function zeroOf(builder: Builder, type: ir.Type): ir.Value {
  return isVector(type)
    ? builder.splat(type, builder.constant(vectorShapes[type].scalar, 0))
    : builder.constant(type, 0);
}

/**
 * The function of (start, count, carried values, `passed`). It gives the carried values, and if there are jumps, then
 * the number of the group that was taken, counted from 1, and room for the operands of each group.
 */
function outline(loop: AnyLoop, func: ir.Func, passed: readonly ir.Value[], groups: readonly Jump[][]): void {
  const [start, count, ...rest] = func.body.parameters;
  const initial = rest.slice(0, rest.length - passed.length);
  const builder = new Builder(func.body, loop.position);
  const recovered = (value: ir.Value) =>
    value.definition && isRematerialized(value)
      ? builder.append(new Cloner().operation(value.definition)).results[0]
      : rest[initial.length + passed.indexOf(value)];
  substitute(loop.body, new Map(freeValues(loop.body).map((value) => [value, recovered(value)])));

  const outcome = (at: Builder, taken: number, operands: readonly ir.Value[] = []) => [
    ...(groups.length > 0 ? [at.constant('i32', taken + 1)] : []),
    ...groups.flatMap(([first], index) =>
      index === taken ? operands : first.operands.map(({ type }) => zeroOf(at, type)),
    ),
  ];
  const { body, position } = loop;
  const operands = [count, ...initial];
  const counted: ir.For = { kind: 'for', operands, results: [], position, body, independent: false, reorders: false };
  if (loop.kind === 'loop') body.parameters = [newValue(count.type), ...body.parameters];
  for (const parameter of body.parameters) parameter.definition = counted;
  if (loop.kind === 'for') shiftIndex(counted, start);
  expandOperations(body, (operation, at) => {
    if (operation.kind === 'next' && operation.target === loop) operation.target = counted;
    const taken = groups.findIndex((group) => group.some((jump) => jump === operation));
    if (taken >= 0)
      at.return([...initial.map(({ type }) => zeroOf(at, type)), ...outcome(at, taken, operation.operands)]);
    return taken >= 0;
  });
  builder.return([...builder.append(counted, typesOf(initial)).results, ...outcome(builder, -1)]);
}

function cut(builder: Builder, loop: AnyLoop, parent: ir.Func, module: ir.Module, maker: FunctionMaker): void {
  const total = loop.kind === 'for' ? loop.operands[0] : undefined;
  const initial = loop.operands.slice(total ? 1 : 0);
  const type = total?.type === 'i64' ? 'i64' : 'i32';
  const groups = jumpsOutOf(loop);
  const jumps = groups.map(([first]) => first);
  const leaving = [...initial, ...jumps.flatMap(({ operands }) => operands)];
  // An address that leaves a block may be that of a slot, which must then outlive the call.
  if (leaving.some((value) => value.type === 'ptr'))
    expandOperations(loop.body, (operation) => operation.kind === 'slot' && Boolean(builder.append(operation)));
  const passed = freeValues(loop.body).filter((value) => !isRematerialized(value));
  const results = typesOf(leaving);
  if (jumps.length > 0) results.splice(initial.length, 0, 'i32');
  const func = maker.make(parent, 'blocks', [type, type, ...typesOf([...initial, ...passed])], results, loop.position);
  outline(loop, func, passed, groups);

  // Workers race for it, and any of their values will do.
  const kept: ir.Global = { name: `${func.name}#size`, size: 8, align: 8 };
  module.globals.push(kept);
  const number = (value: number) => builder.constant(type, value);
  builder.loop([number(0), ...initial], typesOf(loop.results), (driver) => {
    const [done, ...carried] = driver.body.parameters;
    const size = builder.compute('or', [builder.load(type, builder.global(kept)), number(1)]);
    let length = size;
    if (total) {
      builder.if(builder.compute('eq', [done, total]), [], () => builder.exit(driver, carried));
      const left = builder.compute('sub', [total, done]);
      length = builder.compute('select', [builder.compute('lt_u', [size, left]), size, left]);
    }
    const given = [...builder.call(func, [done, length, ...carried, ...passed])];
    const after = given.splice(0, carried.length);
    const [taken] = given.splice(0, 1);
    for (const [index, jump] of jumps.entries()) {
      const operands = given.splice(0, jump.operands.length);
      builder.if(builder.compute('eq', [taken, builder.constant('i32', index + 1)]), [], () => {
        if (jump.kind === 'return') builder.return(operands);
        else if (jump.kind === 'next') builder.next(jump.target, operands);
        else builder.exit(jump.target === loop ? driver : jump.target, operands);
      });
    }
    builder.if(builder.compute('eq', [length, size]), [], () => {
      const doubled = builder.compute('or', [builder.compute('add', [size, size]), number(1)]);
      builder.store(type, builder.global(kept), builder.compute('and', [doubled, number(LONGEST_BLOCK)]));
    });
    return [builder.compute('add', [done, length]), ...after];
  });
  takeOver(builder, loop.results);
}
