/** Assignment, compound assignment and swap. */
import type * as tree from '../../syntax/tree.js';
import { componentsOf, declare, evaluate, field, hold, move, newVariable, none, sequence, view } from '../build.js';
import { callLibrary, callMethod, choose, toActuals, visibleOperators } from '../calls/calls.js';
import { isPromotable, nesting, promote } from '../calls/promotion.js';
import type { Context } from '../context.js';
import { resolveExpression, resolveValue } from '../expressions/expressions.js';
import { makeMutable } from '../expressions/mutation.js';
import { binary, tryOperator, tryUserOperator } from '../expressions/operators.js';
import type { Scope, ValueSymbol } from '../scopes/scope.js';
import { isIdentifier } from '../syntax-queries.js';
import type * as typed from '../typed.js';
import { fieldsOf } from '../types/aggregates.js';
import { asValue, coerce, coerces, convertNumber } from '../types/conversions.js';
import { aType, typeName } from '../types/names.js';
import { isArrayView, isIntegral, isLibraryRecord, isManaged, voidType, type Type } from '../types/types.js';
import { initialValue, isPlainData, stored } from '../types/values.js';

type Operator = tree.Assignment['operator'];

function hasItems({ type }: typed.Expression): boolean {
  return type.kind === 'iterator' || isLibraryRecord(type, '_array') || isLibraryRecord(type, '_mapped');
}

/** Assigns item by item. A value that is nested less deeply than the target goes whole to each item. */
function assignItems(
  context: Context,
  operator: Operator,
  target: typed.Expression,
  value: typed.Expression,
): typed.Statement {
  const isZipped = nesting(context, value) >= nesting(context, target);
  const whole = isLibraryRecord(target.type, '_array') ? makeMutable(context, target, 'assign to') : target;
  const statements: typed.Statement[] = [];
  // The value may be an element of the target itself.
  const given = isZipped
    ? value
    : hold(
        context,
        isPlainData(context, value.type) || (isPromotable(value.type) && value.access === 'value')
          ? stored(context, value)
          : value,
        statements,
      );
  const isChecked =
    isZipped && context.program.options.checks && [whole, given].every(({ type }) => isLibraryRecord(type, '_array'));
  const operands = isChecked ? [whole, given].map((array) => hold(context, array, statements)) : [whole, given];
  if (isChecked) statements.push(evaluate(context, callLibrary(context, 'chpl_checkShapes', operands)));
  const loop = promote(context, operands, [true, isZipped], (inner, [item, source]) =>
    sequence([update(inner, operator, asValue(inner, item), asValue(inner, source))], view(none, voidType)),
  );
  return evaluate(context, sequence(statements, loop));
}

/** Whether assigning a value of the type is more than overwriting its bytes. */
export function hasOwnAssignment(context: Context, target: typed.Expression): boolean {
  const { type } = target;
  if (!isPlainData(context, type)) return true;
  if (type.kind !== 'aggregate' && type.kind !== 'tuple') return false;
  const operands = [target, target];
  const isDeclared =
    context.program.userOperators.has('=') &&
    type.kind === 'aggregate' &&
    !type.symbol.scope.module.isLibrary &&
    choose(context, { name: '=', actuals: toActuals(operands) }, visibleOperators(context, '=', operands)).length > 0;
  return isDeclared || partsOf(context, target).some((part) => hasOwnAssignment(context, part));
}

function partsOf(context: Context, whole: typed.Expression): typed.Expression[] {
  const { type } = whole;
  return type.kind === 'aggregate'
    ? fieldsOf(context, type).map((one, index) => field(whole, index, one.type))
    : componentsOf(whole);
}

function isValueTuple(type: Type): boolean {
  return (
    type.kind !== 'tuple' ||
    (type.accesses.every((access) => access === 'value') && type.components.every(isValueTuple))
  );
}

function assignParts(context: Context, target: typed.Expression, value: typed.Expression): typed.Statement {
  const body: typed.Statement[] = [];
  const sources = partsOf(context, hold(context, value, body));
  const targets = partsOf(context, hold(context, target, body));
  // An owned field gives up its object, whatever holds it.
  const giving = (source: typed.Expression) => (isManaged(source.type) ? view(source, source.type, 'ref') : source);
  return { kind: 'block', body: [...body, ...targets.map((part, at) => assign(context, part, giving(sources[at])))] };
}

export function assign(context: Context, given: typed.Expression, value: typed.Expression): typed.Statement {
  const { type } = given;
  const isLazy = hasItems(given) && !isLibraryRecord(type, '_array');
  const target = isLazy ? given : makeMutable(context, given, 'assign to');
  const operands = [target, value];
  const replace = (source: typed.Expression): typed.Statement => ({
    kind: 'replace',
    target,
    value: source,
    location: context.userLocation,
  });
  const isComposite = type.kind === 'aggregate' || type.kind === 'tuple';
  const call = isComposite ? tryOperator(context, '=', operands) : tryUserOperator(context, '=', operands);
  if (call) return evaluate(context, call);
  if (hasItems(target)) return assignItems(context, '=', target, value);
  const isConvertible = coerces(context, value, context.program.types.values(type));
  if (isConvertible && isValueTuple(type) && !(isComposite && hasOwnAssignment(context, target))) {
    return replace(stored(context, coerce(context, value, type)));
  }
  if (type.kind === 'tuple' && value.type.kind === 'tuple' && type.components.length === value.type.components.length)
    return assignParts(context, target, value);
  if (isConvertible) return assignParts(context, target, coerce(context, value, type));
  if (isManaged(type) && type.management === 'shared' && isManaged(value.type))
    return replace(initialValue(context, { kind: 'type', type }, value));
  throw context.error(`cannot assign a value of type '${typeName(value.type)}' to ${aType(type)}`);
}

function swap(context: Context, first: typed.Expression, second: typed.Expression): typed.Statement {
  const body: typed.Statement[] = [];
  const [left, right] = [first, second].map((one) => hold(context, makeMutable(context, one, 'swap'), body));
  if (
    left.type === right.type &&
    !isPromotable(left.type) &&
    isValueTuple(left.type) &&
    (left.type.kind !== 'aggregate' || isPlainData(context, left.type) || left.type.symbol.scope.module.isLibrary)
  ) {
    return { kind: 'block', body: [...body, evaluate(context, callLibrary(context, 'chpl_swapBytes', [left, right]))] };
  }
  const value = stored(context, view(left, left.type, 'ref'));
  const saved = newVariable(context, 'temporary', value.type);
  return {
    kind: 'block',
    body: [...body, declare(context, saved, value), assign(context, left, right), assign(context, right, move(saved))],
  };
}

function update(
  context: Context,
  operator: Operator,
  target: typed.Expression,
  value: typed.Expression,
): typed.Statement {
  if (operator === '=') return assign(context, target, value);
  const { kind } = target.type;
  const call = (kind === 'aggregate' || kind === 'tuple' ? tryOperator : tryUserOperator)(context, operator, [
    target,
    value,
  ]);
  if (call) return evaluate(context, call);
  if (hasItems(target))
    return assignItems(
      context,
      operator,
      target,
      operator === '<=>' && hasItems(value) ? makeMutable(context, value, 'swap') : value,
    );
  if (operator === '<=>') return swap(context, target, value);
  const statements: typed.Statement[] = [];
  const place = hold(context, makeMutable(context, target, 'assign to'), statements);
  const isShortCircuit = operator === '&&=' || operator === '||=';
  // The value is evaluated before the target is read, as it is for an operator of the user's.
  const operand = isShortCircuit ? value : hold(context, value, statements);
  const result = asValue(context, binary(context, operator.slice(0, -1), place, operand));
  const isNarrowed = isIntegral(place.type) && isIntegral(result.type) && coerces(context, value, place.type);
  return {
    kind: 'block',
    body: [...statements, assign(context, place, isNarrowed ? convertNumber(context, result, place.type) : result)],
  };
}

/** Other locales write the elements, and the task must see them although this locale may have copies. */
function updatePrefetched(
  context: Context,
  operator: Operator,
  target: typed.Expression,
  value: typed.Expression,
): typed.Statement {
  const body: typed.Statement[] = [];
  const swapsArrays = operator === '<=>' && isLibraryRecord(value.type, '_array');
  const written = (swapsArrays ? [target, value] : [target]).map((array) =>
    hold(context, makeMutable(context, array, operator === '<=>' ? 'swap' : 'assign to'), body),
  );
  body.push(update(context, operator, written[0], swapsArrays ? written[1] : value));
  for (const array of written) body.push(evaluate(context, callLibrary(context, 'chpl_noteAssignment', [array])));
  return { kind: 'block', body };
}

function findValue(context: Context, target: tree.Expression): ValueSymbol | undefined {
  if (target.kind !== 'identifier') return undefined;
  for (let scope: Scope | undefined = context.scope; scope; scope = scope.parent) {
    const [symbol] = scope.symbols.get(target.name) ?? [];
    if (symbol) return symbol.kind === 'value' ? symbol : undefined;
  }
  return undefined;
}

/** `(a, _, c) = t`. The whole value is evaluated before any target changes. */
function destructure(
  context: Context,
  node: tree.Assignment,
  target: tree.Expression,
  value: typed.Expression,
): typed.Statement[] {
  if (isIdentifier(target, '_')) return [];
  if (target.kind !== 'tuple') return [update(context, node.operator, resolveValue(context, target), value)];
  const parts = componentsOf(value);
  if (parts.length !== target.components.length) {
    throw context.error(`${aType(value.type)} cannot be assigned to ${target.components.length} targets`);
  }
  return target.components.flatMap((inner, at) => destructure(context, node, inner, parts[at]));
}

export function resolveAssignment(context: Context, node: tree.Assignment): typed.Statement[] {
  const { operator } = node;
  const symbol = findValue(context, node.target);
  if (symbol?.pending?.assignments.has(node))
    return symbol.pending.initialize(context, resolveExpression(context, node.value));
  if (
    node.target.kind === 'tuple' &&
    node.target.components.every(({ kind }) => kind !== 'expand') &&
    operator !== '<=>'
  ) {
    const body: typed.Statement[] = [];
    const given = resolveValue(context, node.value);
    // Slices that the tuple has just made stand for their arrays, and are not copied.
    const isOfViews =
      given.kind === 'composite' && given.parts.every((part) => part.access === 'value' && isArrayView(part.type));
    const value = hold(context, isOfViews ? given : stored(context, given), body);
    return [{ kind: 'block', body: [...body, ...destructure(context, node, node.target, value)] }];
  }
  const target = resolveValue(context, node.target);
  const value = resolveValue(context, node.value);
  if (operator !== 'reduce=' && context.program.options.prefetches && isLibraryRecord(target.type, '_array'))
    return [updatePrefetched(context, operator, target, value)];
  if (operator !== 'reduce=') return [update(context, operator, target, value)];
  if (!symbol?.reducer) throw context.error("'reduce=' needs a variable that has a reduce intent");
  return [evaluate(context, callMethod(context, symbol.reducer, 'accumulate', [target, value]))];
}
