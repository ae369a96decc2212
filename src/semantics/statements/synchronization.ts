/** `begin`, and the statements that govern the tasks started within them: `sync`, `serial` and `atomic`. */
import type * as tree from '../../syntax/tree.js';
import { boolLiteral, declare, evaluate, move, newVariable, typeValue, use, view } from '../build.js';
import { callLibrary, callMethod } from '../calls/calls.js';
import type { Context, Enclosing } from '../context.js';
import { resolveCondition } from '../expressions/expressions.js';
import { resolveMemberOf } from '../expressions/members.js';
import { libraryType } from '../expressions/names.js';
import type * as typed from '../typed.js';
import { asValue } from '../types/conversions.js';
import { defaultValue } from '../types/values.js';
import { errorType, noteThrow, rethrow } from './errors.js';
import { block, resolveBlock } from './statements.js';
import { TaskEdge } from './tasks.js';

function catching(
  context: Context,
  body: readonly typed.Statement[],
  take: (error: typed.Expression) => typed.Operand,
): typed.Statement {
  const error = newVariable(context, 'error', errorType(context));
  return { kind: 'try', body, handler: { error, body: [evaluate(context, take(move(error)))] } };
}

/** The task joins the innermost `sync` statement that is under way when it starts, and its error goes there too. */
export function resolveBegin(context: Context, node: tree.Task): typed.Statement {
  context.program.hasBegin = true;
  const edge = new TaskEdge(context, "a 'begin'", node.intents, true);
  const body = resolveBlock(edge.inside, node.body.statements);
  const { throws } = edge.enclosing;
  if (throws) noteThrow(context, "'begin'");
  return {
    kind: 'task',
    group: asValue(context, callLibrary(context, 'chpl_currentGroup', [])),
    copies: edge.copies,
    body: throws ? [catching(context, body, (error) => callLibrary(context, 'chpl_reportToScope', [error]))] : body,
    tasks: edge.tasks(false),
    location: context.userLocation,
  };
}

export function resolveSync(context: Context, node: tree.Guarded): typed.Statement {
  const value = defaultValue(context, typeValue(libraryType(context, 'chpl_syncScope')));
  const scope = newVariable(context, 'temporary', value.type);
  const errors = resolveMemberOf(context, use(scope), 'errors');
  const call = (receiver: typed.Operand, name: string, ...actuals: typed.Expression[]) =>
    asValue(context, callMethod(context, receiver, name, actuals));
  const enclosing: Enclosing = { kind: 'sync', throws: false, outer: context.enclosing };
  const body = resolveBlock(context.with({ enclosing }), node.body.statements);
  const guarded = enclosing.throws ? catching(context, body, (error) => call(errors, 'add', error)) : block(body);
  const gathered = view(call(errors, 'gathered'), errorType(context));
  const passOn: typed.Statement = enclosing.throws
    ? rethrow(context, gathered)
    : { kind: 'try', body: [{ kind: 'throw', error: gathered, location: context.userLocation }] };
  return block([
    declare(context, scope, value),
    block([
      evaluate(context, call(use(scope), 'enter')),
      { kind: 'defer', body: [evaluate(context, call(use(scope), 'leave'))] },
      guarded,
    ]),
    { kind: 'if', condition: call(errors, 'hasErrors'), whenTrue: [passOn], whenFalse: [] },
  ]);
}

/** `serial` and `atomic` each set flags of the task, and put the old ones back on every way out. */
export function resolveExclusive(context: Context, { kind, operand, body }: tree.Guarded): typed.Statement {
  const condition = operand ? resolveCondition(context, operand) : boolLiteral(true);
  const entered = asValue(
    context,
    kind === 'atomic'
      ? callLibrary(context, 'chpl_enterAtomic', [])
      : callLibrary(context, 'chpl_enterSerial', [condition]),
  );
  const flags = newVariable(context, 'temporary', entered.type);
  const leave = callLibrary(context, kind === 'atomic' ? 'chpl_leaveAtomic' : 'chpl_setTaskFlags', [use(flags)]);
  return block([
    declare(context, flags, entered),
    { kind: 'defer', body: [evaluate(context, leave)] },
    block(resolveBlock(context, body.statements)),
  ]);
}
