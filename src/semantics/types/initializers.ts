/** The first phase of an initializer, in which fields get their values in order and a generic type is settled. */
import { CompileError } from '../../syntax/diagnostic.js';
import type * as tree from '../../syntax/tree.js';
import { evaluate, field, intLiteral, intrinsic, newVariable } from '../build.js';
import type { Context } from '../context.js';
import { resolveActuals } from '../expressions/applications.js';
import { resolveExpression, resolveType } from '../expressions/expressions.js';
import { Scope } from '../scopes/scope.js';
import { resolveBlock } from '../statements/statements.js';
import { isIdentifier, someNode } from '../syntax-queries.js';
import type * as typed from '../typed.js';
import type { FieldDeclaration } from './aggregates.js';
import {
  argumentOperand,
  checkArgument,
  fieldsOf,
  genericFields,
  isCompileTime,
  ownFields,
  parentOf,
} from './aggregates.js';
import { resolveInitializer, type InitializerCall } from './construction.js';
import { asValue } from './conversions.js';
import { typeName } from './names.js';
import { argumentKey, isGeneric, voidType, type AggregateType, type Argument, type Type } from './types.js';
import { defaultValue, firstValue, stored, typeOf } from './values.js';

export interface Initialization {
  /** What the caller asked for, which may be generic. */
  readonly wanted: AggregateType;
  /** `this`. All its uses share this node, whose type is settled with the last generic field. */
  readonly self: typed.VariableUse & { type: Type };
  readonly fields: readonly FieldDeclaration[];
  readonly arguments: (Argument | undefined)[];
  /** Names the fields that have their values. */
  readonly scope: Scope;
  /** The fields that the body has initialized itself, and may go on to assign. */
  assigned?: Set<string>;
  /** The parent class, once its initializer has settled its generic fields. */
  parent?: AggregateType;
  progress: Progress;
}

/** How far the first phase has come. The branches of a conditional start from the same progress. */
export interface Progress {
  readonly hasParent: boolean;
  readonly next: number;
  readonly slot: number;
  readonly isComplete: boolean;
}

function selfType(context: Context, type: AggregateType): Type {
  return type.symbol.node.form === 'class' ? context.program.types.class(type, 'borrowed', false) : type;
}

export function beginInitializer(context: Context, wanted: AggregateType): void {
  const { routine, scope } = context;
  const isClass = wanted.symbol.node.form === 'class';
  const variable = newVariable(context, 'this', selfType(context, wanted), { isAlias: !isClass, isConst: isClass });
  const self = { kind: 'variable', type: variable.type, access: isClass ? 'constRef' : 'ref', variable } as const;
  const fieldScope = new Scope(wanted.symbol.scope.module, wanted.symbol.members);
  fieldScope.owner = routine.instance;
  fieldScope.instantiation = scope.instantiation;
  const progress = { hasParent: !parentOf(context, wanted), next: 0, slot: 0, isComplete: false };
  routine.initialization = {
    wanted,
    self: { ...self },
    fields: ownFields(wanted.symbol),
    arguments: [],
    scope: fieldScope,
    progress,
  };
  routine.instance.formals.push(variable);
  routine.instance.builds = wanted;
  routine.instance.result = { type: voidType, access: 'value' };
  scope.bind('this', routine.initialization.self);
  scope.receiver = routine.initialization.self;
}

/** The initialization that is still in its first phase, if the expression is its `this`. */
export function unfinished(context: Context, receiver?: typed.Operand): Initialization | undefined {
  for (let scope: Scope | undefined = context.scope; scope; scope = scope.parent) {
    const state = scope.owner?.initialization;
    if (state) return !state.progress.isComplete && (!receiver || receiver === state.self) ? state : undefined;
  }
  return undefined;
}

/** A field during the first phase. Nothing if the type has no such field. */
export function earlyField(context: Context, state: Initialization, name: string): typed.Operand | undefined {
  const [symbol] = state.scope.symbols.get(name) ?? [];
  if (symbol?.kind === 'value' && symbol.meaning) return symbol.meaning;
  const generics = genericFields(context, state.wanted.symbol);
  const known = state.wanted.arguments[generics.findIndex((one) => one.name === name && isCompileTime(one))];
  if (known) return argumentOperand(known);
  if (state.fields.some((one) => one.name === name))
    throw context.error(`the field '${name}' is used before it is initialized`);
  return undefined;
}

function adopt(context: Context, state: Initialization, built: AggregateType): void {
  const fields = fieldsOf(context, built);
  built.arguments.forEach((argument, index) => (state.arguments[index] = argument));
  for (const [index, generic] of genericFields(context, built.symbol).entries()) {
    const argument = built.arguments[index];
    if (argument && isCompileTime(generic)) state.scope.bind(generic.name, argumentOperand(argument));
  }
  fields.forEach(({ name, type, isConst }, index) => state.scope.bind(name, field(state.self, index, type, isConst)));
  state.progress = { ...state.progress, hasParent: true, slot: fields.length };
}

function runOnSelf(
  context: Context,
  state: Initialization,
  { instance, actuals, finish }: InitializerCall,
): typed.Statement {
  const location = context.userLocation;
  return evaluate(
    context,
    finish({ kind: 'call', type: voidType, access: 'value', instance, actuals: [state.self, ...actuals], location }),
  );
}

function initializeParent(context: Context, state: Initialization, actuals: readonly tree.Actual[]): typed.Statement[] {
  const parent = parentOf(context, state.wanted);
  if (!parent) return [];
  const call = resolveInitializer(context, parent, resolveActuals(context, actuals));
  adopt(context, state, (state.parent = call.built));
  return parentOf(context, parent) ? [runOnSelf(context, state, call)] : [];
}

/** The fault lies in the initializer, or in the call if the compiler wrote that. */
function omitted(context: Context, type: AggregateType, field: string, isTyped = false): CompileError {
  const { instance } = context.routine;
  let location = instance.location && (isTyped ? instance.location : context.location);
  for (let { caller } = instance; !location && caller; { caller } = caller.instance)
    location = caller.instance.procedure?.isSynthetic ? undefined : caller.location;
  return new CompileError(`the generic field '${field}' of '${type.symbol.name}' is not initialized`, location);
}

function initializeField(context: Context, state: Initialization, given?: typed.Operand): typed.Statement[] {
  const { progress, wanted } = state;
  const declaration = state.fields[progress.next];
  const { name } = declaration;
  const inside = context.with({ scope: state.scope, node: declaration.node });
  const generic = genericFields(context, wanted.symbol).findIndex(({ node }) => node === declaration.node);
  const asked = wanted.arguments[generic];
  const settle = (argument: Argument) => {
    const earlier = state.arguments[generic];
    if (earlier && argumentKey(earlier) !== argumentKey(argument)) {
      throw context.error(`the field '${name}' must get the same type in every branch`);
    }
    const isFixed = asked && (asked.kind === 'literal' || !isGeneric(asked));
    if (isFixed && context.routine.instance.name === 'init=' && argumentKey(asked) !== argumentKey(argument))
      throw context.error(`the field '${name}' must be what the type '${typeName(wanted)}' says`);
    state.arguments[generic] = argument;
  };
  const written = () => declaration.value && resolveExpression(inside, declaration.value);
  const declared = declaration.type && resolveType(inside, declaration.type);
  if (isCompileTime(declaration)) {
    const operand =
      given ?? (asked && argumentOperand(asked)) ?? written() ?? (declared && defaultValue(inside, declared));
    if (!operand) throw omitted(context, wanted, name);
    const argument = checkArgument(context, declaration, operand, declared?.type);
    settle(argument);
    state.scope.bind(name, operand.kind === 'type' ? operand : argumentOperand(argument));
    state.progress = { ...progress, next: progress.next + 1 };
    return [];
  }
  const askedType =
    asked && asked.kind !== 'literal' && !isGeneric(asked) ? { kind: 'type' as const, type: asked } : undefined;
  const source = given ?? written();
  // A field that has only a default takes its type from that.
  const inferred = () =>
    given && generic < 0 ? typeOf(inside, stored(inside, asValue(inside, written() ?? given), true)) : undefined;
  const type = declared && !isGeneric(declared.type) ? declared : (askedType ?? declared ?? inferred());
  if (!source && type && isGeneric(type.type)) throw omitted(context, wanted, name, true);
  const at = given ? context : inside;
  const value = firstValue(at, type, source && asValue(at, source));
  if (!value) throw omitted(context, wanted, name);
  if (generic >= 0) settle(value.type);
  const target = field(state.self, progress.slot, value.type);
  state.scope.bind(name, field(state.self, progress.slot, value.type, declaration.storage === 'const'));
  state.progress = { ...progress, next: progress.next + 1, slot: progress.slot + 1 };
  return [{ kind: 'initialize', target, value, location: context.userLocation }];
}

/** Gives the parent and the fields before number `next` their defaults, if they have no values yet. */
export function advance(context: Context, state: Initialization, next: number): typed.Statement[] {
  const statements = state.progress.hasParent ? [] : initializeParent(context, state, []);
  while (state.progress.next < next) statements.push(...initializeField(context, state));
  return statements;
}

function finish(context: Context, state: Initialization, built: AggregateType): void {
  const { instance } = context.routine;
  if (instance.builds !== state.wanted && instance.builds !== built) {
    throw context.error(`the branches of this initializer make different types, one of them '${typeName(built)}'`);
  }
  instance.builds = built;
  state.self.type = state.self.variable.type = selfType(context, built);
  state.progress = { ...state.progress, next: state.fields.length, isComplete: true };
}

/** `init this`: ends the first phase. */
export function completeInitialization(context: Context, state: Initialization): typed.Statement[] {
  const statements = advance(context, state, state.fields.length);
  const all = genericFields(context, state.wanted.symbol).map((_, index) => state.arguments[index]);
  const built = context.program.types.aggregate(state.wanted.symbol, all);
  finish(context, state, built);
  const isObject = built.symbol.node.form === 'class' && !built.symbol.scope.module.isLibrary;
  return isObject
    ? [...statements, evaluate(context, intrinsic(context, 'become', voidType, [state.self], { subject: built }))]
    : statements;
}

/** The name of the field that an assignment's target is, unless a local name hides it. */
function targetField(context: Context, state: Initialization, target: tree.Expression): number {
  if (target.kind === 'member' && isIdentifier(target.receiver, 'this'))
    return state.fields.findIndex(({ name }) => name === target.name);
  if (target.kind !== 'identifier') return -1;
  for (let scope: Scope | undefined = context.scope; scope; scope = scope.receiver ? undefined : scope.parent) {
    if (scope.symbols.has(target.name)) return -1;
  }
  return state.fields.findIndex(({ name }) => name === target.name);
}

/** The receiver of `super.init(…)`, `this.init(…)`, `init(…)` or `this.complete()`, and the method. */
export function specialCall(expression: tree.Expression): string | undefined {
  if (expression.kind !== 'call') return undefined;
  const { callee } = expression;
  if (isIdentifier(callee, 'init') || isIdentifier(callee, 'complete'))
    return callee.kind === 'identifier' ? `this.${callee.name}` : undefined;
  return callee.kind === 'member' && callee.receiver.kind === 'identifier'
    ? `${callee.receiver.name}.${callee.name}`
    : undefined;
}

/** Resolves a statement that belongs to the first phase, or gives nothing if it is an ordinary one. */
export function resolveInitialization(context: Context, statement: tree.Statement): typed.Statement[] | undefined {
  const state = context.routine.initialization;
  if (!state || state.progress.isComplete) return undefined;
  if (statement.kind === 'initThis') return completeInitialization(context, state);
  if (statement.kind === 'assignment' && statement.operator === '=') {
    const index = targetField(context, state, statement.target);
    if (index < 0) return undefined;
    const { name } = state.fields[index];
    if (index < state.progress.next) {
      if (state.assigned?.has(name)) return undefined;
      throw context.error(`the field '${name}' is initialized out of order`);
    }
    for (let one = context.enclosing; one; one = one.outer) {
      if (one.kind !== 'task' || !one.isInline)
        throw context.error(`the field '${name}' cannot be initialized in a loop, a task or a try`);
    }
    const statements = advance(context, state, index);
    (state.assigned ??= new Set()).add(name);
    statements.push(...initializeField(context, state, resolveExpression(context, statement.value)));
    if (state.wanted.symbol.node.form !== 'union' || context.routine.instance.procedure?.isSynthetic) return statements;
    statements.push(...advance(context, state, state.fields.length - 1));
    return [...statements, ...initializeField(context, state, intLiteral(index + 1))];
  }
  if (statement.kind !== 'expression' || statement.expression.kind !== 'call') return undefined;
  const { actuals } = statement.expression;
  switch (specialCall(statement.expression)) {
    case 'this.complete':
      return completeInitialization(context, state);
    case 'super.init':
      if (state.progress.hasParent)
        throw context.error("'super.init' must come once, before any field, and only in a class");
      return initializeParent(context, state, actuals);
    case 'this.init': {
      if (state.progress.next > 0) throw context.error("no field may be initialized before 'this.init'");
      const call = resolveInitializer(context, state.wanted, resolveActuals(context, actuals));
      finish(context, state, call.built);
      return [runOnSelf(context, state, call)];
    }
    default:
      return undefined;
  }
}

/** Resolves the branches of a conditional from the same progress, and brings both to the farther end. */
export function inBranches(context: Context, branches: readonly (() => typed.Statement[])[]): typed.Statement[][] {
  const state = context.routine.initialization;
  if (!state || state.progress.isComplete) return branches.map((resolve) => resolve());
  const start = state.progress;
  const ends = branches.map((resolve) => {
    state.progress = start;
    return { statements: resolve(), progress: state.progress };
  });
  const next = Math.max(...ends.map(({ progress }) => progress.next));
  const isComplete = ends.some(({ progress }) => progress.isComplete);
  const hasParent = ends.some(({ progress }) => progress.hasParent);
  return ends.map(({ statements, progress }) => {
    state.progress = progress;
    if (progress.isComplete || !hasParent) return statements;
    return [...statements, ...(isComplete ? completeInitialization(context, state) : advance(context, state, next))];
  });
}

export function resolveInitializerBody(context: Context, statements: readonly tree.Statement[]): typed.Statement[] {
  const state = context.routine.initialization;
  if (!state) return resolveBlock(context, statements);
  context.routine.instance.initialization = state;
  const calls = (name: string) => someNode(statements, (node) => node.kind === 'call' && specialCall(node) === name);
  const first = calls('super.init') || calls('this.init') ? [] : advance(context, state, 0);
  const last = () => (state.progress.isComplete ? [] : completeInitialization(context, state));
  return [...first, ...resolveBlock(context, statements, last)];
}
