/** Loops over iterands: `for`, `for param`, `foreach`, `forall` and `coforall`. */
import type * as tree from '../../syntax/tree.js';
import {
  componentsOf,
  composite,
  declare,
  hold,
  intrinsic,
  literal,
  move,
  newVariable,
  use,
  variableFor,
} from '../build.js';
import { callLibrary, callMethod, type Actual } from '../calls/calls.js';
import { resultOf } from '../calls/instances.js';
import { serialIterator, tryIterator, type Iteration } from '../calls/iterators.js';
import { extentsOf } from '../calls/promotion.js';
import type { Context } from '../context.js';
import { builtInBinary, operandType } from '../expressions/arithmetic.js';
import { asIterand, resolveExpression, resolveValue } from '../expressions/expressions.js';
import { patternNames } from '../scopes/declarations.js';
import { automatic, enumType } from '../scopes/lookup.js';
import { isIdentifier, someNode } from '../syntax-queries.js';
import type * as typed from '../typed.js';
import { asValue, convertNumber } from '../types/conversions.js';
import { typeName } from '../types/names.js';
import { intType, isIntegral, isLibraryRecord, type Type } from '../types/types.js';
import { isPlainData, stored } from '../types/values.js';
import { follow, settle } from './elision.js';
import { noteThrow } from './errors.js';
import { paramIndices } from './param-ranges.js';
import { block, inLoop, leaves, requireRunTime, resolveBlock } from './statements.js';
import { newGroup, TaskEdge } from './tasks.js';
import { bindPattern } from './variables.js';

/** What every way of running a loop needs. */
interface Plan {
  readonly label: typed.LoopLabel;
  readonly independent: boolean;
  /** The edge of a forall's tasks. */
  readonly edge?: TaskEdge;
  readonly body: (item: typed.Variable) => readonly typed.Statement[];
}

/** Counted loops, and the item at each position. */
interface Box {
  readonly extents: readonly typed.Expression[];
  readonly item: (position: readonly typed.Expression[]) => typed.Expression;
}

function indexVariable(context: Context, { type, access }: Pick<typed.Expression, 'type' | 'access'>): typed.Variable {
  return newVariable(context, 'index', type, {
    isAlias: access !== 'value',
    isConst: access === 'constRef' || (access === 'value' && !isLibraryRecord(type, '_array')),
  });
}

function withBody(context: Context, plan: Plan, item: typed.Variable) {
  const yieldCount = context.routine.yieldCount;
  const body = plan.body(item);
  const order = {
    independent: plan.independent,
    reduces: plan.edge?.reduces ?? false,
    yields: context.routine.yieldCount > yieldCount,
  };
  return { label: plan.label, order, body, location: context.userLocation };
}

function countLoop(context: Context, plan: Plan, { extents, item }: Box, isParallel: boolean): typed.Statement {
  const indices = extents.map(() => newVariable(context, 'position', intType, { isConst: true }));
  const value = item(indices.map(use));
  const index = indexVariable(context, value);
  const loop = withBody(context, plan, index);
  const body = [declare(context, index, value, true), ...loop.body];
  return { kind: 'count', ...loop, body, extents, indices, tasks: isParallel ? plan.edge?.tasks(true) : undefined };
}

function iterateLoop(
  context: Context,
  plan: Plan,
  { call, instance }: Iteration,
  isParallel: boolean,
): typed.Statement {
  if (instance.throws) noteThrow(context, `iterator '${instance.name}'`);
  const index = indexVariable(context, resultOf(context, instance));
  const loop = withBody(context, plan, index);
  return { kind: 'iterate', ...loop, iterator: call, index, tasks: isParallel ? plan.edge?.tasks(true) : undefined };
}

/** `a..b`, `a..<b` and `a..#n` over integers need no range. */
function rangeBox(context: Context, node: tree.Expression, before: typed.Statement[]): Box | undefined {
  const isCounted = node.kind === 'binary' && node.operator === '#';
  const range = isCounted ? node.left : node;
  const end = range.kind !== 'range' ? undefined : isCounted ? !range.high && node.right : range.high;
  if (range.kind !== 'range' || !range.low || !end) return undefined;
  const [start, stop] = [range.low, end].map((bound) => resolveValue(context, bound));
  if (!isIntegral(start.type) || !isIntegral(stop.type)) return undefined;
  const type = isCounted ? start.type : operandType(start, stop);
  const low = hold(context, stored(context, convertNumber(context, start, type)), before);
  const counter = isCounted ? 'chpl_countFrom' : range.open ? 'chpl_countBelow' : 'chpl_countThrough';
  const count = asValue(
    context,
    callLibrary(context, counter, [low, isCounted ? stop : convertNumber(context, stop, type)]),
  );
  const item = ([position]: readonly typed.Expression[]) =>
    builtInBinary(context, '+', low, convertNumber(context, position, type)) ?? low;
  return { extents: [count], item };
}

function boxOf(context: Context, iterand: typed.Expression, before: typed.Statement[], at: Context): Box | undefined {
  const extents = extentsOf(context, iterand);
  if (!extents) return undefined;
  const { types } = context.program;
  return {
    extents: componentsOf(hold(context, extents, before)),
    item: (position) =>
      asValue(
        at,
        callMethod(at, iterand, 'chpl_item', [
          composite(
            types.tuple(position.map(() => intType)),
            position.map((one) => stored(at, one)),
          ),
        ]),
      ),
  };
}

function tag(context: Context, name: string): Actual {
  const [symbol] = automatic(context.program, 'iterKind');
  if (symbol?.kind !== 'enum') throw new Error('lib/ has no iterKind');
  const position = symbol.node.constants.findIndex((constant) => constant.name === name);
  return { name: 'tag', operand: literal(enumType(context.program, symbol), BigInt(position)) };
}

/** A standalone iterator, or else a leader and a follower. */
function parallelLoop(
  context: Context,
  plan: Plan & { edge: TaskEdge },
  iterand: typed.Expression,
): typed.Statement | undefined {
  const standalone = tryIterator(context, iterand, [tag(context, 'standalone')]);
  if (standalone) return iterateLoop(context, plan, standalone, true);
  const leader = tryIterator(context, iterand, [tag(context, 'leader')]);
  if (!leader) return undefined;
  const { inside } = plan.edge;
  const followChunk = (chunk: typed.Variable) => {
    const follower = tryIterator(inside, iterand, [
      tag(context, 'follower'),
      { name: 'followThis', operand: use(chunk) },
    ]);
    if (!follower)
      throw context.error(`'${typeName(iterand.type)}' has a leader iterator, but no follower for what that yields`);
    return plan.edge.guard([iterateLoop(inside, plan, follower, false)]);
  };
  return iterateLoop(
    context,
    { ...plan, label: { name: undefined }, independent: false, body: followChunk },
    leader,
    true,
  );
}

/** Then it needs the overload of its iterator that yields references. */
function assignsToIndex({ index = '_', body }: tree.Loop): boolean {
  const isIndex = (target: tree.Expression): boolean =>
    target.kind === 'member' || target.kind === 'call'
      ? isIndex(target.kind === 'member' ? target.receiver : target.callee)
      : patternNames(index).some((name) => isIdentifier(target, name));
  return someNode(body, (one) => one.kind === 'assignment' && isIndex(one.target));
}

function planLoop(context: Context, node: tree.Loop, plan: Plan): typed.Statement[] {
  const before: typed.Statement[] = [];
  const { edge } = plan;
  const range = rangeBox(context, node.iterand, before);
  if (range) return [...before, countLoop(context, plan, range, !!edge)];
  const written = asIterand(context, resolveExpression(context, node.iterand));
  const given = written.kind === 'call' && written.mutable && assignsToIndex(node) ? written.mutable() : written;
  const iterand = hold(context, given, before);
  const isSerial =
    edge && (isLibraryRecord(iterand.type, '_mapped') || isLibraryRecord(iterand.type, '_zipped'))
      ? !isTrue(callLibrary(context, 'chpl_isParallel', [iterand]))
      : false;
  if (edge && isSerial && node.form === 'forall' && !context.inLibrary)
    throw context.error("a 'forall' needs an iterand that can be run in parallel");
  const box = boxOf(context, iterand, before, edge && !isSerial ? edge.inside : context);
  const serial = () => {
    const loop = box
      ? countLoop(context, { ...plan, independent: plan.independent && !edge }, box, false)
      : iterateLoop(
          context,
          { ...plan, independent: plan.independent && !edge },
          serialIterator(context, iterand),
          false,
        );
    return [...before, ...(edge ? [block([...edge.alone(), loop])] : [loop])];
  };
  if (!edge || isSerial) return serial();
  const isSpread =
    box && context.program.options.isDistributed && isTrue(callLibrary(context, 'chpl_isSpread', [iterand]));
  if (isSpread)
    return [
      ...before,
      iterateLoop(context, plan, serialIterator(context, callLibrary(context, 'chpl_spreadItems', [iterand])), true),
    ];
  const parallel = box ? countLoop(context, plan, box, true) : parallelLoop(context, { ...plan, edge }, iterand);
  if (parallel) return [...before, parallel];
  if (node.form === 'forall' && !context.inLibrary)
    throw context.error(`a 'forall' needs a parallel iterator, and '${describe(iterand.type)}' has none`);
  return serial();
}

function describe(type: Type): string {
  return type.kind === 'iterator' ? type.instance.name : typeName(type);
}

function isTrue(operand: typed.Operand): boolean {
  return operand.kind === 'literal' && operand.value === true;
}

function resolveBody(outer: Context, node: tree.Loop, item: typed.Operand): typed.Statement[] {
  const context = outer.inNewScope();
  bindPattern(context, node.index ?? '_', item);
  const owned =
    item.kind === 'variable' && item.variable.name === 'index' && !item.variable.isAlias ? item.variable : undefined;
  if (owned) follow(context, owned);
  const body = resolveBlock(context, node.body.statements);
  if (owned) settle(context, owned);
  return body;
}

/** Has a copy of the body for each item, with the index a param or of that item's own type. */
function unrolled(
  context: Context,
  node: tree.Loop,
  label: typed.LoopLabel,
  items: Iterable<typed.Operand>,
): typed.Statement {
  const body: typed.Statement[] = [];
  let returns = false;
  for (const item of items) {
    const iteration = resolveBody(inLoop(context, label), node, item);
    body.push({ kind: 'labelled', label, on: 'continue', body: iteration });
    const jump = lastOf(iteration);
    if (leaves(iteration) && !(jump?.kind === 'continue' && jump.label === label)) {
      returns = jump?.kind === 'return';
      break;
    }
  }
  const loop: typed.Statement = { kind: 'labelled', label, on: 'break', body };
  return returns && context.routine.instance.constant ? block([loop, { kind: 'return' }]) : loop;
}

function lastOf(statements: readonly typed.Statement[]): typed.Statement | undefined {
  const last = statements.at(-1);
  return last?.kind === 'block' ? lastOf(last.body) : last;
}

/** The tuple of a loop over components that differ in type, if the loop is one. */
function mixedTuple(context: Context, node: tree.Loop): typed.Expression | undefined {
  if (node.iterand.kind === 'range' || node.iterand.kind === 'zip' || node.iterand.kind === 'binary') return undefined;
  const iterand = resolveExpression(inLoop(context, { name: undefined }), node.iterand);
  const { type } = iterand;
  return iterand.kind !== 'type' &&
    type.kind === 'tuple' &&
    (type.components.some((one) => one !== type.components[0]) || new Set(type.accesses).size > 1)
    ? iterand
    : undefined;
}

/** A task keeps its index after the loop has gone on, so it owns it, or a copy. */
function ownIndex(context: Context, item: typed.Variable): typed.Expression {
  const isPlain = isPlainData(context, item.type);
  if (item.isAlias) return item.isConst && isPlain ? intrinsic(context, 'move', item.type, [use(item)]) : use(item);
  return move(item);
}

function resolveCoforall(context: Context, node: tree.Loop): typed.Statement {
  const edge = new TaskEdge(context, "a 'coforall'", node.intents);
  const group = newGroup(context);
  const start = (value: typed.Expression) => {
    const variable = { ...variableFor(context, 'index', value), isConst: value.access !== 'ref' };
    return edge.task(group, resolveBody(edge.inside, node, use(variable)), [{ variable, value }]);
  };
  const before: typed.Statement[] = [];
  const tuple = mixedTuple(context, node);
  const loop = tuple
    ? componentsOf(hold(context, tuple, before)).map(start)
    : planLoop(context, node, {
        label: { name: undefined },
        independent: false,
        body: (item) => [start(ownIndex(context, item))],
      });
  // The iterand must outlive the tasks.
  const held = tuple ? before : loop.slice(0, -1);
  return edge.around([
    ...held,
    { kind: 'group', group, body: tuple ? loop : loop.slice(-1), location: context.userLocation },
  ]);
}

export function resolveLoop(context: Context, node: tree.Loop, label: typed.LoopLabel): typed.Statement {
  const { form } = node;
  if (form === 'param') return unrolled(context, node, label, paramIndices(context, node.iterand));
  requireRunTime(context, 'a loop');
  if (form === 'coforall') return resolveCoforall(context, node);
  if (form === 'forall' || form === 'bracket') {
    const edge = new TaskEdge(context, "a 'forall'", node.intents);
    const inner = edge.inside.with({
      enclosing: { kind: 'loop', label, construct: "a 'forall'", outer: edge.inside.enclosing },
    });
    const loop = planLoop(context, node, {
      label,
      independent: !edge.ownsArrays,
      edge,
      body: (item) => edge.guard(resolveBody(inner, node, use(item))),
    });
    return edge.around(loop);
  }
  const before: typed.Statement[] = [];
  const tuple = mixedTuple(context, node);
  if (tuple) {
    const components = componentsOf(hold(context, tuple, before));
    return block([...before, unrolled(context, node, label, components)]);
  }
  if (node.intents?.some(({ intent, value, type }) => !intent.endsWith('ref') || value || type))
    throw context.unsupported("a 'foreach' with an intent other than 'ref'");
  return block(
    planLoop(context, node, {
      label,
      independent: form === 'foreach',
      body: (item) => resolveBody(inLoop(context, label), node, use(item)),
    }),
  );
}
