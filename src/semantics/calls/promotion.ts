/**
 * Promotion and loop expressions. Both become lib/'s record `_mapped`: an iterand, and a closure to apply to its items.
 * A loop over it is therefore one loop, with no array in between.
 */
import {
  boolLiteral,
  componentsOf,
  composite,
  evaluate,
  hold,
  intrinsic,
  none,
  sequence,
  use,
  variableFor,
  view,
} from '../build.js';
import { newRoutine, type Context } from '../context.js';
import { libraryAggregate, noteVariableUse } from '../expressions/names.js';
import { hasPragma } from '../scopes/declarations.js';
import { Scope } from '../scopes/scope.js';
import { noteThrow } from '../statements/errors.js';
import type * as typed from '../typed.js';
import { asValue } from '../types/conversions.js';
import { voidType, type ClosureType, type Type } from '../types/types.js';
import { isPlainData, stored } from '../types/values.js';
import { callLibrary, callMethod, tryMethod } from './calls.js';
import { newInstance, resultOf } from './instances.js';
import { isHeldByReference } from './intents.js';
import { serialIterator } from './iterators.js';

export function isPromotable(type: Type): boolean {
  return type.kind === 'iterator' || (type.kind === 'aggregate' && hasPragma(type.symbol.node, 'promotes'));
}

/** The sizes of an iterand that is a box. */
export function extentsOf(context: Context, iterand: typed.Operand): typed.Expression | undefined {
  const { type } = iterand;
  const mayBeBox = type.kind === 'tuple' || (type.kind === 'aggregate' && type.symbol.scope.module.isLibrary);
  if (iterand.kind === 'type' || !mayBeBox) return undefined;
  const extents = tryMethod(context, iterand, 'chpl_extents', []);
  return extents && asValue(context, extents);
}

/** An expression that stands for any item of the iterand. It is never evaluated. */
export function itemOf(context: Context, iterand: typed.Operand): typed.Expression {
  const access = iterand.kind !== 'type' && iterand.access === 'constRef' ? 'constRef' : 'ref';
  const standIn = iterand.kind === 'type' ? iterand : intrinsic(context, 'zero', iterand.type, [], { access });
  const extents = extentsOf(context, standIn);
  const item = extents
    ? asValue(context, callMethod(context, standIn, 'chpl_item', [extents]))
    : resultOf(context, serialIterator(context, standIn).instance);
  return intrinsic(context, 'zero', item.type, [], { access: item.access });
}

/** How many levels of items a value has. */
export function nesting(context: Context, value: typed.Expression): number {
  return isPromotable(value.type) ? 1 + nesting(context, itemOf(context, value)) : 0;
}

export function promotionItem(context: Context, operand: typed.Operand): typed.Expression | undefined {
  return isPromotable(operand.type) ? itemOf(context, operand) : undefined;
}

/** A tuple of iterands. It refers to those that exist already, and owns the others. */
function iterandTuple(context: Context, iterands: readonly typed.Expression[]): typed.Expression {
  const parts = iterands.map((iterand) => {
    const isHandle = iterand.type.kind === 'iterator' || !isHeldByReference(context, iterand.type);
    return isHandle && isPlainData(context, iterand.type) ? view(iterand, iterand.type, 'value') : iterand;
  });
  const type = context.program.types.tuple(
    parts.map((part) => part.type),
    parts.map((part) => part.access),
  );
  return composite(type, parts);
}

function libraryRecord(context: Context, name: string, parts: readonly typed.Expression[]): typed.Expression {
  const type = context.program.types.aggregate(
    libraryAggregate(context, name),
    parts.map((part) => part.type),
  );
  return composite(type, parts);
}

export function zipOf(context: Context, iterands: readonly typed.Expression[]): typed.Expression {
  return libraryRecord(context, '_zipped', [iterandTuple(context, iterands)]);
}

/** Builds a closure's body from its formal. It gives the result, which the closure returns as it is. */
export type ClosureBody = (context: Context, item: typed.Expression) => typed.Expression;

export function closureOver(context: Context, iterand: typed.Operand, body: ClosureBody): typed.Expression {
  const instances = new Map<string, typed.Instance>();
  const instantiate = (type: Type, access: typed.Access): typed.Instance => {
    const key = `${type.id}${access}`;
    let instance = instances.get(key);
    if (instance) return instance;
    const scope = new Scope(context.scope.module, context.scope);
    instance = newInstance(context, scope, 'loop body', context.node);
    scope.owner = instance;
    const inner = context.with({ scope, routine: newRoutine(instance) });
    const formal = variableFor(inner, 'item', { type, access: access === 'value' ? 'constRef' : access });
    instance.formals.push(formal);
    const value = body(inner, use(formal));
    const location = inner.userLocation;
    const isVoid = value.type.kind === 'void';
    instance.body = isVoid
      ? [evaluate(inner, value), { kind: 'return', value: none }]
      : [{ kind: 'return', value, location }];
    instance.result = isVoid ? none : { type: value.type, access: value.access };
    instance.returnsNothing = isVoid;
    instances.set(key, instance);
    return instance;
  };
  const item = itemOf(context, iterand);
  const first = instantiate(item.type, item.access);
  const type: ClosureType = { kind: 'closure', id: context.program.types.newId(), closure: { instantiate, first } };
  context.routine.instance.nestedCallees.add(first);
  for (const variable of first.outerVariables) noteVariableUse(context, use(variable));
  return composite(type, []);
}

export function callClosure(context: Context, closure: typed.Expression, type: ClosureType, item: typed.Expression) {
  const instance = type.closure.instantiate(item.type, item.access);
  if (instance.throws) noteThrow(context, 'loop expression');
  const { type: result, access } = resultOf(context, instance);
  const call: typed.Call = {
    kind: 'call',
    type: result,
    access,
    instance,
    actuals: [item],
    closure,
    location: undefined,
  };
  return call;
}

/** `isParallel` says whether a parallel loop may run it; `filter` is a closure that says which items to keep. */
export function mapped(
  context: Context,
  iterand: typed.Expression,
  body: typed.Expression,
  isParallel: boolean,
  filter?: typed.Expression,
) {
  const parts = [iterandTuple(context, [iterand]), body, filter ?? none];
  const symbol = libraryAggregate(context, '_mapped');
  return composite(
    context.program.types.aggregate(symbol, [boolLiteral(isParallel), ...parts.map((part) => part.type)]),
    parts,
  );
}

/** Applies an operation to the items of the promoted operands. The others are evaluated once, beforehand. */
export function promote(
  context: Context,
  operands: readonly typed.Operand[],
  isPromoted: readonly boolean[],
  apply: (context: Context, operands: typed.Operand[]) => typed.Operand,
): typed.Expression {
  const statements: typed.Statement[] = [];
  const held = operands.map((operand, at) =>
    isPromoted[at] || operand.kind === 'type' ? operand : hold(context, operand, statements),
  );
  const iterands = held.filter((_, at) => isPromoted[at]).map((operand) => asValue(context, operand));
  const iterand = iterands.length === 1 ? iterands[0] : zipOf(context, iterands);
  const body = closureOver(context, iterand, (inner, item) => {
    const items = iterands.length === 1 ? [item] : componentsOf(item);
    for (const operand of held)
      if (operand.kind === 'variable' && !iterands.includes(operand)) noteVariableUse(inner, operand);
    const result = asValue(
      inner,
      apply(
        inner,
        held.map((operand, at) => (isPromoted[at] ? (items.shift() ?? operand) : operand)),
      ),
    );
    return detach(inner, result, true);
  });
  const result = sequence(statements, mapped(context, iterand, body, true));
  const isStatement = body.type.kind === 'closure' && body.type.closure.first.returnsNothing;
  return isStatement ? view(asValue(context, callLibrary(context, 'chpl_runAll', [result])), voidType) : result;
}

/** A closure's result must not refer to the closure's own frame, so a nested promotion becomes an array there. */
export function detach(context: Context, result: typed.Expression, keepsReference: boolean): typed.Expression {
  return result.type.kind === 'void' || (keepsReference && result.access === 'ref') ? result : stored(context, result);
}
