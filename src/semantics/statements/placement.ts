/** Where code runs and variables lie: `on`, `on locale var` and `local`. */
import type * as tree from '../../syntax/tree.js';
import { boolLiteral, declare, evaluate, intrinsic, move, newVariable, use, view } from '../build.js';
import { callLibrary } from '../calls/calls.js';
import type { Context, Enclosing } from '../context.js';
import { resolveCondition, resolveValue } from '../expressions/expressions.js';
import type * as typed from '../typed.js';
import { asCondition, asValue } from '../types/conversions.js';
import { opaque } from './elision.js';
import { errorType, rethrow } from './errors.js';
import { block, resolveBlock } from './statements.js';

/** An error leaves the body through a variable, and is thrown again where the statement began. */
export function onLocale(
  context: Context,
  operand: tree.Expression,
  resolveBody: (inside: Context) => readonly typed.Statement[],
): typed.Statement {
  context.program.requireLocales();
  const locale = asValue(context, callLibrary(context, 'chpl_localeNumber', [resolveValue(context, operand)]));
  const enclosing: Enclosing = {
    kind: 'task',
    construct: "an 'on' statement",
    isInline: true,
    yields: false,
    throws: false,
    outer: context.enclosing,
  };
  const body = resolveBody(opaque(context).with({ enclosing }));
  const on = (inner: readonly typed.Statement[]): typed.Statement => ({
    kind: 'on',
    locale,
    body: inner,
    location: context.userLocation,
  });
  if (!enclosing.throws) return on(body);
  const error = newVariable(context, 'error', errorType(context));
  const pending = newVariable(context, 'temporary', errorType(context, true));
  const keep: typed.Statement = { kind: 'replace', target: use(pending), value: view(move(error), pending.type) };
  return block([
    declare(context, pending, intrinsic(context, 'zero', pending.type, [])),
    on([{ kind: 'try', body, handler: { error, body: [keep] } }]),
    {
      kind: 'if',
      condition: asCondition(context, use(pending)),
      whenTrue: [rethrow(context, view(move(pending), error.type))],
      whenFalse: [],
    },
  ]);
}

export function resolveOn(context: Context, { operand, body }: tree.Guarded): typed.Statement {
  if (!operand) throw context.error("'on' needs a locale");
  return onLocale(context, operand, (inside) => resolveBlock(inside, body.statements));
}

/** With checks, the task carries the statement's position, and the runtime halts there if it communicates. */
export function resolveLocal(context: Context, { operand, body }: tree.Guarded): typed.Statement {
  const condition = operand ? resolveCondition(context, operand) : boolLiteral(true);
  const statements = block(resolveBlock(context, body.statements));
  const { checks, isDistributed } = context.program.options;
  if (!checks || !isDistributed) return block([evaluate(context, condition), statements]);
  const entered = asValue(context, callLibrary(context, 'chpl_enterLocal', [condition]));
  const flags = newVariable(context, 'temporary', entered.type);
  const leave = evaluate(context, callLibrary(context, 'chpl_setTaskFlags', [use(flags)]));
  return block([declare(context, flags, entered), { kind: 'defer', body: [leave] }, statements]);
}
