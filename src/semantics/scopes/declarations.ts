/** Enters the declarations of a block or module in its scope, before any of its statements is resolved. */
import { CompileError } from '../../syntax/diagnostic.js';
import type * as tree from '../../syntax/tree.js';
import { note } from '../context.js';
import type { Program } from '../program.js';
import { defaultProcedures } from './interface-defaults.js';
import { includeModule } from './modules.js';
import { ModuleSymbol, Scope, type AggregateSymbol, type ProcedureSymbol, type Symbol } from './scope.js';

export function patternNames(pattern: tree.Pattern): string[] {
  return typeof pattern === 'string' ? (pattern === '_' ? [] : [pattern]) : pattern.flatMap(patternNames);
}

export function hasPragma(node: { readonly pragmas?: readonly string[] }, pragma: string): boolean {
  return node.pragmas?.includes(pragma) ?? false;
}

export function newProcedure(node: tree.Procedure, scope: Scope, aggregate?: AggregateSymbol): ProcedureSymbol {
  const isPrivate = node.visibility === 'private';
  return {
    kind: 'procedure',
    name: node.name,
    isPrivate,
    node,
    scope,
    aggregate,
    matches: new Map(),
    instances: new Map(),
    openMatches: 0,
    isGeneric: undefined,
  };
}

export function isMethod({ node, aggregate }: ProcedureSymbol): boolean {
  return node.form !== 'operator' && (aggregate !== undefined || node.receiver !== undefined);
}

export function newModule(
  program: Program,
  node: tree.Module,
  origin: { file: string; isLibrary: boolean; parent?: ModuleSymbol; isImplicit?: boolean },
): ModuleSymbol {
  const isPrototype = (origin.isImplicit ?? false) || (node.prototype ?? false);
  const module = new ModuleSymbol(node.name, node, origin.file, origin.isLibrary, origin.parent, isPrototype);
  declareAll(program, module.scope, node.statements);
  return module;
}

export function declareAll(program: Program, scope: Scope, statements: readonly tree.Statement[]): void {
  for (const statement of statements) declareOne(program, scope, statement);
}

function declareOne(program: Program, scope: Scope, statement: tree.Statement): void {
  const { module } = scope;
  const isPrivate = 'visibility' in statement && statement.visibility === 'private';
  switch (statement.kind) {
    case 'variables':
      for (const declarator of statement.declarators) {
        for (const name of patternNames(declarator.pattern)) {
          const symbol: Symbol = { kind: 'value', name, isPrivate, meaning: undefined, declaration: statement, scope };
          addUnique(scope, symbol, declarator);
        }
      }
      return;
    case 'procedure':
      return declareProcedure(program, scope, newProcedure(statement, scope));
    case 'aggregate':
      return addUnique(scope, newAggregate(program, scope, statement), statement);
    case 'enum':
      return addUnique(scope, { kind: 'enum', name: statement.name, isPrivate, node: statement, scope }, statement);
    case 'interface':
      addUnique(scope, { kind: 'interface', name: statement.name, isPrivate, node: statement, scope }, statement);
      for (const node of defaultProcedures(statement)) declareProcedure(program, scope, newProcedure(node, scope));
      return;
    case 'implements':
      return void program.implementations.push({ node: statement, scope });
    case 'module':
      return addUnique(scope, newModule(program, statement, { ...module, parent: module }), statement);
    case 'include':
      return addUnique(scope, includeModule(program, module, statement), statement);
    case 'use':
    case 'import':
      for (const clause of statement.clauses) {
        (scope.imports ??= []).push({ statement, clause, isPublic: statement.visibility === 'public' });
      }
      return;
    case 'try':
      if (statement.body.kind === 'variables') declareOne(program, scope, statement.body);
      return;
    default:
      return;
  }
}

function declareProcedure(program: Program, scope: Scope, procedure: ProcedureSymbol): void {
  const { node } = procedure;
  if (!scope.module.isLibrary) {
    if (node.form === 'operator') program.userOperators.add(node.name);
    if (node.form === 'iter' && node.override) program.overriddenIterators.add(node.name);
  }
  if (node.override) program.overriddenMethods.add(node.name);
  if (isMethod(procedure)) scope.add(`.${node.name}`, procedure);
  else addUnique(scope, procedure, node);
}

function newAggregate(program: Program, scope: Scope, node: tree.Aggregate): AggregateSymbol {
  const members = new Scope(scope.module, scope);
  const symbol: AggregateSymbol = {
    kind: 'aggregate',
    id: program.types.newId(),
    name: node.name,
    isPrivate: node.visibility === 'private',
    node,
    scope,
    members,
    synthesized: new Map(),
    // Set later, and named here so that all these symbols have one hidden class.
    fields: undefined,
    genericFields: undefined,
    open: undefined,
    forwardings: undefined,
    parent: undefined,
  };
  for (const member of node.members) {
    if (member.kind === 'procedure') {
      // An operator has no receiver: it is found wherever its type's declaration is.
      declareProcedure(program, member.form === 'operator' ? scope : members, newProcedure(member, members, symbol));
    } else if (member.kind !== 'variables') {
      declareOne(program, members, member);
    }
  }
  return symbol;
}

function addUnique(scope: Scope, symbol: Symbol, node: tree.Node): void {
  const clash = scope.symbols.get(symbol.name)?.find(({ kind }) => kind !== 'procedure' || symbol.kind !== 'procedure');
  if (clash) {
    const first = clash.kind === 'value' ? (clash.declaration ?? node) : clash.node;
    throw new CompileError(`'${symbol.name}' has multiple definitions`, locate(scope, first), [
      note('it is defined again here', locate(scope, node)),
    ]);
  }
  scope.add(symbol.name, symbol);
}

export function locate(scope: Scope, { line, column }: tree.Node) {
  return { file: scope.module.file, line, column };
}
