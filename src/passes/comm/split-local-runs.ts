/**
 * Gives the iterations of an innermost loop whose distributed elements are all here a copy without the tests.
 *
 *   for i in 0..<n { p = if i + c <u size { here } else { lookup }; … }
 *     =>  for i in 0..<low { as it was }; for i in low..<high { p = here; … }; for i in high..<n { as it was }
 *
 * The two outer parts share one copy of the loop. A test stays if it does not rise by one with the index.
 * Gives up on a loop that has a `break`.
 */
import type { AffineAnalysis } from '../../ir/analysis/affine.js';
import { isLookupGuard } from '../../ir/analysis/shape.js';
import { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import { Cloner, substitute, walk } from '../../ir/walk.js';
import { takeOver } from '../expand/rewrite.js';
import { firstIteration, indexType, rewriteLoops, walkLivePaths } from '../loops/rewrite-loops.js';
import type { Pass } from '../pass.js';

export const splitLocalRuns: Pass = {
  name: 'split-local-runs',
  run(module, context) {
    if (!context.fast || !module.functions.some(({ isLookup }) => isLookup)) return;
    rewriteLoops(module, ({ loop, innermost, builder, analyze }) => {
      if (!innermost || loop.kind !== 'for' || indexType(loop) !== 'i64') return undefined;
      const guards: ir.Value[] = [];
      let breaks = false;
      walkLivePaths(loop.body, (operation) => {
        if (isLookupGuard(operation)) guards.push(operation.operands[0]);
        breaks ||= operation.kind === 'exit' && operation.target === loop;
      });
      if (breaks || guards.length === 0) return undefined;
      const affine = analyze(loop);
      const solved = guards.filter((guard) => termsOf(guard, affine).every((term) => isSolvable(term, loop, affine)));
      if (solved.length === 0) return undefined;
      split(loop, solved, affine, builder);
      context.remark(loop.position, 'the iterations whose elements are on this locale run without tests');
      return 'replaced';
    });
  },
};

function computation({ definition }: ir.Value, ...operators: string[]): ir.Compute | undefined {
  return definition?.kind === 'compute' && operators.includes(definition.operator) ? definition : undefined;
}

/** The truth values that must all hold. */
function termsOf(condition: ir.Value, affine: AffineAnalysis): ir.Value[] {
  const both = affine.isInvariant(condition) ? undefined : computation(condition, 'and');
  return both ? both.operands.flatMap((operand) => termsOf(operand, affine)) : [condition];
}

function isSolvable(term: ir.Value, loop: ir.For, affine: AffineAnalysis): boolean {
  if (affine.isInvariant(term)) return true;
  const test = computation(term, 'lt_u');
  return !!test && affine.isInvariant(test.operands[1]) && slopeOf(test.operands[0], loop, affine) === 1;
}

/** How much the value grows in each iteration, or NaN. */
function slopeOf(value: ir.Value, loop: ir.For, affine: AffineAnalysis): number {
  if (value === loop.body.parameters[0]) return 1;
  if (affine.isInvariant(value)) return 0;
  const sum = computation(value, 'add', 'sub');
  if (!sum) return NaN;
  const [left, right] = sum.operands.map((operand) => slopeOf(operand, loop, affine));
  return sum.operator === 'add' ? left + right : left - right;
}

function split(loop: ir.For, guards: readonly ir.Value[], affine: AffineAnalysis, builder: Builder): void {
  const [count, ...initial] = loop.operands;
  const zero = builder.constant('i64', 0);
  const choose = (a: ir.Value, b: ir.Value, whenLess: ir.Value, otherwise: ir.Value) =>
    builder.compute('select', [builder.compute('lt_s', [a, b]), whenLess, otherwise]);
  const least = (a: ir.Value, b: ir.Value) => choose(a, b, a, b);
  const greatest = (a: ir.Value, b: ir.Value) => choose(a, b, b, a);
  const atStart = firstIteration(loop, affine, builder);
  let [low, high] = [zero, count];
  for (const term of new Set(guards.flatMap((guard) => termsOf(guard, affine)))) {
    const test = affine.isInvariant(term) ? undefined : computation(term, 'lt_u');
    if (test) {
      const start = atStart(test.operands[0]);
      low = greatest(low, builder.compute('sub', [zero, start]));
      high = least(high, builder.compute('sub', [test.operands[1], start]));
    } else high = builder.compute('select', [term, high, zero]);
  }
  low = least(low, count);
  high = greatest(low, high);

  const part = (from: ir.Value, to: ir.Value, carried: readonly ir.Value[], isLocal: boolean): ir.Value[] => {
    const cloner = new Cloner();
    const copy = cloner.operation(loop);
    if (copy.kind !== 'for') throw new Error('the copy of a loop is not one');
    copy.operands = [builder.compute('sub', [to, from]), ...carried];
    const [index] = copy.body.parameters;
    const start = new Builder({ parameters: [], operations: [] }, loop.position);
    substitute(copy.body, new Map([[index, start.compute('add', [from, index])]]));
    const known = new Set(isLocal ? guards.map((guard) => cloner.value(guard)) : []);
    const truth = start.constant('i32', 1);
    walk(copy.body, (operation) => {
      if (operation.kind === 'if' && known.has(operation.operands[0])) operation.operands = [truth];
    });
    copy.body.operations.unshift(...start.region.operations);
    return [...builder.append(copy).results];
  };
  builder.for(builder.constant('i64', 2), initial, ({ body }) => {
    const [round, ...carried] = body.parameters;
    const isFirst = builder.compute('eq', [round, zero]);
    const either = (first: ir.Value, second: ir.Value) => builder.compute('select', [isFirst, first, second]);
    const before = part(either(zero, high), either(low, count), carried, false);
    return part(low, either(high, low), before, true);
  });
  takeOver(builder, loop.results);
}
