/** `new`, and the initializers that the compiler writes for a type that has none. */
import type * as tree from '../../syntax/tree.js';
import { intrinsic, typeValue, view } from '../build.js';
import { choose, unresolved, type Actual, type Site } from '../calls/calls.js';
import { instantiate } from '../calls/instances.js';
import { siteOperands } from '../calls/matching.js';
import { findMethods } from '../calls/methods.js';
import { noteCall, passActuals, withSurroundings } from '../calls/passing.js';
import { isPromotable, itemOf, promote } from '../calls/promotion.js';
import type { Context } from '../context.js';
import { newProcedure } from '../scopes/declarations.js';
import type { ProcedureSymbol } from '../scopes/scope.js';
import { identifier, member, someNode } from '../syntax-queries.js';
import type * as typed from '../typed.js';
import type { FieldDeclaration } from './aggregates.js';
import {
  ancestry,
  argumentOperand,
  fieldsOf,
  genericFields,
  isCompileTime,
  ownFields,
  parentOf,
  uninstantiated,
} from './aggregates.js';
import { typeCoerces } from './conversions.js';
import { instantiates } from './generics.js';
import { aType, typeName } from './names.js';
import { isGeneric, isManaged, type AggregateType, type ClassType, type Type } from './types.js';

/** Methods that a class does not inherit, such as `init` and `deinit`. */
export function ownMethods(context: Context, type: AggregateType, name: string): ProcedureSymbol[] {
  const parent = parentOf(context, type);
  const inherited = parent ? findMethods(context, parent, name) : [];
  return findMethods(context, type, name).filter((method) => !inherited.includes(method));
}

function synthesize(
  type: AggregateType,
  name: string,
  formals: tree.Formal[],
  statements: tree.Statement[],
): ProcedureSymbol {
  const { symbol } = type;
  const key = `${name} ${formals.map(({ pattern, intent }) => `${intent} ${String(pattern)}`).join()}`;
  let procedure = symbol.synthesized.get(key);
  if (!procedure) {
    const { line, column } = symbol.node;
    const body: tree.Block = { kind: 'block', statements, line, column };
    const node: tree.Procedure = { kind: 'procedure', form: 'proc', name, inline: true, formals, body, line, column };
    procedure = { ...newProcedure(node, symbol.members, symbol), isSynthetic: true };
    symbol.synthesized.set(key, procedure);
  }
  return procedure;
}

function fieldAssignment({ name, node }: FieldDeclaration, value: tree.Expression): tree.Statement {
  return {
    kind: 'assignment',
    operator: '=',
    target: member(identifier('this', node), name),
    value,
    line: node.line,
    column: node.column,
  };
}

/** The fields that the default initializer takes: those of the parents that also have one, then the type's own. */
function defaultFields(context: Context, type: AggregateType): FieldDeclaration[] {
  const parent = parentOf(context, type);
  const inherited = parent && ownMethods(context, parent, 'init').length === 0 ? defaultFields(context, parent) : [];
  return [...inherited, ...ownFields(type.symbol)];
}

/** Whether a field's type is a borrow, by itself or through a type field. Its actual then keeps its object. */
function isBorrowed(type: tree.Expression | undefined, actuals: readonly Actual[]): boolean {
  if (type?.kind === 'unary') return isBorrowed(type.operand, actuals);
  if (type?.kind === 'typePrefix') return type.prefix === 'borrowed';
  const given = type?.kind === 'identifier' ? actuals.find(({ name }) => name === type.name)?.operand.type : undefined;
  return given?.kind === 'class' && given.management === 'borrowed';
}

/** Which of the actuals of a default initializer are sequences of what their fields hold. */
function promotedActuals(context: Context, type: AggregateType, actuals: readonly Actual[]): boolean[] {
  if (!actuals.some(({ operand }) => isPromotable(operand.type)) || genericFields(context, type.symbol).length > 0)
    return [];
  const fields = fieldsOf(context, type);
  const names = defaultFields(context, type).map(({ name }) => name);
  const free = names.filter((name) => !actuals.some((actual) => actual.name === name));
  return actuals.map(({ name = free.shift(), operand }) => {
    const wanted = fields.find((field) => field.name === name)?.type;
    if (!wanted || operand.kind === 'type' || isPromotable(wanted) || !isPromotable(operand.type)) return false;
    return typeCoerces(context, itemOf(context, operand).type, wanted);
  });
}

/** The default initializer, written for just the fields that the call gives, and the call with its actuals named. */
function defaultInitializer(context: Context, type: AggregateType, site: Site): [ProcedureSymbol, Site] {
  const fields = defaultFields(context, type);
  const free = fields.filter(({ name }) => !site.actuals.some((actual) => actual.name === name));
  const actuals = site.actuals.map(({ name = free.shift()?.name, operand }) => {
    if (name === undefined) throw context.error(`too many actuals for the initializer of '${typeName(type)}'`);
    if (!fields.some((field) => field.name === name))
      throw context.error(`'${typeName(type)}' has no field '${name}' to initialize`);
    return { name, operand };
  });
  const given = fields.filter(({ name }) => actuals.some((actual) => actual.name === name));
  const formals = given.map(({ name, node, storage, type: written }): tree.Formal => {
    const operand = actuals.find((actual) => actual.name === name)?.operand;
    const isPassedOn =
      written?.kind === 'loopExpression' ||
      (operand && isManaged(operand.type) && isBorrowed(written, actuals)) ||
      (operand?.kind === 'composite' && operand.type.kind === 'tuple' && !!written);
    const isSmallParam =
      operand?.kind === 'literal' && typeof operand.value !== 'string' && operand.type.kind !== 'nil';
    const intent =
      storage === 'type' || storage === 'param' ? storage : isSmallParam ? 'param' : isPassedOn ? undefined : 'in';
    return { pattern: name, intent, line: node.line, column: node.column };
  });
  const own = ownFields(type.symbol).map(({ node }) => node);
  const { node } = type.symbol;
  const forParent = given
    .filter((field) => !own.includes(field.node))
    .map(({ name }) => ({ name, value: identifier(name, node) }));
  const superInit: tree.Call = {
    kind: 'call',
    callee: member(identifier('super', node), 'init'),
    actuals: forParent,
    line: node.line,
    column: node.column,
  };
  const statements = given
    .filter((field) => own.includes(field.node))
    .map((field) => fieldAssignment(field, identifier(field.name, field.node)));
  if (forParent.length > 0)
    statements.unshift({ kind: 'expression', expression: superInit, line: node.line, column: node.column });
  return [synthesize(type, 'init', formals, statements), { ...site, actuals }];
}

function defaultCopyInitializer(type: AggregateType): ProcedureSymbol {
  const { node } = type.symbol;
  const other = identifier('other', node);
  const statements = ownFields(type.symbol).map((field) => fieldAssignment(field, member(other, field.name)));
  const formal: tree.Formal = { pattern: 'other', pragmas: ['keeps access'], line: node.line, column: node.column };
  return synthesize(type, 'init=', [formal], statements);
}

export interface InitializerCall {
  readonly instance: typed.Instance;
  readonly built: AggregateType;
  readonly actuals: typed.Expression[];
  readonly finish: (call: typed.Expression) => typed.Expression;
}

function callInitializer(context: Context, site: Site, candidates: ProcedureSymbol[]): InitializerCall {
  const [match] = choose(context, site, [candidates]);
  if (!match) throw unresolved(context, site, [candidates]);
  const instance = instantiate(context, match, site);
  const built = instance.builds;
  if (!built || isGeneric(built))
    throw context.error(`the initializer of '${built?.symbol.name}' needs its own result`);
  const around = { before: [], after: [] };
  const actuals = passActuals(context, match, instance, site, around);
  noteCall(context, instance);
  return { instance, built, actuals, finish: (call) => withSurroundings(context, call, around) };
}

/** Resolves `init`. The type's arguments, if it has any, are passed by name. */
export function resolveInitializer(context: Context, type: AggregateType, given: readonly Actual[]): InitializerCall {
  const bare = uninstantiated(context, type.symbol);
  const named = genericFields(context, type.symbol).flatMap((field, index) => {
    const argument = type.arguments[index];
    const isPassed = argument && isCompileTime(field) && !given.some(({ name }) => name === field.name);
    return isPassed
      ? [{ name: field.name, operand: argumentOperand(argument), isInherited: !!bare.arguments[index] }]
      : [];
  });
  const declared = ownMethods(context, type, 'init');
  const actuals = [...named.filter(({ isInherited }) => !isInherited || declared.length === 0), ...given];
  const site: Site = { name: 'init', receiver: typeValue(type), actuals };
  if (declared.length > 0) {
    // An initializer may also settle the generic fields itself.
    const takesArguments = named.length === 0 || choose(context, site, [declared]).length > 0;
    return callInitializer(context, takesArguments ? site : { ...site, actuals: given }, declared);
  }
  const [procedure, complete] = defaultInitializer(context, type, site);
  return callInitializer(context, complete, [procedure]);
}

/** Resolves a method that takes no actuals and that the compiler calls, such as `postinit`. */
export function implicitMethod(context: Context, type: AggregateType, name: string): typed.Instance | undefined {
  const candidates = ownMethods(context, type, name);
  const receiverType = type.symbol.node.form === 'class' ? context.program.types.class(type, 'borrowed', false) : type;
  const site: Site = { name, receiver: intrinsic(context, 'zero', receiverType, [], { access: 'ref' }), actuals: [] };
  const [match] = [...choose(context, site, [candidates]), ...choose(context, { ...site, bare: true }, [candidates])];
  return match && instantiate(context, match, site);
}

function construction(context: Context, call: InitializerCall, type: Type): typed.Expression {
  const { instance, actuals, built } = call;
  const declared = ancestry(context, built).flatMap((one) => implicitMethod(context, one, 'postinit') ?? []);
  const callsParent = ({ procedure }: typed.Instance) =>
    someNode(procedure?.node.body, (node) => node.kind === 'member' && node.name === 'postinit');
  const postinits = declared.filter((_, at) => at === 0 || !declared.slice(0, at).some(callsParent)).reverse();
  for (const postinit of postinits) noteCall(context, postinit);
  return call.finish({
    kind: 'construct',
    type,
    access: 'value',
    instance,
    actuals,
    postinits,
    location: context.userLocation,
  });
}

/** The distributions of lib/ were classes in Chapel 1.x, so `new` takes a management for them, to no effect. */
function wasClass(context: Context, type: AggregateType): boolean {
  return type.symbol.scope.module.isLibrary && ownMethods(context, type, 'targetLocales').length > 0;
}

/** A management may be put only before a class type that has none. */
export function checkUnmanaged(context: Context, type: ClassType, management: tree.Management): void {
  if (type.management && !context.inLibrary)
    throw context.error(`'${typeName(type)}' has a management already: cast it to '${management}' to change that`);
}

export function construct(
  context: Context,
  named: Type,
  actuals: readonly Actual[],
  management?: tree.Management,
): typed.Expression {
  const { types } = context.program;
  const type = named.kind === 'class' ? named.object : named;
  if (type?.kind !== 'aggregate') throw context.error(`'new' needs a record or a class, not '${typeName(named)}'`);
  if (management && named.kind !== 'class' && !wasClass(context, type))
    throw context.error(`'${management}' applies only to classes`);
  if (management && named.kind === 'class') checkUnmanaged(context, named, management);
  const site: Site = { name: 'init', receiver: typeValue(type), actuals, promotes: true };
  const declared = ownMethods(context, type, 'init');
  const [best] = choose(context, site, [declared]);
  const promoted =
    declared.length > 0
      ? (best?.mappings.map((it) => it.isPromoted) ?? [])
      : [false, ...promotedActuals(context, type, actuals)];
  if (promoted.includes(true)) {
    return promote(context, siteOperands(site), promoted, (inner, [, ...operands]) =>
      construct(
        inner,
        named,
        actuals.map(({ name }, at) => ({ name, operand: operands[at] })),
        management,
      ),
    );
  }
  const call = resolveInitializer(context, type, actuals);
  if (!instantiates(context, type, call.built)) {
    throw context.error(`the initializer makes ${aType(call.built)}, not ${aType(type)}`);
  }
  if (named.kind !== 'class') return construction(context, call, call.built);
  const wanted = management ?? named.management ?? 'owned';
  const object = construction(context, call, types.class(call.built, wanted === 'borrowed' ? 'owned' : wanted, false));
  const result = types.class(call.built, wanted, named.nilable ?? false);
  return wanted === 'borrowed' ? intrinsic(context, 'borrow', result, [object]) : view(object, result);
}

export function constructDefault(context: Context, type: AggregateType): typed.Expression {
  return construct(context, type, []);
}

/** `init=`: a record from another of its type, or from a value of any type that it accepts. */
export function constructCopy(context: Context, type: AggregateType, source: typed.Expression): typed.Expression {
  const site: Site = { name: 'init=', receiver: typeValue(type), actuals: [{ operand: source }] };
  const declared = ownMethods(context, type, 'init=');
  const isDeclared = choose(context, site, [declared]).length > 0;
  if (!isDeclared && source.type !== type) {
    throw context.error(`cannot initialize ${aType(type)} from a value of type '${typeName(source.type)}'`);
  }
  const call = callInitializer(context, site, isDeclared ? declared : [defaultCopyInitializer(type)]);
  return construction(context, call, call.built);
}
