/** Declarations of variables, params and type aliases. */
import type * as tree from '../../syntax/tree.js';
import { componentsOf, declare, evaluate, hold, intLiteral, intrinsic, newVariable, typeValue, use } from '../build.js';
import { callLibrary, callMethod } from '../calls/calls.js';
import { preferShared } from '../calls/passing.js';
import { resolvePattern } from '../calls/patterns.js';
import type { Context } from '../context.js';
import { component } from '../expressions/applications.js';
import { resolveExpression, resolveType } from '../expressions/expressions.js';
import { makeMutable } from '../expressions/mutation.js';
import type { ValueSymbol } from '../scopes/scope.js';
import { isIdentifier } from '../syntax-queries.js';
import type * as typed from '../typed.js';
import { asValue, coerce } from '../types/conversions.js';
import { instantiates } from '../types/generics.js';
import { aType, typeName } from '../types/names.js';
import { isLibraryRecord, isNumeric, type Type } from '../types/types.js';
import { defaultValue, firstValue, isPlainData, stored } from '../types/values.js';
import { configured, settingFor } from './configs.js';
import { follow } from './elision.js';
import { defineForOut, splitDeclaration } from './late-variables.js';
import type { Following } from './later-mentions.js';
import { onLocale } from './placement.js';
import { outFormalFor } from './split-initialization.js';

function checkShape(context: Context, pattern: readonly tree.Pattern[], type: Type): void {
  if (type.kind === 'tuple' && type.components.length === pattern.length) return;
  throw context.error(`${aType(type)} cannot be taken apart into ${pattern.length} components`);
}

/** Makes the pattern's names stand for the value, which may be used many times, or for its components. */
export function bindPattern(context: Context, pattern: tree.Pattern, value: typed.Operand): void {
  if (typeof pattern === 'string') return pattern === '_' ? undefined : context.scope.bind(pattern, value);
  const { type } = value;
  checkShape(context, pattern, type);
  if (type.kind !== 'tuple') return;
  pattern.forEach((inner, at) => bindPattern(context, inner, component(context, value, type, intLiteral(at))));
}

export function symbolOf({ scope }: Context, name: string): ValueSymbol | undefined {
  const [symbol] = scope.symbols.get(name) ?? [];
  return symbol?.kind === 'value' ? symbol : undefined;
}

export function give(context: Context, name: string, meaning: typed.Operand): void {
  const symbol = symbolOf(context, name);
  if (symbol) symbol.meaning = meaning;
}

function variableHere(
  context: Context,
  name: string,
  type: Type,
  flags: { isAlias?: boolean; isConst?: boolean; isNamed?: boolean },
): typed.Variable {
  const { module } = context.scope;
  const variable = newVariable(context, name, type, flags);
  if (context.scope !== module.scope) return variable;
  return { ...variable, module, initializer: module.isLibrary ? context.routine.instance : undefined };
}

/** The type with its run-time part evaluated once, here. */
export function settledType(context: Context, type: typed.TypeValue, statements: typed.Statement[]): typed.TypeValue {
  const descriptor = type.runtime && stored(context, type.runtime());
  if (!descriptor) return type;
  const variable = variableHere(context, 'temporary', descriptor.type, { isConst: true });
  statements.push(declare(context, variable, descriptor));
  return typeValue(type.type, () => use(variable));
}

export function declaredType(context: Context, node: tree.Expression): typed.TypeValue {
  const isOpenArray = node.kind === 'loopExpression' && !node.iterand;
  return isOpenArray ? typeValue(resolvePattern(context, node)) : resolveType(context, node);
}

export function paramValue(
  context: Context,
  name: string,
  type: typed.TypeValue | undefined,
  given: typed.Operand | undefined,
): typed.Expression {
  const value = given ? asValue(context, given) : type && defaultValue(context, type);
  const converted = value && type ? coerce(context, value, type.type) : value;
  if (converted?.kind === 'literal' || converted?.type.kind === 'complex') return converted;
  throw context.error(`the param '${name}' needs a value that is known when the program is compiled`);
}

function referent(
  context: Context,
  storage: tree.Storage,
  type: typed.TypeValue | undefined,
  given: typed.Expression,
): typed.Expression {
  const isLazy = given.type.kind === 'iterator' || isLibraryRecord(given.type, '_mapped');
  if (type && !instantiates(context, type.type, context.program.types.values(given.type)) && !type.runtime) {
    throw context.error(`a reference of type '${typeName(type.type)}' cannot refer to ${aType(given.type)}`);
  }
  if (isLazy) return stored(context, given);
  if (storage === 'const ref') return preferShared(given);
  if (given.kind === 'call' && given.mutable) return makeMutable(context, given, "make a 'ref' to");
  // An element of a constant array may be named by a `ref` that is only read.
  if (given.kind === 'call' && given.instance.followsReceiver && given.access === 'constRef') return given;
  const isTemporary = given.access === 'value' && given.kind !== 'literal' && !isNumeric(given.type);
  return isTemporary ? given : makeMutable(context, given, "make a 'ref' to");
}

/** The first value of a variable of any storage that exists at run time. */
export function startingValue(
  context: Context,
  name: string,
  storage: tree.Storage,
  type?: typed.TypeValue,
  given?: typed.Operand,
): typed.Expression {
  if (given?.kind === 'type') throw context.error(`cannot initialize '${name}' with a type: declare it with 'type'`);
  if (storage.endsWith('ref') && !given) throw context.error(`the reference '${name}' must be initialized`);
  const value =
    given && storage.endsWith('ref') ? referent(context, storage, type, given) : firstValue(context, type, given);
  if (!value) throw context.error(`'${name}' needs a type or a value`);
  if (value.type.kind === 'nil') throw context.error(`cannot infer the type of '${name}' from nil`);
  return value;
}

export function variableOf(
  context: Context,
  name: string,
  storage: tree.Storage,
  { type, access }: Pick<typed.Expression, 'type' | 'access'>,
) {
  const isReference = storage.endsWith('ref');
  const variable = variableHere(context, name, type, {
    isNamed: true,
    isAlias: isReference && access !== 'value',
    isConst: (storage !== 'var' && storage !== 'ref') || access === 'constRef',
  });
  if (!isReference && !variable.module) follow(context, variable);
  return variable;
}

function define(
  context: Context,
  node: tree.Variables,
  name: string,
  type?: typed.TypeValue,
  given?: typed.Operand,
): typed.Statement[] {
  const { storage } = node;
  const statements: typed.Statement[] = [];
  if (storage === 'type') {
    if (given?.kind !== 'type') throw context.error(`the type alias '${name}' needs a type`);
    give(context, name, settledType(context, given, statements));
    return statements;
  }
  let value =
    storage === 'param' ? paramValue(context, name, type, given) : startingValue(context, name, storage, type, given);
  if (storage === 'param' && value.kind === 'literal') return (give(context, name, value), []);
  if (node.config) value = configured(context, node, name, type, value);
  const variable = variableOf(context, name, storage, value);
  if (variable.isAlias && value.kind === 'variable') variable.referent = value.variable.referent ?? value.variable;
  give(context, name, use(variable));
  return [declare(context, variable, value, storage.endsWith('ref') || !context.inLibrary)];
}

function definePattern(
  context: Context,
  node: tree.Variables,
  pattern: tree.Pattern,
  type?: typed.TypeValue,
  given?: typed.Operand,
): typed.Statement[] {
  if (pattern === '_') return given ? [evaluate(context, given)] : [];
  if (typeof pattern === 'string') return define(context, node, pattern, type, given);
  const whole = given ?? type;
  if (!whole) throw context.error('these variables need a type or a value');
  const statements: typed.Statement[] = [];
  for (const one of [type, given]) if (one) checkShape(context, pattern, one.type);
  const types = (one?: typed.Operand) =>
    one?.type.kind === 'tuple' ? one.type.components.map((inner) => typeValue(inner)) : [];
  let parts: readonly typed.Operand[] = types(given);
  if (given && given.kind !== 'type') {
    const isWritten = given.kind === 'composite' && (node.storage === 'param' || !node.storage.endsWith('ref'));
    parts = isWritten ? given.parts : takenApart(context, node.storage, given, statements);
  }
  return [
    ...statements,
    ...pattern.flatMap((inner, at) => definePattern(context, node, inner, types(type)[at], parts[at])),
  ];
}

/** The components of a tuple. Those of a new tuple are moved out of it. */
function takenApart(
  context: Context,
  storage: tree.Storage,
  tuple: typed.Expression,
  statements: typed.Statement[],
): typed.Expression[] {
  if (tuple.access !== 'value' || storage.endsWith('ref') || isPlainData(context, tuple.type))
    return componentsOf(hold(context, tuple, statements));
  const value = stored(context, tuple);
  const variable = { ...newVariable(context, 'temporary', value.type), isEmptied: true };
  statements.push(declare(context, variable, value));
  return componentsOf(use(variable)).map((part) => intrinsic(context, 'move', part.type, [part]));
}

/** Each variable is a reference into a cell on that locale, where its type and its value are evaluated too. */
function defineRemotely(outer: Context, node: tree.Variables, locale: tree.Expression): typed.Statement[] {
  const { storage, declarators } = node;
  if ((storage !== 'var' && storage !== 'const') || node.config)
    throw outer.error("only a plain 'var' or 'const' can be declared on a locale");
  return declarators.flatMap((declarator, index) => {
    const context = outer.at(declarator);
    const name = declarator.pattern;
    if (typeof name !== 'string') throw context.unsupported('taking a tuple apart on another locale');
    const { type, value } = declarators.slice(index).find((one) => one.type ?? one.value) ?? declarator;
    const statements: typed.Statement[] = [];
    const creation = onLocale(context, locale, (inside) => {
      const given = value && resolveExpression(inside, value);
      const first = startingValue(inside, name, storage, type && declaredType(inside, type), given);
      const made = asValue(inside, callLibrary(inside, 'chpl_newCell', [first]));
      const cell = variableHere(context, 'temporary', made.type, {});
      const contents = asValue(context, callMethod(context, use(cell), 'contents', []));
      const variable = variableHere(context, name, contents.type, {
        isAlias: true,
        isConst: storage === 'const',
        isNamed: true,
      });
      statements.push(declare(context, cell, intrinsic(context, 'zero', cell.type, [])));
      statements.push(declare(context, variable, contents));
      return [{ kind: 'replace', target: use(cell), value: made }];
    });
    const [cell, reference] = statements;
    if (reference.kind === 'declare') give(context, name, use(reference.variable));
    return [cell, creation, reference];
  });
}

/** `noinit`. The elements get their default values all the same, which no program may rely on. */
function leavesUninitialized(
  context: Context,
  node: tree.Variables,
  value: tree.Expression,
  declared?: typed.TypeValue,
) {
  const type = declared?.type;
  if (!isIdentifier(value, 'noinit') || node.storage !== 'var' || type?.kind !== 'aggregate') return false;
  const [element] = isLibraryRecord(type, '_array') ? type.arguments : [];
  if (element && element.kind !== 'literal' && !isPlainData(context, element))
    throw context.error(`'noinit' needs elements that are plain data, which ${aType(element)} is not`);
  return element !== undefined;
}

export function resolveVariables(outer: Context, node: tree.Variables, following: Following): typed.Statement[] {
  if (node.linkage === 'extern') throw outer.unsupported('a variable or type that is declared outside Chapel');
  if (node.locale) return defineRemotely(outer, node, node.locale);
  if (node.config && outer.scope !== outer.scope.module.scope)
    throw outer.error('a config must be declared at the level of a module');
  const statements: typed.Statement[] = [];
  /** In `var a, b = e`, the earlier variables take the last one's type and value: `a` gets `e`, and `b` a copy of `a`. */
  let shared:
    { readonly source: tree.Declarator; readonly type?: typed.TypeValue; readonly first?: typed.Operand } | undefined;
  for (const [index, declarator] of node.declarators.entries()) {
    const context = outer.at(declarator);
    const { pattern } = declarator;
    const source = node.declarators.slice(index).find(({ type, value }) => type ?? value) ?? declarator;
    const earlier = shared?.source === source ? shared : undefined;
    const written = (typeof pattern === 'string' && node.config && settingFor(context, pattern)) || source.value;
    const split =
      !written &&
      !node.config &&
      typeof pattern === 'string' &&
      splitDeclaration(context, node, pattern, source.type, following(pattern));
    if (split) {
      statements.push(...split);
      continue;
    }
    const output =
      !written && !node.config && typeof pattern === 'string' && outFormalFor(context, following(pattern), pattern);
    if (output && typeof pattern === 'string' && (node.storage === 'var' || node.storage === 'const')) {
      statements.push(...defineForOut(context, node.storage, pattern, source.type, output));
      continue;
    }
    let type = earlier ? earlier.type : source.type && declaredType(context, source.type);
    if (type && !earlier && source !== declarator) type = settledType(context, type, statements);
    // Reading a sync variable would empty it.
    const isShared = written === source.value && !node.config && !(type && isLibraryRecord(type.type, '_sync'));
    const first = isShared ? earlier?.first : undefined;
    const given =
      written && !leavesUninitialized(context, node, written, type)
        ? (first ?? resolveExpression(context, written, node.storage === 'type'))
        : undefined;
    statements.push(...definePattern(context, node, pattern, type, given));
    shared = { source, type, first: typeof pattern === 'string' ? symbolOf(context, pattern)?.meaning : undefined };
  }
  return statements;
}
