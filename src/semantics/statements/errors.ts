/** `throw`, `try` and `manage`, and the rule that an error must be handled. */
import type * as tree from '../../syntax/tree.js';
import { boolLiteral, declare, evaluate, hold, intrinsic, move, newVariable, use, view } from '../build.js';
import { callLibrary, callMethod, tryMethod } from '../calls/calls.js';
import { preferMutable } from '../calls/passing.js';
import type { Context } from '../context.js';
import { resolveType, resolveValue } from '../expressions/expressions.js';
import { libraryType } from '../expressions/names.js';
import type * as typed from '../typed.js';
import { aggregateOf } from '../types/aggregates.js';
import { asValue } from '../types/conversions.js';
import { ancestorLike } from '../types/generics.js';
import { aType } from '../types/names.js';
import { boolType, isGeneric, type ClassType } from '../types/types.js';
import { stored } from '../types/values.js';
import { opaque } from './elision.js';
import { block, resolveBlock } from './statements.js';

export function errorType(context: Context, nilable = false): ClassType {
  return context.program.types.class(aggregateOf(libraryType(context, 'Error')), 'owned', nilable);
}

/** Notes that an error can arise here. `what` names its source in a message. */
export function noteThrow(context: Context, what: string): void {
  for (let one = context.enclosing; one; one = one.outer) {
    if (one.kind === 'try' && one.catchesAll) return;
    if (one.kind === 'task' || one.kind === 'sync') one.throws = true;
    if (one.kind === 'defer' && !context.inLibrary)
      throw context.error(`the ${what} can throw, but nothing in this 'defer' catches the error`);
    if (one.kind === 'defer') return;
  }
  const { instance, node } = context.routine;
  if (!node && instance.inline) instance.throws = true;
  if (instance.throws || context.inLibrary || instance.procedure?.isSynthetic) return;
  if (context.scope.module.isPrototype) return;
  throw context.error(
    `the ${what} can throw, but ${node ? `'${instance.name}' is not declared 'throws' and ` : ''}nothing catches the error`,
  );
}

export function rethrow(context: Context, error: typed.Expression): typed.Statement {
  noteThrow(context, "'try'");
  return { kind: 'throw', error, location: context.userLocation };
}

function isError(context: Context, type: ClassType): boolean {
  const root = errorType(context).object;
  return !!root && !!type.object && ancestorLike(context, root, type.object) !== undefined;
}

export function resolveThrow(context: Context, node: tree.Throw): typed.Statement {
  const value = resolveValue(context, node.value);
  const { type } = value;
  if (
    type.kind !== 'class' ||
    !isError(context, type) ||
    (type.management !== 'owned' && !(type.management === 'unmanaged' && context.inLibrary))
  ) {
    throw context.error(`only an owned Error can be thrown, not ${aType(type)}`);
  }
  let isCaught = false;
  for (let one = context.enclosing; one; one = one.outer) isCaught ||= one.kind === 'try';
  if (!isCaught && context.routine.node && !context.routine.instance.throws && !context.inLibrary) {
    throw context.error(`cannot throw in '${context.routine.instance.name}', which is not declared 'throws'`);
  }
  noteThrow(context, "'throw'");
  const owned = view(
    stored(context, type.management === 'owned' && value.access === 'constRef' ? view(value, type, 'ref') : value),
    errorType(context, true),
  );
  return {
    kind: 'throw',
    error: asValue(context, callLibrary(context, 'chpl_thrown', [owned])),
    location: context.userLocation,
  };
}

function resolveCatches(context: Context, node: tree.Try, error: typed.Variable, from: number): typed.Statement[] {
  const clause = node.catches[from];
  if (!clause) {
    const location = context.at(node).userLocation;
    return [
      node.halts
        ? { kind: 'try', body: [{ kind: 'throw', error: move(error), location }] }
        : rethrow(context.at(node), move(error)),
    ];
  }
  const inner = context.at(clause).inNewScope();
  const wanted = clause.type ? resolveType(inner, clause.type).type : error.type;
  if (wanted.kind !== 'class' || !isError(inner, wanted))
    throw inner.error(`only an Error can be caught, not ${aType(wanted)}`);
  if (wanted.object && isGeneric(wanted.object)) throw inner.unsupported('catching a generic error class');
  const caught = view(use(error), context.program.types.class(wanted.object, 'owned', false));
  if (clause.name) inner.scope.bind(clause.name, caught);
  const whenTrue = resolveBlock(inner, clause.body.statements);
  if (caught.type === error.type) return whenTrue;
  const condition = intrinsic(inner, 'is instance', boolType, [use(error)], { subject: wanted.object });
  return [{ kind: 'if', condition, whenTrue, whenFalse: resolveCatches(context, node, error, from + 1) }];
}

export function resolveTry(context: Context, node: tree.Try): typed.Statement {
  const statements = node.body.kind === 'block' ? node.body.statements : [node.body];
  const hasCatches = node.catches.length > 0;
  const inner =
    hasCatches || node.halts
      ? context.with({ enclosing: { kind: 'try', catchesAll: true, outer: context.enclosing } })
      : context;
  const body = resolveBlock(hasCatches ? opaque(inner) : inner, statements);
  if (!hasCatches) return node.halts ? { kind: 'try', body } : block(body);
  const error = newVariable(context, 'error', errorType(context));
  return { kind: 'try', body, handler: { error, body: resolveCatches(opaque(context), node, error, 0) } };
}

/** Leaves the context on every path. An error goes to the manager, which may pass it on. */
export function resolveManage(outer: Context, node: tree.Manage, from = 0): typed.Statement {
  const manager = node.managers[from];
  if (!manager) return block(resolveBlock(outer, node.body.statements));
  const context = opaque(outer).inNewScope();
  const body: typed.Statement[] = [];
  const value = hold(context, preferMutable(resolveValue(context, manager.value)), body);
  const entered = tryMethod(context, value, 'enterThis', []);
  const given = preferMutable(asValue(context, entered ?? callMethod(context, value, 'enterContext', [])));
  if (manager.name) {
    const resource = manager.storage === 'var' || manager.storage === 'const' ? stored(context, given) : given;
    const isConst = manager.storage?.startsWith('const') ?? resource.access === 'constRef';
    const variable = newVariable(context, manager.name, resource.type, {
      isAlias: resource.access !== 'value',
      isConst,
    });
    body.push(declare(context, variable, resource));
    context.scope.bind(manager.name, use(variable));
  } else {
    body.push(evaluate(context, given));
  }
  const noError = () => intrinsic(context, 'zero', errorType(context, true), []);
  const leave = (at: Context, error: typed.Expression) =>
    evaluate(at, callMethod(at, value, entered ? 'leaveThis' : 'exitContext', [error]));
  const hasLeft = newVariable(context, 'temporary', boolType);
  const markLeft: typed.Statement = { kind: 'replace', target: use(hasLeft), value: boolLiteral(true) };
  const guarded = context.with({ enclosing: { kind: 'try', catchesAll: true, outer: context.enclosing } });
  const error = newVariable(context, 'error', errorType(context));
  const onJump: typed.Statement = {
    kind: 'if',
    condition: use(hasLeft),
    whenTrue: [],
    whenFalse: [{ kind: 'try', body: [leave(guarded, noError())] }],
  };
  const pending = newVariable(context, 'temporary', errorType(context, true));
  const keep: typed.Statement = { kind: 'replace', target: use(pending), value: view(move(error), pending.type) };
  return block([
    ...body,
    declare(context, hasLeft, intrinsic(context, 'zero', boolType, [])),
    declare(context, pending, noError()),
    { kind: 'defer', body: [onJump] },
    { kind: 'try', body: [resolveManage(guarded, node, from + 1)], handler: { error, body: [keep] } },
    markLeft,
    leave(context, move(pending)),
  ]);
}
