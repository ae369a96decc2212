/** Records and classes: their generic fields, their instantiation, and the types of their fields. */
import type * as tree from '../../syntax/tree.js';
import { newVariable, typeValue, use } from '../build.js';
import type { Actual } from '../calls/calls.js';
import type { Context } from '../context.js';
import { resolveExpression, resolveParam, resolveType } from '../expressions/expressions.js';
import { libraryAggregate, resolveGenericName } from '../expressions/names.js';
import { enumConstants } from '../scopes/lookup.js';
import { Scope, type AggregateSymbol } from '../scopes/scope.js';
import { identifier, mentions, someNode } from '../syntax-queries.js';
import type { Operand } from '../typed.js';
import { coerce } from './conversions.js';
import { instantiates } from './generics.js';
import { typeName } from './names.js';
import { withoutOldArguments } from './old-arguments.js';
import { isGeneric, nothingType, type AggregateType, type Argument, type Field, type Type } from './types.js';
import { stored } from './values.js';

const DEFAULT_DEPTH_LIMIT = 128;

export interface FieldDeclaration {
  readonly name: string;
  readonly storage: tree.Storage;
  readonly type: tree.Expression | undefined;
  readonly value: tree.Expression | undefined;
  readonly node: tree.Node;
}

export interface GenericField extends FieldDeclaration {
  readonly owner: AggregateSymbol;
}

/** The fields that the declaration itself lists. In `var a, b: int` the earlier ones take what the last has. */
export function ownFields(symbol: AggregateSymbol): readonly FieldDeclaration[] {
  return (symbol.fields ??= listFields(symbol.node));
}

function listFields(node: tree.Aggregate): FieldDeclaration[] {
  const declared = node.members.flatMap((member) => {
    const variables = member.kind === 'forwarding' ? member.target : member;
    if (variables.kind !== 'variables') return [];
    return variables.declarators.map((declarator, index) => {
      const { type, value } = variables.declarators.slice(index).find((one) => one.type ?? one.value) ?? declarator;
      return { name: String(declarator.pattern), storage: variables.storage, type, value, node: declarator };
    });
  });
  if (node.form !== 'union') return declared;
  return [...declared, { name: 'chpl_active', storage: 'var', type: identifier('int', node), value: undefined, node }];
}

export function isCompileTime({ storage }: FieldDeclaration): boolean {
  return storage === 'type' || storage === 'param';
}

/** The parent class as the declaration writes it, which may be generic. */
export function declaredParent(context: Context, symbol: AggregateSymbol): AggregateType | undefined {
  if (symbol.parent === undefined) {
    symbol.parent = null;
    if (symbol.node.form !== 'class') return undefined;
    const root = libraryAggregate(context, 'RootClass');
    let parent = symbol === root ? null : context.program.types.aggregate(root, []);
    for (const written of symbol.node.parents) {
      const at = context.with({ scope: symbol.scope, node: written });
      const { type } = resolveGenericName(at, written);
      if (type.kind === 'typeClass') continue;
      if (type.kind !== 'class' || !type.object) throw at.error(`class '${symbol.name}' can inherit only from a class`);
      for (let above: AggregateType | undefined = type.object; above; above = declaredParent(at, above.symbol)) {
        if (above.symbol === symbol) throw at.error(`class '${symbol.name}' inherits from itself`);
      }
      parent = type.object;
    }
    symbol.parent = parent;
  }
  return symbol.parent ?? undefined;
}

/** The parent class, with the arguments that this instantiation gives it. */
export function parentOf(context: Context, type: AggregateType): AggregateType | undefined {
  const parent = declaredParent(context, type.symbol);
  return parent && context.program.types.aggregate(parent.symbol, type.arguments.slice(0, parent.arguments.length));
}

/** The type and its parent classes, nearest first. */
export function ancestry(context: Context, type: AggregateType): AggregateType[] {
  const parent = parentOf(context, type);
  return parent ? [type, ...ancestry(context, parent)] : [type];
}

/** The type and param fields, and the fields without a concrete type; inherited ones first. */
export function genericFields(context: Context, symbol: AggregateSymbol): readonly GenericField[] {
  if (symbol.genericFields) return symbol.genericFields;
  const parent = declaredParent(context, symbol);
  const inherited = parent ? genericFields(context, parent.symbol) : [];
  const own = ownFields(symbol);
  const list = (fields: readonly FieldDeclaration[]) => [
    ...inherited,
    ...fields.map((field) => ({ ...field, owner: symbol })),
  ];
  const isPlainlyGeneric = (field: FieldDeclaration) => isCompileTime(field) || (!field.type && !field.value);
  // A field's type may name this type, so the plain cases stand in while the others are looked at.
  symbol.genericFields = list(own.filter(isPlainlyGeneric));
  const names = new Set([...inherited, ...own].map(({ name }) => name));
  const hasGenericType = ({ type, node }: FieldDeclaration): boolean => {
    if (!type) return false;
    if (type.kind === 'loopExpression') return !type.iterand;
    if (someNode(type, ({ kind }) => kind === 'query')) return true;
    const head = type.kind === 'unary' ? type.operand : type;
    const named = head.kind === 'typePrefix' ? head.operand : head;
    if (named.kind !== 'identifier' || mentions(type, names) || inheritsField(context, symbol, named.name))
      return false;
    return isGeneric(resolveType(context.with({ scope: symbol.members, node }), type).type);
  };
  return (symbol.genericFields = list(own.filter((field) => isPlainlyGeneric(field) || hasGenericType(field))));
}

function inheritsField(context: Context, symbol: AggregateSymbol, name: string): boolean {
  const parent = declaredParent(context, symbol)?.symbol;
  return !!parent && (ownFields(parent).some((field) => field.name === name) || inheritsField(context, parent, name));
}

/** The type with no arguments but those that its declaration gives to the parent class. */
export function uninstantiated(context: Context, symbol: AggregateSymbol): AggregateType {
  const fields = genericFields(context, symbol);
  const inherited = declaredParent(context, symbol)?.arguments ?? [];
  const { open } = symbol;
  // The fields and the parent have stand-ins while they are being resolved.
  if (open?.arguments.length === fields.length && inherited.length === 0) return open;
  const given = fields.map((_, index) => inherited[index]);
  return (symbol.open = context.program.types.aggregate(symbol, given));
}

/** How a program names the aggregate: a class is a reference of any management. */
export function named(context: Context, type: AggregateType): Type {
  return type.symbol.node.form === 'class' ? context.program.types.class(type, undefined, false) : type;
}

export function aggregateOf(type: Type): AggregateType | undefined {
  return type.kind === 'aggregate' ? type : type.kind === 'class' ? type.object : undefined;
}

export function argumentOperand(argument: Argument): Operand {
  return argument.kind === 'literal' ? argument : typeValue(argument);
}

/**
 * A type constructor: `R(int, n = 3)`. A field that is left out takes its default, unless the call has a `?`.
 * An actual that is undefined leaves its field generic.
 */
export function instantiate(
  context: Context,
  base: AggregateType,
  actuals: readonly { readonly name?: string; readonly operand: Actual['operand'] | undefined }[],
  useDefaults: boolean,
): AggregateType {
  const { symbol } = base;
  const fields = genericFields(context, symbol);
  const given = new Map<number, Operand | undefined>();
  const current = withoutOldArguments(context, base, actuals);
  for (const { name, operand } of [...current.filter((it) => it.name), ...current.filter((it) => !it.name)]) {
    const isOpen = (at: number) => !given.has(at) && isOpenArgument(base.arguments[at]);
    const index = fields.findIndex((field, at) => isOpen(at) && (name === undefined || field.name === name));
    if (index >= 0) given.set(index, operand);
    else if (name) throw context.error(`'${typeName(base)}' has no generic field '${name}' that is still open`);
    else if (operand) throw context.error(`too many arguments for the type '${typeName(base)}'`);
  }
  const results: (Argument | undefined)[] = [];
  const bound = new Map<string, Operand>();
  const unbound = new Set<string>();
  for (const [index, field] of fields.entries()) {
    const inside = () => {
      const scope = new Scope(field.owner.scope.module, field.owner.members);
      for (const [name, meaning] of bound) scope.bind(name, meaning);
      return context.with({ scope, node: field.node });
    };
    let operand = given.get(index);
    const wantsDefault = useDefaults && !given.has(index) && !base.arguments[index] && isCompileTime(field);
    if (wantsDefault && field.value && !mentions(field.value, unbound))
      operand = defaultArgument(inside(), field, field.value);
    const declared =
      operand && field.type && !mentions(field.type, unbound) ? resolveType(inside(), field.type) : undefined;
    const argument = operand ? checkArgument(context, field, operand, declared?.type) : base.arguments[index];
    results.push(argument);
    if (argument && isCompileTime(field)) bound.set(field.name, argumentOperand(argument));
    else if (argument && argument.kind !== 'literal')
      bound.set(field.name, use(newVariable(context, field.name, argument)));
    if (bound.has(field.name)) unbound.delete(field.name);
    else unbound.add(field.name);
  }
  return context.program.types.aggregate(symbol, results);
}

function defaultArgument(context: Context, field: FieldDeclaration, value: tree.Expression): Operand {
  const { openDefaults } = context.program;
  const depth = openDefaults.get(field.node) ?? 0;
  if (depth > DEFAULT_DEPTH_LIMIT) throw context.error(`the default of '${field.name}' needs itself without end`);
  openDefaults.set(field.node, depth + 1);
  try {
    return resolveExpression(context, value);
  } finally {
    openDefaults.set(field.node, depth);
  }
}

function isOpenArgument(argument: Argument | undefined): boolean {
  return !argument || (argument.kind !== 'literal' && isGeneric(argument));
}

/** The argument that an operand gives to a generic field. */
export function checkArgument(context: Context, field: FieldDeclaration, operand: Operand, declared?: Type): Argument {
  if (field.storage === 'param') {
    const value = operand.kind === 'literal' && declared ? coerce(context, operand, declared) : operand;
    if (value.kind !== 'literal') throw context.error(`the field '${field.name}' needs a param`);
    return value;
  }
  if (operand.kind !== 'type') throw context.error(`the field '${field.name}' needs a type here, not a value`);
  if (declared && !instantiates(context, declared, operand.type)) {
    throw context.error(`the field '${field.name}' must be '${typeName(declared)}', not '${typeName(operand.type)}'`);
  }
  return operand.type;
}

/** The type that a bare name means: the instantiation by defaults, if every generic field has one. */
export function withDefaults(context: Context, type: AggregateType): AggregateType {
  const fields = genericFields(context, type.symbol);
  const isDefaulted = fields.every((field, index) => type.arguments[index] ?? (isCompileTime(field) && field.value));
  return isDefaulted && isGeneric(type) ? instantiate(context, type, [], true) : type;
}

/** The argument for the type or param field of that name; null if there is such a field but it is open. */
export function compileTimeField(context: Context, type: AggregateType, name: string): Operand | null | undefined {
  if (type.arguments.length === 0) return undefined;
  const index = genericFields(context, type.symbol).findLastIndex((it) => it.name === name && isCompileTime(it));
  const argument = type.arguments[index];
  return index < 0 ? undefined : argument ? argumentOperand(argument) : null;
}

function contentsOf(context: Context, type: AggregateType): NonNullable<AggregateType['contents']> {
  if (type.contents) return type.contents;
  const { symbol } = type;
  if (isGeneric(type)) throw context.error(`the type '${typeName(type)}' is generic, so its fields are not known`);
  const parent = parentOf(context, type);
  const inherited = parent && contentsOf(context, parent);
  const scope = new Scope(symbol.scope.module, symbol.members);
  scope.instantiation = context.scope;
  for (const [name, symbols] of inherited?.scope.symbols ?? []) scope.symbols.set(name, symbols);
  const contents = { fields: [...(inherited?.fields ?? [])], scope, complete: false };
  type.contents = contents;
  const generics = genericFields(context, symbol);
  try {
    for (const field of ownFields(symbol)) {
      const at = context.with({ scope, node: field.node, routine: { ...context.routine, mentions: new Map() } });
      const argument = type.arguments[generics.findIndex(({ node }) => node === field.node)];
      if (argument && isCompileTime(field)) {
        scope.bind(field.name, argumentOperand(argument));
        continue;
      }
      if (field.storage === 'ref' || field.storage === 'const ref') throw at.unsupported('a field that is a reference');
      const fieldType = argument && argument.kind !== 'literal' ? argument : declaredFieldType(at, field);
      if (contains(fieldType, type)) throw at.error(`record '${symbol.name}' cannot contain itself`);
      contents.fields.push({ name: field.name, type: fieldType, isConst: field.storage === 'const' });
      scope.bind(field.name, use(newVariable(at, field.name, fieldType)));
    }
  } catch (error) {
    type.contents = undefined;
    throw error;
  }
  contents.complete = true;
  return contents;
}

function contains(outer: Type, inner: AggregateType): boolean {
  if (outer.kind === 'tuple') return outer.components.some((component) => contains(component, inner));
  if (outer.kind !== 'aggregate') return false;
  return outer === inner || (outer.contents?.fields.some((field) => contains(field.type, inner)) ?? false);
}

function declaredFieldType(context: Context, field: FieldDeclaration): Type {
  if (field.type) {
    const { type } = resolveType(context, field.type);
    if (isGeneric(type)) throw context.error(`the field '${field.name}' has the generic type '${typeName(type)}'`);
    return type;
  }
  const value = field.value && resolveExpression(context, field.value);
  if (value?.kind === 'type') throw context.error(`cannot initialize the field '${field.name}' with a type`);
  return value ? context.program.types.values(stored(context, value, true).type) : nothingType;
}

/** The fields that take storage, inherited ones first. */
export function fieldsOf(context: Context, type: AggregateType): readonly Field[] {
  return contentsOf(context, type).fields;
}

/** Whether the type declares or inherits a field of that name. It needs no instantiation. */
export function hasField(context: Context, type: AggregateType, name: string): boolean {
  return ownFields(type.symbol).some((field) => field.name === name) || inheritsField(context, type.symbol, name);
}

/** Each enum constant's integer. The constants before the first that is given one have none. */
export function enumValues(context: Context, { symbol }: Extract<Type, { kind: 'enum' }>) {
  if (!symbol.values) {
    const values: (bigint | undefined)[] = (symbol.values = []);
    for (const constant of symbol.node.constants) {
      const at = context.with({ scope: enumConstants(context.program, symbol), node: constant });
      const given = constant.value && resolveParam(at, constant.value);
      if (given && typeof given.value !== 'bigint') throw at.error("an enum constant's value must be an integer");
      const previous = values.at(-1);
      values.push(given ? BigInt(given.value) : previous === undefined ? undefined : previous + 1n);
    }
  }
  return symbol.values;
}
