/** Unary and binary operators: the user's overloads, the built-in ones, those of lib/, and then promotion. */
import type * as tree from '../../syntax/tree.js';
import { boolLiteral, conditional, intrinsic, typeValue, view } from '../build.js';
import { callLibrary, choose, toActuals, tryCall, unresolved, visibleOperators } from '../calls/calls.js';
import { isPromotable, promote } from '../calls/promotion.js';
import type { Context } from '../context.js';
import { opaque } from '../statements/elision.js';
import type { Expression, Operand } from '../typed.js';
import { asCondition, asValue } from '../types/conversions.js';
import { typeName } from '../types/names.js';
import { isIntegral } from '../types/types.js';
import { stored } from '../types/values.js';
import { builtInBinary, builtInUnary, isComparison, not } from './arithmetic.js';
import { cast } from './casts.js';
import { resolveExpression, resolveType, resolveValue } from './expressions.js';
import { resolveName, stringLiteral } from './names.js';
import { componentwise } from './tuples.js';

/** The most components that a tuple type may have. */
const TUPLE_SIZE_LIMIT = 65536n;

export function tryOperator(context: Context, name: string, operands: readonly Operand[]): Operand | undefined {
  return tryCall(context, { name, actuals: toActuals(operands) }, visibleOperators(context, name, operands));
}

/** An overload of the user's that takes the operands as they are. It comes before what is built in. */
export function tryUserOperator(context: Context, name: string, operands: readonly Operand[]): Operand | undefined {
  if (!context.program.userOperators.has(name)) return undefined;
  const own = visibleOperators(context, name, operands)
    .flat()
    .filter(({ scope }) => !scope.module.isLibrary);
  const site = { name, actuals: toActuals(operands) };
  const [best] = choose(context, site, [own]);
  const isTaken = best?.mappings.every(({ type, from }) => type === from || type.kind === 'class');
  const isPrimitive = operands.every(({ type }) => 'width' in type || type.kind === 'bool');
  if (!isTaken || (isPrimitive && (context.inLibrary || best.mappings.some(({ generality }) => generality > 0))))
    return undefined;
  return tryCall(context, site, visibleOperators(context, name, operands));
}

function noOperator(context: Context, name: string, operands: readonly Operand[]) {
  return unresolved(context, { name, actuals: toActuals(operands) }, visibleOperators(context, name, operands));
}

/** Applies the operation to the items of those operands that have items. */
export function tryPromotion(
  context: Context,
  operands: readonly Operand[],
  apply: (context: Context, operands: Operand[]) => Operand,
) {
  const promoted = operands.map(({ kind, type }) => kind !== 'type' && isPromotable(type));
  return promoted.includes(true) ? promote(context, operands, promoted, apply) : undefined;
}

function onTypes(context: Context, operator: string, left: Operand, right: Operand): Operand | undefined {
  const { types } = context.program;
  if (
    (left.kind === 'type' || left.kind === 'literal') &&
    right.kind === 'type' &&
    (operator === '==' || operator === '!=')
  ) {
    return boolLiteral((types.values(left.type) === types.values(right.type)) === (operator === '=='));
  }
  if (operator !== '*' || right.kind !== 'type' || left.kind === 'type' || !isIntegral(left.type)) return undefined;
  if (left.kind !== 'literal') throw context.error('the size of a tuple type must be a param');
  const size = BigInt(left.value);
  if (size < 1n || size > TUPLE_SIZE_LIMIT)
    throw context.error(`the size of a tuple must be from 1 to ${TUPLE_SIZE_LIMIT}`);
  return typeValue(types.tuple(Array.from({ length: Number(size) }, () => right.type)));
}

export function binary(context: Context, operator: string, left: Operand, right: Operand): Operand {
  const operands = [left, right];
  if (operator === '&&' || operator === '||')
    return logical(context, operator, asValue(context, left), () => asValue(context, right));
  const result =
    tryUserOperator(context, operator, operands) ??
    (left.kind === 'type' || right.kind === 'type'
      ? onTypes(context, operator, left, right)
      : builtInBinary(context, operator, left, right)) ??
    tryOperator(context, operator, operands) ??
    tryPromotion(context, operands, (inner, [first, second]) => binary(inner, operator, first, second));
  if (result) return result;
  if (
    isComparison(operator) &&
    left.kind !== 'type' &&
    right.kind !== 'type' &&
    (left.type.kind === 'tuple'
      ? right.type.kind === 'tuple'
      : left.type.kind === 'aggregate' && left.type === right.type)
  ) {
    return callLibrary(context, 'chpl_compareFields', [stringLiteral(context, operator), left, right]);
  }
  const tuple =
    !isComparison(operator) &&
    componentwise(context, operands, ([first, second]) => binary(context, operator, first, second));
  if (!tuple) throw noOperator(context, operator, operands);
  return tuple;
}

function logical(context: Context, operator: '&&' | '||', left: Expression, resolveRight: () => Expression): Operand {
  const decisive = boolLiteral(operator === '||');
  const first = isPromotable(left.type) ? undefined : asCondition(context, left);
  if (first?.kind === 'literal' && first.value === decisive.value) return decisive;
  const right = resolveRight();
  if (!first || isPromotable(right.type)) {
    return promote(context, [left, right], [!first, isPromotable(right.type)], (inner, [one, other]) =>
      binary(inner, operator, one, other),
    );
  }
  const second = stored(context, asCondition(context, right));
  if (first.kind === 'literal') return second;
  return operator === '&&' ? conditional(first, second, decisive) : conditional(first, decisive, second);
}

export function resolveBinary(context: Context, node: tree.Binary): Operand {
  const { operator } = node;
  if (operator === '&&' || operator === '||') {
    return logical(context, operator, resolveValue(context, node.left), () =>
      resolveValue(opaque(context), node.right),
    );
  }
  const left = resolveExpression(context, node.left);
  if (operator === ':') return cast(context, left, resolveType(context, node.right));
  if (operator !== 'dmapped')
    return binary(context, operator, left, resolveExpression(context, node.right, left.kind === 'type'));
  return callLibrary(context, left.kind === 'type' ? 'chpl_dmappedType' : 'chpl_dmapped', [
    left,
    resolveDomainMap(context, node.right),
  ]);
}

/** Before 2.0 a distribution's initializer was called here without `new`. */
function resolveDomainMap(context: Context, node: tree.Expression): Operand {
  const isType = node.kind === 'call' && node.callee.kind === 'identifier' && namesType(context, node.callee);
  return resolveExpression(context, isType ? { ...node, kind: 'new', type: node.callee } : node);
}

function namesType(context: Context, node: tree.Expression): boolean {
  const kind = resolveName(context, node)?.kind;
  return kind === 'aggregate' || kind === 'type';
}

function unary(context: Context, operator: string, operand: Operand): Operand {
  const value = operand.kind === 'type' ? undefined : operand;
  const hasTruth = value && ['bool', 'int', 'uint', 'class', 'address', 'nil'].includes(value.type.kind);
  const result =
    tryUserOperator(context, operator, [operand]) ??
    (operator !== '!'
      ? value && builtInUnary(context, operator, value)
      : hasTruth
        ? not(context, asCondition(context, value))
        : undefined) ??
    tryOperator(context, operator, [operand]) ??
    tryPromotion(context, [operand], (inner, [item]) => unary(inner, operator, item)) ??
    componentwise(context, [operand], ([part]) => unary(context, operator, part));
  if (!result) throw noOperator(context, operator, [operand]);
  return result;
}

/** `x!` and `T?` */
function nilability(context: Context, operator: string, operand: Operand): Operand {
  const { types } = context.program;
  const { type } = operand;
  const isAssertion = operator === 'postfix!';
  if (type.kind === 'typeClass' && type.name === 'any' && !isAssertion)
    return typeValue(types.class(undefined, undefined, true));
  if (type.kind !== 'class') {
    const promoted = tryPromotion(context, [operand], (inner, [item]) => nilability(inner, operator, item));
    if (promoted) return promoted;
    throw context.error(`'${operator.at(-1)}' applies only to classes, not to '${typeName(type)}'`);
  }
  if (!isAssertion) {
    const nilable = types.class(type.object, type.management, true);
    if (operand.kind === 'type') return typeValue(nilable);
    const isNew = (operand.kind === 'view' ? operand.operand : operand).kind === 'construct';
    if (!isNew) throw context.error("'?' applies only to a type or a 'new'");
    return view(operand, nilable);
  }
  const asserted = types.class(type.object, type.management === 'unmanaged' ? 'unmanaged' : 'borrowed', false);
  return operand.kind === 'type' ? typeValue(asserted) : intrinsic(context, 'not nil', asserted, [operand]);
}

export function resolveUnary(context: Context, { operator, operand }: tree.Unary): Operand {
  return (operator.startsWith('postfix') ? nilability : unary)(context, operator, resolveExpression(context, operand));
}
