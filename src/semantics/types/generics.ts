/** How a concrete type stands to a generic one, and a class to its parents. */
import type { Context } from '../context.js';
import { hasPragma } from '../scopes/declarations.js';
import { ancestry } from './aggregates.js';
import { implementsInterface } from './interfaces.js';
import type { AggregateType, ClassType, Type, TypeClassName } from './types.js';
import { argumentKey, isGeneric, isIntegral, isNumeric } from './types.js';

function inTypeClass(name: TypeClassName, type: Type): boolean {
  switch (name) {
    case 'any':
      return true;
    case 'integral':
      return isIntegral(type) || (type.kind === 'typeClass' && (type.name === 'int' || type.name === 'uint'));
    case 'numeric':
      return isNumeric(type) || (type.kind === 'typeClass' && type.name === 'integral');
    case 'record':
      return type.kind === 'aggregate';
    case 'iterator':
      return type.kind === 'iterator' || (type.kind === 'aggregate' && type.symbol.name === '_mapped');
    default:
      return type.kind === name;
  }
}

/** Whether the type is the pattern, or comes from it by filling its gaps. */
export function instantiates(context: Context, pattern: Type, type: Type): boolean {
  if (pattern === type) return true;
  switch (pattern.kind) {
    case 'typeClass':
      return pattern.symbol ? implementsInterface(context, pattern.symbol, [type]) : inTypeClass(pattern.name, type);
    case 'tuple':
      return (
        type.kind === 'tuple' &&
        type.components.length === pattern.components.length &&
        pattern.components.every((component, index) => instantiates(context, component, type.components[index]))
      );
    case 'aggregate':
      if (type.kind !== 'aggregate') return false;
      if (type.symbol !== pattern.symbol) {
        const first = hasPragma(type.symbol.node, 'matches like its first argument') ? type.arguments[0] : undefined;
        return !!first && first.kind !== 'literal' && isGeneric(pattern) && instantiates(context, pattern, first);
      }
      return pattern.arguments.every((wanted, index) => {
        const given = type.arguments[index];
        if (!wanted || !given) return !wanted;
        if (wanted.kind === 'literal' || given.kind === 'literal') return argumentKey(wanted) === argumentKey(given);
        return instantiates(context, wanted, given);
      });
    case 'class':
      return (
        type.kind === 'class' &&
        (pattern.management ?? type.management) === type.management &&
        (pattern.nilable ?? type.nilable) === type.nilable &&
        (!pattern.object || (!!type.object && instantiates(context, pattern.object, type.object)))
      );
    default:
      return false;
  }
}

/** The class among the object's own and its parents that instantiates the pattern. */
export function ancestorLike(context: Context, pattern: AggregateType, object: AggregateType) {
  if (object.symbol === pattern.symbol) return instantiates(context, pattern, object) ? object : undefined;
  return ancestry(context, object).find((ancestor) => instantiates(context, pattern, ancestor));
}

/** Fills the gaps of a class pattern from a class type, going to a parent class if the pattern names one. */
export function completeClass(context: Context, pattern: ClassType, type: ClassType): ClassType | undefined {
  const object = pattern.object && type.object ? ancestorLike(context, pattern.object, type.object) : type.object;
  if (pattern.object && !object) return undefined;
  return context.program.types.class(object, pattern.management ?? type.management, pattern.nilable ?? type.nilable);
}

/** The concrete type that a variable or formal of the pattern takes for a value of the type, before any conversion. */
export function complete(context: Context, pattern: Type, type: Type): Type | undefined {
  if (!isGeneric(pattern)) return pattern;
  if (instantiates(context, pattern, type)) return type;
  if (pattern.kind === 'class' && type.kind === 'class') return completeClass(context, pattern, type);
  if (pattern.kind === 'class' && type.kind === 'nil' && pattern.object && !isGeneric(pattern.object)) {
    return context.program.types.class(pattern.object, pattern.management ?? 'borrowed', pattern.nilable ?? true);
  }
  if (pattern.kind !== 'tuple' || type.kind !== 'tuple') return undefined;
  if (pattern.components.length !== type.components.length) return undefined;
  const components = pattern.components.flatMap((one, at) => complete(context, one, type.components[at]) ?? []);
  return components.length === type.components.length ? context.program.types.tuple(components) : undefined;
}

/** Whether a reference of one class type may stand where the other is wanted. */
export function classCoerces(context: Context, from: ClassType, to: ClassType): boolean {
  if ((from.nilable && to.nilable === false) || (to.management !== from.management && to.management !== 'borrowed')) {
    return false;
  }
  return !to.object || (!!from.object && ancestorLike(context, to.object, from.object) !== undefined);
}

/** The subtype relation of `isSubtype` and of type formals. */
export function isSubtype(context: Context, type: Type, of: Type): boolean {
  if (instantiates(context, of, type)) return true;
  if (type.kind !== 'class' || of.kind !== 'class') return false;
  const completed = completeClass(context, of, type);
  return !!completed && classCoerces(context, type, completed);
}
