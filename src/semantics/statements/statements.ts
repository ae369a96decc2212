/** Blocks, and the statements that choose or jump. */
import { located } from '../../abi/faults.js';
import { CompileError } from '../../syntax/diagnostic.js';
import type * as tree from '../../syntax/tree.js';
import {
  boolLiteral,
  conditional,
  declare,
  evaluate,
  hold,
  intLiteral,
  intrinsic,
  newVariable,
  use,
} from '../build.js';
import { callLibrary } from '../calls/calls.js';
import { checkClaims, checkDeclarations } from '../checks/declarations.js';
import type { Context } from '../context.js';
import { not } from '../expressions/arithmetic.js';
import { resolveCondition, resolveExpression, resolveValue } from '../expressions/expressions.js';
import { binary } from '../expressions/operators.js';
import { declareAll } from '../scopes/declarations.js';
import { checkImports } from '../scopes/lookup.js';
import { alwaysLeaves } from '../syntax-queries.js';
import type * as typed from '../typed.js';
import { asCondition, asValue } from '../types/conversions.js';
import { inBranches, resolveInitialization } from '../types/initializers.js';
import { aType } from '../types/names.js';
import { intType, isLibraryRecord, voidType } from '../types/types.js';
import { stored } from '../types/values.js';
import { resolveAssignment } from './assignment.js';
import { opaque, settle } from './elision.js';
import { resolveManage, resolveThrow, resolveTry } from './errors.js';
import { LaterMentions, type Following } from './later-mentions.js';
import { resolveLoop } from './loops.js';
import { resolveModuleVariables } from './modules.js';
import { resolveLocal, resolveOn } from './placement.js';
import { resolveResult } from './results.js';
import { resolveBegin, resolveExclusive, resolveSync } from './synchronization.js';
import { resolveCobegin } from './tasks.js';
import { resolveVariables } from './variables.js';

/** Whether control never reaches the end of the statements. What follows a param's `return` is not even resolved. */
export function leaves(statements: readonly typed.Statement[]): boolean {
  const last = statements.at(-1);
  if (last?.kind === 'block') return leaves(last.body);
  return last?.kind === 'return' || last?.kind === 'throw' || last?.kind === 'break' || last?.kind === 'continue';
}

/** The statements, in the scope that already declares their names. */
export function resolveSequence(context: Context, statements: readonly tree.Statement[]): typed.Statement[] {
  const body: typed.Statement[] = [];
  const mentions = new LaterMentions(statements);
  for (const statement of statements) {
    const at = context.with({ node: statement, path: { kind: 'statement', outer: context.path } });
    try {
      if (!context.routine.isProbe || !context.routine.instance.result)
        body.push(...resolveStatement(at, statement, mentions.after(statement)));
    } catch (error) {
      if (!(error instanceof CompileError)) throw located(error, at.userLocation);
      if (!context.routine.isProbe) throw error;
    }
    if (leaves(body)) break;
    if (!context.scope.initialized) continue;
    for (const variable of context.scope.initialized) body.push({ kind: 'initialized', variable });
    context.scope.initialized = undefined;
  }
  return body;
}

/** `last` adds statements at the end, within the block's scope. */
export function resolveBlock(
  outer: Context,
  statements: readonly tree.Statement[],
  last?: (context: Context) => typed.Statement[],
): typed.Statement[] {
  const context = outer.inNewScope();
  const { program, scope, routine } = context;
  scope.owner = routine.instance;
  declareAll(program, scope, statements);
  if (!context.inLibrary) {
    checkImports(program, scope);
    checkDeclarations(context, statements);
  }
  const body = resolveSequence(context, statements);
  if (!context.inLibrary) checkClaims(context, statements);
  if (last) body.push(...last(opaque(context)));
  for (const [symbol] of scope.symbols.values()) {
    if (symbol.kind === 'value' && symbol.meaning?.kind === 'variable') settle(context, symbol.meaning.variable);
  }
  return body;
}

export function block(body: readonly typed.Statement[]): typed.Statement {
  return { kind: 'block', body };
}

function resolveStatement(context: Context, node: tree.Statement, following: Following): typed.Statement[] {
  const initialization = resolveInitialization(context, node);
  if (initialization) return initialization;
  switch (node.kind) {
    case 'variables': {
      const { module } = context.scope;
      return context.scope === module.scope
        ? resolveModuleVariables(context, module, node)
        : resolveVariables(context, node, following);
    }
    case 'procedure':
    case 'aggregate':
    case 'enum':
    case 'module':
    case 'include':
    case 'use':
    case 'import':
    case 'interface':
    case 'implements':
      return [];
    case 'require':
    case 'externBlock':
      throw context.unsupported('code that is written outside Chapel');
    case 'forwarding':
      throw context.error("'forwarding' is allowed only in a record or a class");
    case 'initThis':
      throw context.error("'init this' is allowed only once, in an initializer");
    case 'block':
      return [block(resolveBlock(context, node.statements))];
    case 'expression':
      return [resolveEvaluation(context, node.expression)];
    case 'assignment':
      return resolveAssignment(context, node);
    case 'if':
      return [resolveIf(context, node)];
    case 'select':
      return [resolveSelect(context, node)];
    case 'while':
    case 'doWhile':
      return [resolveWhile(context, node, { name: undefined })];
    case 'loop':
      return [resolveLoop(context, node, { name: undefined })];
    case 'label': {
      const { statement, label: name } = node;
      if (statement.kind === 'loop') return [resolveLoop(context, statement, { name })];
      if (statement.kind === 'while' || statement.kind === 'doWhile')
        return [resolveWhile(context, statement, { name })];
      throw context.error('only a loop can have a label');
    }
    case 'break':
    case 'continue':
      return [{ kind: node.kind, label: jumpTarget(context, node) }];
    case 'return':
    case 'yield':
      return [resolveResult(context, node)];
    case 'throw':
      return [resolveThrow(context, node)];
    case 'try':
      if (node.body.kind !== 'variables') return [resolveTry(context, node)];
      return resolveStatement(
        node.halts ? context.with({ enclosing: { kind: 'try', catchesAll: true, outer: context.enclosing } }) : context,
        node.body,
        following,
      ).map((one) =>
        node.halts && one.kind === 'declare' && one.value
          ? { ...one, value: { kind: 'halting', type: one.value.type, access: one.value.access, operand: one.value } }
          : one,
      );
    case 'delete':
      return node.operands.map((operand) => resolveDelete(context, resolveValue(context, operand)));
    case 'defer': {
      const inner = opaque(context).with({ enclosing: { kind: 'defer', outer: context.enclosing } });
      return [{ kind: 'defer', body: resolveBlock(inner, node.body.statements) }];
    }
    case 'on':
      return [resolveOn(context, node)];
    case 'local':
      return [resolveLocal(context, node)];
    case 'cobegin':
      return [resolveCobegin(context, node)];
    case 'manage':
      return [resolveManage(context, node)];
    case 'begin':
      return [resolveBegin(context, node)];
    case 'sync':
      return [resolveSync(context, node)];
    case 'serial':
    case 'atomic':
      return [resolveExclusive(context, node)];
  }
}

/** An iterator or a promoted expression that stands alone is run for its effects. */
function resolveEvaluation(context: Context, node: tree.Expression): typed.Statement {
  const operand = resolveExpression(context, node);
  const isLazy =
    operand.kind !== 'type' && (operand.type.kind === 'iterator' || isLibraryRecord(operand.type, '_mapped'));
  return evaluate(context, isLazy ? callLibrary(context, 'chpl_runAll', [operand]) : operand);
}

function resolveDelete(context: Context, value: typed.Expression): typed.Statement {
  const { type } = value;
  if (isLibraryRecord(type, '_array')) return evaluate(context, callLibrary(context, 'chpl_deleteAll', [value]));
  if (type.kind !== 'class' || type.management !== 'unmanaged') {
    throw context.error(`only an unmanaged class can be deleted, not ${aType(type)}`);
  }
  return evaluate(context, intrinsic(context, 'destroy', voidType, [value]));
}

/** A condition, and the statements before it. `var x = e` names the object of `e` in the context's scope. */
function resolveTest(context: Context, node: tree.Expression): { before: typed.Statement[]; truth: typed.Expression } {
  if (node.kind !== 'declared') return { before: [], truth: resolveCondition(context, node) };
  const before: typed.Statement[] = [];
  const value = hold(context, resolveValue(context, node.value), before);
  if (value.type.kind !== 'class') throw context.error('a variable that a condition declares must be of a class type');
  const { object, management } = value.type;
  const type = context.program.types.class(object, management === 'unmanaged' ? management : 'borrowed', false);
  const variable = newVariable(context, node.name, type, { isConst: node.storage === 'const', isNamed: true });
  before.push(declare(context, variable, intrinsic(context, 'borrow', type, [value])));
  context.scope.bind(node.name, use(variable));
  return { before, truth: asCondition(context, use(variable)) };
}

type Branch = { readonly resolve: (context: Context) => typed.Statement[]; readonly leaves: boolean };

function branch(body: tree.Block | undefined): Branch {
  const statements = body?.statements ?? [];
  return { resolve: (context) => resolveBlock(context, statements), leaves: alwaysLeaves(statements) };
}

export function requireRunTime(context: Context, what: string): void {
  const { node, instance } = context.routine;
  if (node?.returnIntent === 'param' && !context.inLibrary)
    throw context.error(
      `'${instance.name}' returns a param, so it cannot have ${what} that is decided when the program runs`,
    );
}

function choice(context: Context, condition: typed.Expression, branches: readonly [Branch, Branch]): typed.Statement {
  if (condition.kind === 'literal') return block(branches[condition.value ? 0 : 1].resolve(context));
  requireRunTime(context, 'a condition');
  const [whenTrue, whenFalse] = inBranches(
    context,
    branches.map(({ resolve }, at) => () => {
      const path = {
        kind: 'branch',
        choice: branches,
        leaves: branches[at].leaves,
        otherLeaves: branches[1 - at].leaves,
        outer: context.path,
      } as const;
      return resolve(context.with({ path }));
    }),
  );
  return { kind: 'if', condition, whenTrue, whenFalse, location: context.userLocation };
}

function resolveIf(outer: Context, node: tree.If): typed.Statement {
  const context = node.condition.kind === 'declared' ? outer.inNewScope() : outer;
  const { before, truth } = resolveTest(context, node.condition);
  return block([...before, choice(context, truth, [branch(node.whenTrue), branch(node.whenFalse)])]);
}

function resolveSelect(context: Context, node: tree.Select): typed.Statement {
  const before: typed.Statement[] = [];
  const given = resolveExpression(context, node.subject);
  const subject = given.kind === 'type' ? given : hold(context, given, before);
  const cases = node.cases.filter(({ values }) => values);
  const otherwise = node.cases.filter(({ values }) => !values);
  if (otherwise.length > 1) throw context.at(otherwise[1]).error("a 'select' can have only one 'otherwise'");
  const from = (index: number): Branch => {
    if (index === cases.length) return branch(otherwise[0]?.body);
    const resolve = (outer: Context) => {
      const inner = outer.at(cases[index]);
      let truth: typed.Expression = boolLiteral(false);
      for (const value of cases[index].values ?? []) {
        if (truth.kind === 'literal' && truth.value) break;
        const equal = stored(
          inner,
          asCondition(inner, asValue(inner, binary(inner, '==', subject, resolveExpression(inner, value)))),
        );
        truth = truth.kind === 'literal' ? equal : conditional(truth, boolLiteral(true), equal);
      }
      return [choice(inner, truth, [branch(cases[index].body), from(index + 1)])];
    };
    return { resolve, leaves: false };
  };
  return block([...before, ...from(0).resolve(context)]);
}

export function inLoop(context: Context, label: typed.LoopLabel): Context {
  return opaque(context).with({ enclosing: { kind: 'loop', label, outer: context.enclosing } });
}

/** A loop that may be waiting for another task lets it run now and then. */
function resolveWhile(context: Context, node: tree.While, label: typed.LoopLabel): typed.Statement {
  requireRunTime(context, 'a loop');
  const { observations } = context.routine;
  const loop = conditionalLoop(context, node, label);
  if (context.routine.observations === observations) return loop;
  const count = newVariable(context, 'temporary', intType);
  const poll = evaluate(context, callLibrary(context, 'chpl_poll', [use(count)]));
  return block([declare(context, count, intLiteral(0)), { ...loop, after: [...loop.after, poll] }]);
}

function conditionalLoop(outer: Context, node: tree.While, label: typed.LoopLabel): typed.Statement & { kind: 'loop' } {
  const context = inLoop(outer, label).inNewScope();
  const test = (at: Context): typed.Statement[] => {
    const { before, truth } = resolveTest(at, node.condition);
    const location = at.at(node.condition).userLocation;
    return [
      ...before,
      { kind: 'if', condition: not(at, truth), whenTrue: [{ kind: 'break', label }], whenFalse: [], location },
    ];
  };
  const location = outer.userLocation;
  if (node.kind === 'while') {
    const body = [...test(context), ...resolveBlock(context, node.body.statements)];
    return { kind: 'loop', label, body, after: [], location };
  }
  let after: typed.Statement[] = [];
  const body = resolveBlock(context, node.body.statements, (inside) => ((after = test(inside)), []));
  return { kind: 'loop', label, body, after, location };
}

function jumpTarget(context: Context, { kind, label }: tree.Jump): typed.LoopLabel {
  for (let one = context.enclosing; one; one = one.outer) {
    if (one.kind === 'defer') throw context.error(`'${kind}' cannot leave a 'defer'`);
    if (one.kind === 'task') throw context.error(`'${kind}' cannot leave ${one.construct}`);
    if (one.kind !== 'loop' || (label !== undefined && one.label.name !== label)) continue;
    if (one.construct && kind === 'break') throw context.error(`'break' cannot leave ${one.construct}`);
    return one.label;
  }
  throw context.error(
    label === undefined ? `'${kind}' is allowed only in a loop` : `no enclosing loop has the label '${label}'`,
  );
}
