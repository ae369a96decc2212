/** How values come to be: by copy, by conversion to a declared type, or by default. */
import { componentsOf, composite, hold, intrinsic, literal, none, sequence, typeValue, view } from '../build.js';
import { callLibrary, callMethod, choose, tryMethod } from '../calls/calls.js';
import { findMethods } from '../calls/methods.js';
import type { Context } from '../context.js';
import { makeMutable } from '../expressions/mutation.js';
import { hasPragma } from '../scopes/declarations.js';
import { offerElision } from '../statements/elision.js';
import type { Expression, Statement, TypeValue } from '../typed.js';
import { fieldsOf } from './aggregates.js';
import { asValue, coerce, coerces, convertNumber } from './conversions.js';
import { complete } from './generics.js';
import { constructCopy, constructDefault } from './construction.js';
import { aType, typeName } from './names.js';
import { intType, isGeneric, isLibraryRecord, isManaged, isNumeric, type Type } from './types.js';

/** Whether copying a value, and ending its life, take more than moving its bytes. */
export function lifecycle(context: Context, type: Type): { copies: boolean; deinitializes: boolean } {
  if (type.kind !== 'aggregate' && type.kind !== 'tuple')
    return { copies: isManaged(type), deinitializes: isManaged(type) };
  let known = context.program.lifecycles.get(type);
  if (!known) {
    const parts =
      type.kind === 'tuple'
        ? type.components.filter((_, index) => type.accesses[index] === 'value')
        : fieldsOf(context, type).map((field) => field.type);
    const inner = parts.map((part) => lifecycle(context, part));
    const declares = (name: string) => type.kind === 'aggregate' && findMethods(context, type, name).length > 0;
    const isPlain = type.kind === 'aggregate' && hasPragma(type.symbol.node, 'plain data');
    known = {
      copies: (declares('init=') && !isPlain) || inner.some(({ copies }) => copies),
      deinitializes: declares('deinit') || inner.some(({ deinitializes }) => deinitializes),
    };
    context.program.lifecycles.set(type, known);
  }
  return known;
}

export function isPlainData(context: Context, type: Type): boolean {
  const { copies, deinitializes } = lifecycle(context, type);
  return !copies && !deinitializes;
}

/** An iterator, a promoted expression or a view of an array: storing one makes an array. */
function materialized(context: Context, value: Expression): Expression | undefined {
  const { type } = value;
  if (type.kind === 'iterator') return asValue(context, callLibrary(context, 'chpl_arrayOf', [value]));
  if (type.kind !== 'aggregate' || !type.symbol.members.symbols.has('.chpl_stored')) return undefined;
  const array = tryMethod(context, value, 'chpl_stored', []);
  return array && asValue(context, array);
}

function isTransient(context: Context, type: Type): boolean {
  if (type.kind === 'tuple') {
    return type.accesses.some((access) => access !== 'value') || type.components.some((it) => isTransient(context, it));
  }
  return materialized(context, intrinsic(context, 'zero', type, [])) !== undefined;
}

/**
 * A value that a variable can own: the expression itself if it is a new value, or else a copy.
 * With `typeOnly`, a copy is not resolved, because only its type is wanted.
 */
export function stored(context: Context, value: Expression, typeOnly = false): Expression {
  const { type } = value;
  if (type.kind === 'void') throw context.error('this call returns no value, so its result cannot be used');
  if (value.kind === 'literal') return value;
  const array = materialized(context, value);
  if (array) return array;
  if (type.kind === 'tuple' && isTransient(context, type)) return storedTuple(context, value);
  if (value.access === 'value') return value;
  const copied = typeOnly ? () => view(value, type, 'value') : () => copy(context, value);
  return isPlainData(context, type) ? copied() : offerElision(context, value, copied);
}

function storedTuple(context: Context, value: Expression): Expression {
  const statements: Statement[] = [];
  const parts = value.kind === 'composite' ? value.parts : componentsOf(hold(context, value, statements));
  const values = parts.map((part) => stored(context, part));
  return sequence(statements, composite(context.program.types.tuple(values.map(({ type }) => type)), values));
}

function copy(context: Context, source: Expression): Expression {
  const { type } = source;
  if (!lifecycle(context, type).copies) return view(source, type, 'value');
  if (type.kind === 'tuple') return storedTuple(context, source);
  if (type.kind === 'aggregate') return constructCopy(context, type, source);
  if (type.kind === 'class' && type.management === 'owned') {
    const owner = makeMutable(context, source, 'transfer ownership from');
    return asValue(context, callLibrary(context, 'chpl_transfer', [owner]));
  }
  return asValue(context, callLibrary(context, 'chpl_share', [source]));
}

/** The run-time part of an array's or a domain's type, taken from a value of the type. */
export function typeOf(context: Context, value: Expression): TypeValue {
  const type = context.program.types.values(value.type);
  if (type.kind !== 'aggregate' || !type.symbol.members.symbols.has('.chpl_runtimeType')) return typeValue(type);
  const site = { name: 'chpl_runtimeType', receiver: value, actuals: [] };
  if (choose(context, site, [findMethods(context, type, site.name)]).length === 0) return typeValue(type);
  const runtime = () => asValue(context, callMethod(context, value, 'chpl_runtimeType', []));
  return typeValue(type, runtime);
}

/** The first value of a variable, field or result that is declared with a type and given a value. */
export function initialValue(context: Context, declared: TypeValue, value: Expression): Expression {
  const { types } = context.program;
  if (declared.runtime) return asValue(context, callMethod(context, declared.runtime(), 'create', [value]));
  const pattern = declared.type;
  if (isLibraryRecord(pattern, '_array')) {
    const array = stored(context, value);
    return coerce(context, array, pattern);
  }
  const type = complete(context, pattern, types.values(value.type));
  if (type && coerces(context, value, type)) return stored(context, coerce(context, value, type));
  const wanted = type ?? pattern;
  if (wanted.kind === 'aggregate') return constructCopy(context, wanted, value);
  if (
    wanted.kind === 'tuple' &&
    value.type.kind === 'tuple' &&
    wanted.components.length === value.type.components.length
  ) {
    const statements: Statement[] = [];
    const parts = value.kind === 'composite' ? value.parts : componentsOf(hold(context, value, statements));
    const values = parts.map((part, at) => initialValue(context, typeValue(wanted.components[at]), part));
    return sequence(statements, composite(types.tuple(values.map((one) => one.type)), values));
  }
  if (
    isManaged(wanted) &&
    wanted.management === 'shared' &&
    isManaged(value.type) &&
    value.type.management === 'owned'
  ) {
    return coerce(context, asValue(context, callLibrary(context, 'chpl_ownedToShared', [value])), wanted);
  }
  throw context.error(`cannot initialize ${aType(pattern)} from a value of type '${typeName(value.type)}'`);
}

export function defaultValue(context: Context, { type, runtime }: TypeValue): Expression {
  if (runtime) return asValue(context, callMethod(context, runtime(), 'create', []));
  if (isLibraryRecord(type, '_array') && !isGeneric(type)) {
    throw context.unsupported('a default value for an array type whose domain is not known here');
  }
  if (isGeneric(type)) throw context.error(`the generic type '${typeName(type)}' has no default value`);
  if (isNumeric(type)) return convertNumber(context, literal(intType, 0n), type);
  switch (type.kind) {
    case 'bool':
      return literal(type, false);
    case 'enum':
      return literal(type, 0n);
    case 'nothing':
      return none;
    case 'tuple': {
      const parts = type.components.map((component) => defaultValue(context, typeValue(component)));
      return composite(context.program.types.values(type), parts);
    }
    case 'aggregate':
      if (isLibraryRecord(type, '_string') || isLibraryRecord(type, '_bytes')) return literal(type, '');
      return constructDefault(context, type);
    case 'class':
      if (!type.nilable) throw context.error(`the non-nilable type '${typeName(type)}' has no default value`);
      return intrinsic(context, 'zero', type, []);
    case 'address':
    case 'procedure':
    case 'nil':
      return intrinsic(context, 'zero', type, []);
    default:
      throw context.error(`the type '${typeName(type)}' has no default value`);
  }
}

/** The value of a declaration, from its type, its initializer or both. Nothing if it has neither. */
export function firstValue(context: Context, type?: TypeValue, value?: Expression): Expression | undefined {
  if (!value) return type && defaultValue(context, type);
  return type ? initialValue(context, type, value) : stored(context, value);
}
