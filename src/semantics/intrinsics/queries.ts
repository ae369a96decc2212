/** The primitives that give params and types. */
import { topics } from '../../abi/foreign.js';
import { TaskFlag, workerWords } from '../../abi/layout.js';
import { CompileError, type Location } from '../../syntax/diagnostic.js';
import { boolLiteral, intLiteral, literal, none, typeValue, view } from '../build.js';
import { choose, toActuals, tryMethodSite, visibleOperators, visibleProcedures, type Site } from '../calls/calls.js';
import { findMethods } from '../calls/methods.js';
import { extentsOf, itemOf, nesting } from '../calls/promotion.js';
import type { Context } from '../context.js';
import { forwardedTo } from '../expressions/members.js';
import { stringLiteral } from '../expressions/names.js';
import { binary } from '../expressions/operators.js';
import { hasOwnAssignment } from '../statements/assignment.js';
import type { Operand } from '../typed.js';
import { aggregateOf, enumValues, fieldsOf } from '../types/aggregates.js';
import { asValue, typeCoerces } from '../types/conversions.js';
import { complete, isSubtype } from '../types/generics.js';
import { decodeText, encodeText, literalText, typeName } from '../types/names.js';
import { isGeneric, isNumeric, numericType, uintType, voidType, type Field, type Type } from '../types/types.js';
import { defaultValue, isPlainData, stored } from '../types/values.js';

export type Primitive = (context: Context, ...operands: Operand[]) => Operand;

export function textOf(operand: Operand): string {
  if (operand.kind === 'type') return typeName(operand.type);
  if (operand.kind === 'composite') return operand.parts.map(textOf).join('');
  if (operand.kind !== 'literal') throw new Error('a primitive needs a param');
  return literalText(operand);
}

export const numberOf = (operand: Operand): number => Number(textOf(operand));

export function fields(context: Context, type: Type): readonly Field[] {
  const aggregate = aggregateOf(type);
  return aggregate ? fieldsOf(context, aggregate) : [];
}

const entryOf = (table: Readonly<Record<string, number>>, name: Operand) => intLiteral(table[textOf(name)]);

function constants(type: Type) {
  return type.kind === 'enum' ? type.symbol.node.constants : [];
}

function succeeds(attempt: () => unknown): boolean {
  try {
    return attempt() !== false;
  } catch (error) {
    if (error instanceof CompileError) return false;
    throw error;
  }
}

function methodResolves(context: Context, site: Site & { receiver: Operand }): boolean {
  const methods = [findMethods(context, site.receiver.type, site.name)];
  if (choose(context, site, methods).length > 0) return true;
  if (site.actuals.length === 0 && choose(context, { ...site, bare: true }, methods).length > 0) return true;
  const { type } = site.receiver;
  if (type.kind === 'iterator' && site.name === 'these') return hasParallelOverload(context, site);
  return [...forwardedTo(context, site.receiver, site.name)].some((target) =>
    methodResolves(context, { ...site, ...target }),
  );
}

function hasParallelOverload(context: Context, site: Site & { receiver: Operand }): boolean {
  const names = ['tag', 'followThis'];
  const actuals = site.actuals.map(({ operand }, at) => ({ name: names[at], operand }));
  return tryMethodSite(context, { ...site, actuals }) !== undefined;
}

/** The user's scope, in which a question from lib/ about what resolves is asked. */
function asker(context: Context): Context {
  for (let { caller } = context.routine.instance; caller; { caller } = caller.instance) {
    if (!caller.scope.module.isLibrary) return context.with({ scope: caller.scope });
  }
  return context;
}

/**
 * A message, and the place that it blames. Its last part may be a number: how many calls above the user's procedure that
 * reports it the fault lies. That is one, unless it says otherwise.
 */
function complaint(context: Context, operands: Operand[]): [message: string, location: Location | undefined] {
  const parts = operands.flatMap((one): readonly Operand[] => (one.kind === 'composite' ? one.parts : [one]));
  const last = parts[parts.length - 1];
  const hasDepth = parts.length > 1 && last.kind === 'literal' && last.type.kind === 'int';
  let { location } = context;
  let { caller } = context.routine.instance;
  for (let depth = hasDepth ? numberOf(last) : 1; depth > 0 && caller?.location && caller.instance.procedure; depth--) {
    ({ caller } = caller.instance);
    location = caller?.location ?? location;
  }
  return [decodeText((hasDepth ? parts.slice(0, -1) : parts).map(textOf).join('')), location];
}

export const queries: Readonly<Record<string, Primitive>> = {
  checks: (context) => boolLiteral(context.program.options.checks),
  'shows owners': (context) => boolLiteral(context.program.options.showsOwners ?? false),
  profiles: (context) => boolLiteral(context.program.options.profiles ?? false),
  'optimizes communication': (context) => boolLiteral(context.program.optimizesCommunication),
  'is distributed': (context) => boolLiteral(context.program.options.isDistributed ?? false),
  'realm count': (context) => intLiteral(context.program.options.realms?.length ?? 1),
  'realm type': (context, id) => stringLiteral(context, context.program.options.realms?.[numberOf(id)] ?? 'node'),
  'require locales'(context) {
    context.program.requireLocales();
    return view(none, voidType);
  },
  prefetches: (context) => boolLiteral(context.program.options.prefetches ?? false),
  'require prefetch'(context) {
    context.program.requirePrefetch();
    return view(none, voidType);
  },
  error(context, ...parts) {
    throw new CompileError(...complaint(context, parts), context.error('').notes);
  },
  warning(context, ...parts) {
    context.warn(...complaint(context, parts));
    return view(none, voidType);
  },
  kind: (context, { type }) => stringLiteral(context, type.kind === 'aggregate' ? type.symbol.node.form : type.kind),
  width: (_, { type }) => intLiteral(isNumeric(type) ? type.width : 8),
  management: (context, { type }) => stringLiteral(context, (type.kind === 'class' && type.management) || ''),
  'is nilable': (_, { type }) => boolLiteral(type.kind === 'class' && type.nilable === true),
  'is generic': (_, { type }) => boolLiteral(isGeneric(type)),
  'is plain data': (context, { type }) => boolLiteral(!isGeneric(type) && isPlainData(context, type)),
  'has own assignment': (context, value) => boolLiteral(hasOwnAssignment(context, asValue(context, value))),
  'has default': (context, given) =>
    boolLiteral(succeeds(() => defaultValue(context, given.kind === 'type' ? given : typeValue(given.type)))),
  'is subtype': (context, { type }, of) => boolLiteral(isSubtype(context, type, of.type)),
  'is coercible'(context, { type }, to) {
    const wanted = complete(context, to.type, type);
    return boolLiteral(!!wanted && typeCoerces(context, type, wanted));
  },
  resolves(library, name, ...operands) {
    const context = asker(library);
    const site = { name: textOf(name), actuals: toActuals(operands) };
    const [left, right] = operands;
    if (operands.length === 2 && /^([-+*/%&|^<>]|\*\*|<<|>>|[=!<>]=)$/.test(site.name))
      return boolLiteral(succeeds(() => binary(context, site.name, left, right)));
    const overloads = /^\w/.test(site.name)
      ? [...visibleProcedures(context, site.name), ...visibleProcedures(library, site.name)]
      : visibleOperators(context, site.name, operands);
    return boolLiteral(succeeds(() => choose(context, site, overloads).length > 0));
  },
  'method resolves': (context, receiver, name, ...operands) =>
    boolLiteral(methodResolves(context, { name: textOf(name), receiver, actuals: toActuals(operands) })),
  'field count': (context, { type }) => intLiteral(fields(context, type).length),
  'field name': (context, { type }, index) =>
    stringLiteral(context, encodeText(fields(context, type)[numberOf(index)].name)),
  'enum size': (_, { type }) => intLiteral(constants(type).length),
  'enum name': (context, { type }, index) => stringLiteral(context, encodeText(constants(type)[numberOf(index)].name)),
  'enum value'(context, { type }, index) {
    const value = type.kind === 'enum' ? enumValues(context, type)[numberOf(index)] : undefined;
    return value === undefined ? none : value < 2n ** 63n ? intLiteral(value) : literal(uintType, value);
  },
  'worker offset': (_, name) => entryOf(workerWords, name),
  'task flag': (_, name) => entryOf(TaskFlag, name),
  topic: (_, name) => entryOf(Object.fromEntries(topics.map((topic, number) => [topic, number])), name),
  'byte count': (_, text) => intLiteral(textOf(text).length),
  'code point count': (_, text) => intLiteral(textOf(text).replace(/[\x80-\xbf]/g, '').length),
  byte(context, text, index) {
    const code = textOf(text).charCodeAt(numberOf(index));
    if (Number.isNaN(code)) throw context.error(`the index ${numberOf(index)} is out of bounds for this param`);
    return literal(numericType('uint', 8), BigInt(code));
  },
  substring: (_, text, start, count) =>
    literal(text.type, textOf(text).slice(numberOf(start), numberOf(start) + numberOf(count))),
  'stored type': (context, value) =>
    typeValue(context.program.types.values(stored(context, asValue(context, value), true).type)),
  'static type': (context, { type }) => typeValue(context.program.types.values(type)),
  'is box': (context, iterand) => boolLiteral(extentsOf(context, iterand) !== undefined),
  nesting: (context, value) => intLiteral(nesting(context, asValue(context, value))),
  'item type': (context, iterand) => typeValue(context.program.types.values(itemOf(context, iterand).type)),
};
