/** Where code runs and variables lie: `on`, `on locale var` and `local`. */
import type * as tree from '../../syntax/tree.js';
import { boolLiteral, declare, evaluate, intrinsic, move, newVariable, use, view } from '../build.js';
import { callLibrary } from '../calls/calls.js';
import type { Context, Enclosing } from '../context.js';
import { resolveCondition, resolveValue } from '../expressions/expressions.js';
import { findOwn } from '../syntax-queries.js';
import type * as typed from '../typed.js';
import { asCondition, asValue } from '../types/conversions.js';
import { isLibraryRecord } from '../types/types.js';
import { isPlainData, stored } from '../types/values.js';
import { opaque } from './elision.js';
import { errorType, rethrow } from './errors.js';
import { block, resolveBlock } from './statements.js';

export function onLocale(
  context: Context,
  operand: tree.Expression,
  resolveBody: (inside: Context) => readonly typed.Statement[],
): typed.Statement {
  context.program.requireLocales();
  const place = resolveValue(context, operand);
  const call = (name: string, actual: typed.Expression) => asValue(context, callLibrary(context, name, [actual]));
  const setsTargets = call('chpl_setsTargets', place);
  if (setsTargets.kind !== 'literal' || !setsTargets.value)
    return runOn(context, call('chpl_localeNumber', place), resolveBody);
  // A realm or an array of locales is `currentLocales` until the statement ends.
  const encoded = call('chpl_targetsOf', place);
  const [targets, outer] = [
    newVariable(context, 'temporary', encoded.type),
    newVariable(context, 'temporary', encoded.type),
  ];
  return block([
    declare(context, targets, encoded),
    declare(context, outer, call('chpl_exchangeTargets', use(targets))),
    { kind: 'defer', body: [evaluate(context, call('chpl_exchangeTargets', use(outer)))] },
    runOn(context, call('chpl_firstTarget', use(targets)), resolveBody),
  ]);
}

/** An error leaves the body through a variable, and is thrown again where the statement began. */
function runOn(
  context: Context,
  locale: typed.Expression,
  resolveBody: (inside: Context) => readonly typed.Statement[],
): typed.Statement {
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

/** Naming a plain constant or a distributed array is local, so those and the arrays' handles are fetched beforehand. */
function withHandlesHere(context: Context, body: readonly tree.Statement[]) {
  const aliases = new Map<object, { alias: typed.Variable; outer: typed.Expression }>();
  const travels = ({ isConst, isAlias }: typed.Variable, outer: typed.Expression) => {
    if (!isLibraryRecord(outer.type, '_array'))
      return (
        isConst && !isAlias && outer.access !== 'ref' && isPlainData(context, outer.type) && outer.type.kind !== 'tuple'
      );
    const hasHandle = callLibrary(context, 'chpl_hasHandle', [outer]);
    return hasHandle.kind === 'literal' && hasHandle.value === true;
  };
  const inside = context.inNewScope();
  inside.scope.shadow = (outer) => {
    let root = outer;
    while (root.kind === 'view') root = root.operand;
    const key = root.kind === 'variable' ? root.variable : root;
    // A loop's index may be a component of a tuple.
    while (root.kind === 'field' && root.base.type.kind === 'tuple') root = root.base;
    if (root.kind !== 'variable' || root.variable.module || !travels(root.variable, outer)) return outer;
    const { name, isConst } = root.variable;
    const known = aliases.get(key) ?? {
      alias: newVariable(context, name, outer.type, { isAlias: true, isConst: isConst && outer.access !== 'ref' }),
      outer,
    };
    aliases.set(key, known);
    return view(use(known.alias), outer.type, outer.access);
  };
  const statements = block(resolveBlock(inside, body));
  // A reference to a copy must not outlive the block.
  const mayEscape = context.program.hasBegin || context.routine.node?.returnIntent?.endsWith('ref');
  const handles: typed.Statement[] = [];
  for (const { alias, outer } of aliases.values()) {
    const copy = () => {
      const isArray = isLibraryRecord(outer.type, '_array');
      const value = isArray ? asValue(context, callLibrary(context, 'chpl_handleOf', [outer])) : stored(context, outer);
      const held = newVariable(context, 'temporary', value.type);
      handles.push(declare(context, held, value));
      return isArray ? asValue(context, callLibrary(context, 'chpl_arrayAt', [use(held), outer])) : use(held);
    };
    const place = mayEscape ? outer : copy();
    handles.push(declare(context, alias, place));
  }
  return { handles, statements };
}

/** With checks, the task carries the statement's position, and the runtime halts there if it communicates. */
export function resolveLocal(context: Context, { operand, body }: tree.Guarded): typed.Statement {
  const condition = operand ? resolveCondition(context, operand) : boolLiteral(true);
  const { checks, isDistributed } = context.program.options;
  // The loop that an iterator yields to is not local.
  if (!checks || !isDistributed || findOwn(body, ({ kind }) => kind === 'yield'))
    return block([evaluate(context, condition), ...resolveBlock(context, body.statements)]);
  const { handles, statements } = withHandlesHere(context, body.statements);
  const entered = asValue(context, callLibrary(context, 'chpl_enterLocal', [condition]));
  const flags = newVariable(context, 'temporary', entered.type);
  const leave = evaluate(context, callLibrary(context, 'chpl_leaveLocal', [use(flags)]));
  return block([...handles, declare(context, flags, entered), { kind: 'defer', body: [leave] }, statements]);
}
