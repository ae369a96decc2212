/** Implicit conversions. */
import { componentsOf, composite, hold, intrinsic, literal, sequence, typeValue, view } from '../build.js';
import { callLibrary, callMethod } from '../calls/calls.js';
import type { Context } from '../context.js';
import { convertParam, wrap } from '../expressions/params.js';
import { hasPragma } from '../scopes/declarations.js';
import type { Expression, Literal, Statement } from '../typed.js';
import { classCoerces, complete } from './generics.js';
import { typeName } from './names.js';
import type { NumericType, Type } from './types.js';
import { boolType, isIntegral, isLibraryRecord, isManaged, isNumeric, numericType } from './types.js';
import { stored } from './values.js';

/** The width of a number's real part, or of the integer. */
export function partWidth(type: NumericType): number {
  return type.kind === 'complex' ? type.width / 2 : type.width;
}

function numberCoerces(from: Type, to: NumericType): boolean {
  if (from.kind === 'bool') return isIntegral(to);
  if (!isNumeric(from)) return false;
  if (isIntegral(from)) {
    if (!isIntegral(to)) return to.kind !== 'imag';
    return from.kind === 'uint' && to.kind === 'int' ? from.width < to.width : from.width <= to.width;
  }
  return (from.kind === to.kind || to.kind === 'complex') && partWidth(from) <= partWidth(to);
}

/** Whether a param may go to a narrower type, because that type can hold it. */
export function paramFits({ type, value }: Literal, to: Type): boolean {
  if (isIntegral(type) && isIntegral(to)) return wrap(BigInt(value), to) === value;
  if (typeof value !== 'number' || (to.kind !== type.kind && to.kind !== 'complex')) return false;
  return Number.isFinite(Math.fround(value)) === Number.isFinite(value);
}

/** Whether every value of one type converts implicitly to another, concrete type. */
export function typeCoerces(context: Context, from: Type, to: Type): boolean {
  if (from === to) return true;
  if (isNumeric(to)) return numberCoerces(from, to);
  switch (to.kind) {
    case 'class':
      return from.kind === 'nil' ? to.nilable !== false : from.kind === 'class' && classCoerces(context, from, to);
    case 'address':
    case 'procedure':
      return from.kind === 'nil';
    case 'tuple':
      return (
        from.kind === 'tuple' &&
        from.components.length === to.components.length &&
        from.components.every((component, index) => typeCoerces(context, component, to.components[index]))
      );
    case 'aggregate': {
      if (from.kind === 'nil') return hasPragma(to.symbol.node, 'converts from nil');
      if (from.kind !== 'aggregate' || from.symbol !== to.symbol || !hasPragma(to.symbol.node, 'coercible'))
        return false;
      const answer = callLibrary(context, 'chpl_coerces', [typeValue(from), typeValue(to)]);
      return answer.kind === 'literal' && answer.value === true;
    }
    default:
      return false;
  }
}

export function coerces(context: Context, value: Expression, to: Type): boolean {
  if (value.kind === 'literal' && isIntegral(value.type) && to.kind === 'uint') return paramFits(value, to);
  if (typeCoerces(context, value.type, to)) return true;
  if (value.kind === 'literal') return paramFits(value, to);
  if (value.kind === 'composite' && value.type.kind === 'complex')
    return to.kind === 'complex' && value.parts.every(({ kind }) => kind === 'literal');
  if (value.kind !== 'composite' || to.kind !== 'tuple' || value.type.kind !== 'tuple') return false;
  return (
    value.parts.length === to.components.length &&
    value.parts.every((it, at) => coerces(context, it, to.components[at]))
  );
}

/** Any bool or number as any other, as a cast gives it. A complex goes only to a complex. */
export function convertNumber(context: Context, value: Expression, to: Type): Expression {
  if (value.type === to) return value;
  if (to.kind !== 'complex') {
    return (value.kind === 'literal' && convertParam(value, to)) || intrinsic(context, 'convert', to, [value]);
  }
  const part = numericType('real', partWidth(to));
  const statements: Statement[] = [];
  const zero = literal(part, 0);
  const parts =
    value.type.kind === 'complex'
      ? complexParts(hold(context, value, statements), value.type)
      : value.type.kind === 'imag'
        ? [zero, value]
        : [value, zero];
  const converted = parts.map((one) => convertNumber(context, one, part));
  return sequence(statements, composite(to, converted));
}

export function complexParts(value: Expression, type: NumericType): Expression[] {
  const part = numericType('real', partWidth(type));
  const access = value.access === 'ref' ? 'ref' : 'constRef';
  return [0, 1].map((index) => ({ kind: 'field', type: part, access, base: value, index }));
}

/** The value as the type, which may be generic. The result may still denote the same storage. */
export function coerce(context: Context, value: Expression, wanted: Type): Expression {
  const { types } = context.program;
  if (value.type === wanted) return value;
  const to = complete(context, wanted, value.type);
  if (to && types.values(value.type) === types.values(to)) return value;
  if (!to || !coerces(context, value, to)) {
    throw context.error(`cannot convert a value of type '${typeName(value.type)}' to '${typeName(wanted)}'`);
  }
  if (isNumeric(to)) return convertNumber(context, value, to);
  if (to.kind === 'tuple') {
    const statements: Statement[] = [];
    const parts = value.kind === 'composite' ? value.parts : componentsOf(hold(context, value, statements));
    const converted = parts.map((part, at) => stored(context, coerce(context, part, to.components[at])));
    return sequence(statements, composite(types.values(to), converted));
  }
  if (to.kind === 'aggregate' && value.type.kind !== 'nil')
    return asValue(context, callLibrary(context, 'chpl_coerce', [value, typeValue(to)]));
  return changeClassType(context, value, to);
}

/** The same object, through another type. A borrow leaves the ownership where it is. */
export function changeClassType(context: Context, value: Expression, to: Type): Expression {
  if (value.type.kind === 'nil') return intrinsic(context, 'zero', to, []);
  if (isManaged(to) && isManaged(value.type)) return view(value, to);
  return intrinsic(context, 'borrow', to, [value]);
}

export function asValue(context: Context, operand: Expression | { kind: 'type'; type: Type }): Expression {
  if (operand.kind === 'type') throw context.error(`'${typeName(operand.type)}' is a type, but a value is needed here`);
  return operand;
}

/** The truth of a condition: a bool, an integer, a class reference or a regex's match. */
export function asCondition(context: Context, value: Expression): Expression {
  const { type } = value;
  if (type.kind === 'bool') return value;
  if (isIntegral(type)) return convertNumber(context, value, boolType);
  if (type.kind === 'nil') return literal(boolType, false);
  if (type.kind === 'class' || type.kind === 'address') return intrinsic(context, 'convert', boolType, [value]);
  if (isLibraryRecord(type, 'regexMatch')) return asValue(context, callMethod(context, value, 'chpl_truth', []));
  const what = isLibraryRecord(type, '_mapped') ? 'a promoted expression' : `a value of type '${typeName(type)}'`;
  throw context.error(`${what} cannot be used as a condition`);
}

/** The type that values of both types convert to, as for the branches of an if-expression or several returns. */
export function commonType(context: Context, values: readonly Expression[]): Type | undefined {
  const { types } = context.program;
  const candidates = [...new Set(values.map(({ type }) => types.values(type)))];
  if (candidates.length === 1) return candidates[0];
  const widened = candidates.flatMap((type) =>
    type.kind === 'class' ? [types.class(type.object, type.management, true)] : [],
  );
  const fitsTypes = (to: Type) => values.every(({ type }) => typeCoerces(context, type, to));
  const fitsValues = (to: Type) => values.every((value) => coerces(context, value, to));
  return [...candidates, ...widened].find(fitsTypes) ?? candidates.find(fitsValues);
}
