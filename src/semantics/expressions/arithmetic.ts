/** The operators that the compiler applies itself: those on numbers, bools, enums, class references and params. */
import { boolLiteral, composite, conditional, hold, intrinsic, literal, sequence } from '../build.js';
import { callLibrary } from '../calls/calls.js';
import type { Context } from '../context.js';
import type { Expression, Statement } from '../typed.js';
import { asValue, convertNumber, paramFits } from '../types/conversions.js';
import type { NumericType, Type } from '../types/types.js';
import { addressType, boolType, intType, isIntegral, isNumeric, numericType, uintType } from '../types/types.js';
import { combineParams, compareParams, wrap } from './params.js';

export function isComparison(operator: string): boolean {
  return /^([=!<>]=|[<>])$/.test(operator);
}

function isScalar({ type }: Expression): boolean {
  return type.kind === 'bool' || (isNumeric(type) && type.kind !== 'complex');
}

function isReference({ type }: Expression): boolean {
  return type.kind === 'class' || type.kind === 'nil' || type.kind === 'address' || type.kind === 'procedure';
}

/** The type in which two bools, integers or reals are combined. A param of the default width adapts to the other. */
export function operandType(left: Expression, right: Expression): NumericType {
  const [first, second] = [left.type, right.type];
  if (!isNumeric(first) || !isNumeric(second)) return isNumeric(first) ? first : isNumeric(second) ? second : intType;
  if (first === second) return first;
  if (isIntegral(first) !== isIntegral(second)) return isIntegral(first) ? second : first;
  const adapts = (one: Expression, to: Type) =>
    one.kind === 'literal' &&
    isNumeric(one.type) &&
    one.type.width === 64 &&
    one.type !== uintType &&
    paramFits(one, to);
  if (adapts(left, second)) return second;
  if (adapts(right, first)) return first;
  if (first.width !== second.width) return first.width > second.width ? first : second;
  return first.kind === 'uint' ? first : second;
}

function compare(context: Context, operator: string, left: Expression, right: Expression): Expression {
  const folded =
    left.kind === 'literal' && right.kind === 'literal' ? compareParams(operator, left.value, right.value) : undefined;
  return folded ?? intrinsic(context, 'compare', boolType, [left, right], { word: operator });
}

/** A negative int is less than every uint. */
function compareNumbers(context: Context, operator: string, left: Expression, right: Expression): Expression {
  const type = operandType(left, right);
  const converted = (operands: Expression[]) => {
    const [first, second] = operands.map((one) => convertNumber(context, one, type));
    return compare(context, operator, first, second);
  };
  const signed = [left, right].findIndex(
    (one) => one.type.kind === 'int' && !(one.kind === 'literal' && BigInt(one.value) >= 0n),
  );
  if (type.kind !== 'uint' || signed < 0) return converted([left, right]);
  if (left.kind === 'literal' && right.kind === 'literal') return compare(context, operator, left, right);
  const statements: Statement[] = [];
  const held = [left, right].map((one) => hold(context, one, statements));
  const isNegative = compare(context, '<', held[signed], literal(held[signed].type, 0n));
  const whenNegative = compareParams(operator, signed, 1 - signed) ?? boolLiteral(false);
  return sequence(statements, conditional(isNegative, whenNegative, converted(held)));
}

function combine(context: Context, operator: string, left: Expression, right: Expression): Expression {
  if (
    right.kind === 'literal' &&
    isIntegral(right.type) &&
    right.value === 0n &&
    /^[/%]$/.test(operator) &&
    left.kind === 'literal' &&
    !context.inLibrary
  ) {
    throw context.error(operator === '/' ? 'Attempt to divide by zero' : 'Attempt to compute a modulus by zero');
  }
  if (
    operator === '**' &&
    left.kind === 'literal' &&
    left.value === 0n &&
    right.kind === 'literal' &&
    Number(right.value) < 0
  )
    throw context.error('0 cannot be raised to a negative power');
  const isByZero = right.kind === 'literal' && right.value === 0n && /^[/%]$/.test(operator);
  const folded =
    left.kind === 'literal' && right.kind === 'literal' && !isByZero ? combineParams(operator, left, right) : undefined;
  if (folded) return folded;
  if (operator === '**') return asValue(context, callLibrary(context, 'chpl_power', [left, right]));
  return intrinsic(context, 'binary', left.type, [left, right], { word: operator });
}

/** An operation with an imag operand, as one on reals. */
function imaginary(context: Context, operator: string, left: Expression, right: Expression): Expression | undefined {
  const asReal = (one: Expression) =>
    one.type.kind === 'imag' ? convertNumber(context, one, numericType('real', one.type.width)) : one;
  const [isLeft, isRight] = [left.type.kind === 'imag', right.type.kind === 'imag'];
  const type = operandType(asReal(left), asReal(right));
  const [first, second] = [left, right].map((one) => convertNumber(context, asReal(one), type));
  const asImag = (one: Expression) => convertNumber(context, one, numericType('imag', type.width));
  if (isComparison(operator)) return isLeft && isRight ? compare(context, operator, first, second) : undefined;
  if (!/^[-+*/]$/.test(operator)) return undefined;
  if (isLeft !== isRight && /^[-+]$/.test(operator)) {
    const signed = operator === '-' ? negate(context, second) : second;
    const statements: Statement[] = [];
    const parts = isLeft ? [signed, hold(context, first, statements)] : [first, signed];
    return sequence(statements, composite(numericType('complex', type.width * 2), parts));
  }
  const result = combine(context, operator, first, second);
  if (isLeft && isRight) return operator === '*' ? negate(context, result) : operator === '/' ? result : asImag(result);
  return asImag(operator === '/' && isRight ? negate(context, result) : result);
}

export function builtInBinary(
  context: Context,
  operator: string,
  left: Expression,
  right: Expression,
): Expression | undefined {
  if (isScalar(left) && isScalar(right)) {
    if (/^(by|align|#|dmapped)$/.test(operator)) return undefined;
    if (left.type.kind === 'imag' || right.type.kind === 'imag') return imaginary(context, operator, left, right);
    if (isComparison(operator)) return compareNumbers(context, operator, left, right);
    const isShift = operator === '<<' || operator === '>>';
    const isBitwise = /^[&|^]$/.test(operator);
    if (isBitwise && left.type.kind === 'bool' && right.type.kind === 'bool')
      return combine(context, operator, left, right);
    if ((isShift || isBitwise) && (left.type.kind === 'real' || right.type.kind === 'real')) return undefined;
    const type = operandType(left, isShift ? left : right);
    return combine(context, operator, convertNumber(context, left, type), convertNumber(context, right, type));
  }
  if (left.type === addressType && isIntegral(right.type) && /^[-+]$/.test(operator)) {
    const bytes = convertNumber(context, right, intType);
    return intrinsic(context, 'advance', addressType, [left, operator === '-' ? negate(context, bytes) : bytes]);
  }
  if (
    left.kind === 'literal' &&
    right.kind === 'literal' &&
    typeof left.value === 'string' &&
    left.type === right.type
  ) {
    return operator === '+'
      ? literal(left.type, left.value + String(right.value))
      : compareParams(operator, left.value, right.value);
  }
  if (!isComparison(operator)) return undefined;
  const isEquality = operator === '==' || operator === '!=';
  if (left.type === right.type && left.type.kind === 'nothing' && isEquality) return boolLiteral(operator === '==');
  const isOrdered = left.type === right.type && (left.type.kind === 'enum' || left.type.kind === 'address');
  return isOrdered || (isEquality && isReference(left) && isReference(right))
    ? compare(context, operator, left, right)
    : undefined;
}

function negate(context: Context, operand: Expression): Expression {
  const { type } = operand;
  if (operand.kind !== 'literal') return intrinsic(context, 'unary', type, [operand], { word: '-' });
  return literal(type, isIntegral(type) ? wrap(-BigInt(operand.value), type) : -Number(operand.value));
}

export function not(context: Context, truth: Expression): Expression {
  return truth.kind === 'literal'
    ? boolLiteral(!truth.value)
    : intrinsic(context, 'unary', boolType, [truth], { word: '!' });
}

export function builtInUnary(context: Context, operator: string, operand: Expression): Expression | undefined {
  if (!isScalar(operand)) return undefined;
  const number = operand.type.kind === 'bool' ? convertNumber(context, operand, intType) : operand;
  const { type } = number;
  if (operator === '+') return number;
  if (operator === '-') {
    if (number.kind === 'literal' && number.value === 2n ** 63n) return literal(intType, -number.value);
    if (type === uintType) throw context.error("cannot apply '-' to a uint(64)");
    return negate(
      context,
      type.kind === 'uint' ? convertNumber(context, number, numericType('int', type.width * 2)) : number,
    );
  }
  if (!isIntegral(type) || operand.type.kind === 'bool') return undefined;
  return number.kind === 'literal'
    ? literal(type, wrap(~BigInt(number.value), type))
    : intrinsic(context, 'unary', type, [number], { word: '~' });
}
