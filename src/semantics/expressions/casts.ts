/** `value: type` */
import { componentsOf, composite, hold, intrinsic, literal, sequence, typeValue } from '../build.js';
import { callLibrary } from '../calls/calls.js';
import type { Context } from '../context.js';
import type { Expression, Operand, Statement, TypeValue } from '../typed.js';
import { ancestry, enumValues } from '../types/aggregates.js';
import {
  asValue,
  changeClassType,
  coerce,
  coerces,
  complexParts,
  convertNumber,
  partWidth,
} from '../types/conversions.js';
import { ancestorLike, complete } from '../types/generics.js';
import { encodeText, literalText, typeName } from '../types/names.js';
import type { ClassType, Type } from '../types/types.js';
import {
  intType,
  isGeneric,
  isIntegral,
  isLibraryRecord,
  isManaged,
  isNumeric,
  numericType,
  uintType,
} from '../types/types.js';
import { initialValue, stored } from '../types/values.js';
import { tryOperator, tryPromotion, tryUserOperator } from './operators.js';
import { wrap } from './params.js';

function isNumberOrBool(type: Type): boolean {
  return isNumeric(type) || type.kind === 'bool';
}

function castClass(context: Context, value: Expression, from: ClassType, pattern: ClassType): Operand | undefined {
  const { types } = context.program;
  const above = pattern.object && from.object ? ancestorLike(context, pattern.object, from.object) : from.object;
  const to = types.class(
    above ?? pattern.object,
    pattern.management ?? from.management,
    pattern.nilable ?? from.nilable,
  );
  const isBelow =
    !above && to.object && !isGeneric(to.object) && ancestry(context, to.object).some((one) => one === from.object);
  const takesOwnership = isManaged(to) && (to.management === from.management || from.management === 'owned');
  if ((!above && !isBelow) || (isManaged(to) && !takesOwnership)) return undefined;
  const source = takesOwnership
    ? stored(context, value)
    : changeClassType(context, value, types.class(from.object, 'borrowed', from.nilable));
  if (isBelow || (from.nilable && !to.nilable)) return callLibrary(context, 'chpl_castClass', [source, typeValue(to)]);
  return changeClassType(context, source, to);
}

function castTuple(context: Context, value: Expression, to: Type): Expression | undefined {
  const count = value.type.kind === 'tuple' ? value.type.components.length : 0;
  const part = to.kind === 'complex' ? numericType('real', partWidth(to)) : undefined;
  const wanted = part ? [part, part] : to.kind === 'tuple' ? to.components : [];
  if (wanted.length !== count) return undefined;
  const statements: Statement[] = [];
  const given = value.kind === 'composite' ? value.parts : componentsOf(hold(context, value, statements));
  const parts = given.map((one, at) => stored(context, asValue(context, cast(context, one, typeValue(wanted[at])))));
  return sequence(statements, composite(part ? to : context.program.types.tuple(parts.map(({ type }) => type)), parts));
}

function builtInCast(context: Context, value: Expression, to: Type): Operand | undefined {
  const from = value.type;
  if (from === to) return value.kind === 'literal' ? value : stored(context, value);
  if (isNumberOrBool(from) && isNumberOrBool(to)) {
    if (from.kind !== 'complex' || to.kind === 'complex') return convertNumber(context, value, to);
    return convertNumber(context, complexParts(value, from)[to.kind === 'imag' ? 1 : 0], to);
  }
  if (
    value.kind === 'literal' &&
    from.kind !== 'nil' &&
    (isLibraryRecord(to, '_string') || isLibraryRecord(to, '_bytes'))
  ) {
    if (!isLibraryRecord(from, '_bytes'))
      return literal(to, typeof value.value === 'string' ? value.value : encodeText(literalText(value)));
  }
  if (value.kind === 'literal' && typeof value.value === 'string' && isIntegral(to) && /^\d+$/.test(value.value)) {
    if (wrap(BigInt(value.value), to) === BigInt(value.value)) return literal(to, BigInt(value.value));
  }
  if (from.kind === 'procedure' && isLibraryRecord(to, '_string'))
    return intrinsic(context, 'procedure name', to, [value]);
  const constant =
    from.kind === 'enum' && value.kind === 'literal' && isNumberOrBool(to)
      ? enumValues(context, from)[Number(value.value)]
      : undefined;
  if (constant !== undefined) return convertNumber(context, literal(constant < 0n ? intType : uintType, constant), to);
  if (from.kind === 'tuple') return castTuple(context, value, to);
  if (from.kind === 'class' && to.kind === 'class') return castClass(context, value, from, to);
  if (from.kind === 'class' && to.kind === 'bool') return intrinsic(context, 'convert', to, [value]);
  if (from.kind === 'nil' && to.kind === 'class' && to.nilable) return coerce(context, value, to);
  const isRaw = (from.kind === 'address' && isIntegral(to)) || (to.kind === 'address' && isIntegral(from));
  return isRaw ? intrinsic(context, 'convert', to, [value]) : undefined;
}

function castType(context: Context, from: Type, to: Type): Operand | undefined {
  const { types } = context.program;
  if (isLibraryRecord(to, '_string')) return literal(to, encodeText(typeName(types.values(from))));
  if (from.kind !== 'class' || to.kind !== 'class') return undefined;
  return typeValue(types.class(to.object ?? from.object, to.management ?? from.management, to.nilable ?? from.nilable));
}

export function cast(context: Context, operand: Operand, target: TypeValue): Operand {
  const to = target.type;
  const operands = [operand, target];
  const result =
    tryUserOperator(context, ':', operands) ??
    (operand.kind === 'type'
      ? castType(context, operand.type, to)
      : target.runtime
        ? undefined
        : builtInCast(context, operand, to)) ??
    tryOperator(context, ':', operands);
  if (result) return result;
  if (operand.kind !== 'type') {
    if (target.runtime) return initialValue(context, target, operand);
    const wanted = complete(context, to, operand.type);
    if (wanted && coerces(context, operand, wanted)) return stored(context, coerce(context, operand, wanted));
    const promoted = tryPromotion(context, operands, (inner, [item]) => cast(inner, item, target));
    if (promoted) return promoted;
  }
  throw context.error(
    `cannot cast ${operand.kind === 'type' ? 'the type' : 'a value of type'} '${typeName(operand.type)}' to '${typeName(to)}'`,
  );
}
