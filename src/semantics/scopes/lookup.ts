/** Finds what a name means in a scope, through `use` and `import`. */
import { CompileError } from '../../syntax/diagnostic.js';
import { literal } from '../build.js';
import type { Program } from '../program.js';
import { receiverName } from '../syntax-queries.js';
import type { EnumType } from '../types/types.js';
import { locate } from './declarations.js';
import { findModule, libraryModule, searchPath } from './modules.js';
import {
  Scope,
  type Brought,
  type EnumSymbol,
  type Import,
  type ModuleSymbol,
  type ProcedureSymbol,
  type Symbol,
} from './scope.js';

type Resolved = Exclude<Import['resolved'], 'resolving' | undefined>;

const NOTHING: readonly Symbol[] = [];
const NOTHING_BROUGHT: Brought = { near: NOTHING, used: NOTHING, modules: NOTHING };

export function enumType(program: Program, symbol: EnumSymbol): EnumType {
  return (symbol.type ??= { kind: 'enum', id: program.types.newId(), symbol });
}

export function enumConstants(program: Program, symbol: EnumSymbol): Scope {
  if (!symbol.constants) {
    const scope = (symbol.constants = new Scope(symbol.scope.module, symbol.scope));
    const type = enumType(program, symbol);
    for (const [position, node] of symbol.node.constants.entries()) {
      const meaning = literal(type, BigInt(position));
      scope.symbols.set(node.name, [{ kind: 'value', name: node.name, isPrivate: false, meaning, node, scope }]);
    }
  }
  return symbol.constants;
}

function isWithin(inner: ModuleSymbol | undefined, outer: ModuleSymbol): boolean {
  return inner !== undefined && (inner === outer || isWithin(inner.parent, outer));
}

/** What `target.name` means to code in the module `from`. */
export function exported(
  program: Program,
  target: ModuleSymbol | EnumSymbol,
  name: string,
  from: ModuleSymbol,
  visited?: Set<Symbol>,
): readonly Symbol[] {
  if (target.kind === 'enum') return enumConstants(program, target).symbols.get(name) ?? NOTHING;
  if (visited?.has(target)) return NOTHING;
  const { symbols, imports } = target.scope;
  const own = symbols.get(name)?.filter((one) => !one.isPrivate || isWithin(from, target)) ?? [];
  if (!imports) return own;
  (visited ??= new Set()).add(target);
  for (const one of imports) if (one.isPublic) own.push(...brought(program, target.scope, one, name, visited));
  visited.delete(target);
  return own;
}

/** The symbols that one clause brings in under the name, apart from the name of a used module. */
function brought(program: Program, scope: Scope, one: Import, name: string, visited?: Set<Symbol>): readonly Symbol[] {
  const resolved = resolveImport(program, scope, one);
  if (!resolved) return NOTHING;
  const { target, member } = resolved;
  const { clause, statement } = one;
  const from = (original: string) => exported(program, target, original, scope.module, visited);
  const { limitation } = clause;
  // A clause that limits names lets methods and operators through by the name of their type.
  if (
    /^\W/.test(name) &&
    member !== name &&
    !limitation?.names.some((it) => it.name === name) &&
    (member !== undefined || limitation)
  ) {
    const listed = member === undefined ? (limitation?.names.map((it) => it.name) ?? []) : [member];
    const isExcluding = limitation?.mode === 'except';
    return from(name).filter((one) => {
      if (one.kind !== 'procedure') return false;
      const type = one.aggregate?.name ?? receiverName(one.node);
      return type !== undefined && (one.scope.module.isLibrary || listed.includes(type) !== isExcluding);
    });
  }
  if (member !== undefined) return name === (clause.as ?? member) ? from(member) : NOTHING;
  if (statement.kind === 'import' && !limitation) return name === (clause.as ?? target.name) ? [target] : NOTHING;
  if (one.isPublic && clause.as === name) return [target];
  if (!limitation) return from(name);
  if (limitation.mode === 'except') return limitation.names.some((it) => it.name === name) ? NOTHING : from(name);
  return limitation.names.filter((it) => (it.as ?? it.name) === name).flatMap((it) => from(it.name));
}

/** Gives nothing while the clause itself is being resolved. */
function resolveImport(program: Program, scope: Scope, one: Import): Resolved | undefined {
  if (one.resolved) return one.resolved === 'resolving' ? undefined : one.resolved;
  one.resolved = 'resolving';
  // After an error it stays open for good.
  program.openClauses++;
  one.resolved = resolvePath(program, scope, one);
  program.openClauses--;
  return one.resolved;
}

function resolvePath(program: Program, scope: Scope, one: Import): Resolved {
  const { clause, statement } = one;
  const fail = (message: string) => new CompileError(message, locate(scope, clause));
  const [first, ...rest] = clause.path;
  let target = pathStart(program, scope, first, one, true) ?? pathStart(program, scope, first, one, false);
  if (!target) {
    const folders = searchPath(program).map((folder) => folder || './');
    throw fail(`cannot find a module or enum named '${first}' in ${folders.join(', ')} or the standard library`);
  }
  let member: string | undefined;
  for (const [index, name] of rest.entries()) {
    const found: readonly Symbol[] =
      name === 'this'
        ? [target]
        : name === 'super' && target.kind === 'module' && target.parent
          ? [target.parent]
          : exported(program, target, name, scope.module);
    const [symbol] = found;
    const isLast = index === rest.length - 1 && statement.kind === 'import' && !clause.limitation;
    if (!symbol && isLast && target.kind === 'module' && extendsType(target, name)) return { target, member: name };
    if (!symbol) throw fail(`'${target.name}' has no visible symbol named '${name}'`);
    if (symbol.kind === 'module' || (symbol.kind === 'enum' && !isLast)) target = symbol;
    else if (isLast) member = name;
    else throw fail(`'${name}' is neither a module nor an enum`);
  }
  return { target, member };
}

/** A clause looks first through those before it, and only then through the later ones too. */
function pathStart(program: Program, scope: Scope, name: string, clause: Import, isInOrder: boolean) {
  const how = clause.statement.kind;
  const earlier = isInOrder ? scope.imports?.slice(0, scope.imports.indexOf(clause)) : scope.imports;
  if (name === 'this') return scope.module;
  if (name === 'super') return scope.module.parent;
  for (let current: Scope | undefined = scope; current; current = current.parent) {
    for (const level of levels(program, current, name, current === scope ? earlier : current.imports)) {
      const symbol = level.find((one) => one.kind === 'module' || (one.kind === 'enum' && how === 'use'));
      if (symbol?.kind === 'module' || symbol?.kind === 'enum') return symbol;
    }
  }
  const module = findModule(program, name, scope.module);
  return module ?? automatic(program, name).find((symbol) => symbol.kind === 'enum');
}

/** Reports a clause whose path or listed names mean nothing. */
export function checkImports(program: Program, scope: Scope): void {
  const targets = (scope.imports ?? []).map((one) => resolveImport(program, scope, one)?.target);
  for (const [at, one] of (scope.imports ?? []).entries()) {
    const target = targets[at];
    if (target?.kind === 'module' && !target.isLibrary) scope.module.dependencies.add(target);
    for (const { name } of one.clause.limitation?.names ?? []) {
      if (!target || exported(program, target, name, scope.module).length > 0) continue;
      if (target.kind === 'module' && (target.isLibrary || extendsType(target, name))) continue;
      throw new CompileError(`'${target.name}' has no visible symbol named '${name}'`, locate(scope, one.clause));
    }
  }
}

/** Whether the module declares a method on the type of that name, which a limitation may then list. */
function extendsType(module: ModuleSymbol, name: string): boolean {
  return module.node.statements.some((one) => one.kind === 'procedure' && receiverName(one) === name);
}

/**
 * The meanings of a name in one scope, nearest first: what the scope declares, imports or uses publicly; what it uses
 * privately; and the names of the modules that it uses. A level hides those after it.
 */
export function levels(program: Program, scope: Scope, name: string, imports = scope.imports): (readonly Symbol[])[] {
  const own = scope.symbols.get(name);
  const isModuleName = scope === scope.module.scope && name === scope.module.name;
  if (!scope.imports && !isModuleName) return own ? [own] : [];
  const all =
    imports === scope.imports ? rememberBrought(program, scope, name) : broughtBy(program, scope, imports, name);
  if (all === NOTHING_BROUGHT && !isModuleName) return own ? [own] : [];
  const near = own ? distinct([...own, ...all.near]) : all.near;
  const modules = isModuleName ? distinct([...all.modules, scope.module]) : all.modules;
  return [near, all.used, modules].filter((level) => level.length > 0);
}

function distinct(symbols: readonly Symbol[]): readonly Symbol[] {
  return symbols.length < 2 ? symbols : [...new Set(symbols)];
}

function rememberBrought(program: Program, scope: Scope, name: string): Brought {
  if (program.openClauses > 0) return broughtBy(program, scope, scope.imports, name);
  let all = (scope.brought ??= new Map()).get(name);
  if (!all) scope.brought.set(name, (all = broughtBy(program, scope, scope.imports, name)));
  return all;
}

function broughtBy(program: Program, scope: Scope, imports: readonly Import[] | undefined, name: string): Brought {
  const [near, used, modules]: Symbol[][] = [[], [], []];
  for (const one of imports ?? []) {
    const isUse = one.statement.kind === 'use';
    (isUse && !one.isPublic ? used : near).push(...brought(program, scope, one, name));
    const target =
      isUse && (!one.isPublic || scope.module.isLibrary) ? resolveImport(program, scope, one)?.target : undefined;
    if (target && name === (one.clause.as ?? target.name)) modules.push(target);
  }
  if (near.length + used.length + modules.length === 0) return NOTHING_BROUGHT;
  return { near: distinct(near), used: distinct(used), modules: distinct(modules) };
}

/** What lib/internal and lib/compat declare under the name. */
export function automatic(program: Program, key: string): readonly Symbol[] {
  let symbols = program.automatic.get(key);
  if (!symbols) {
    const index = program.host.libraryIndex.automatic;
    const name = key.length > 1 && key.startsWith('.') ? key.slice(1) : key;
    const found: Symbol[] = [];
    for (const moduleName of Object.hasOwn(index, name) ? index[name] : []) {
      const module = libraryModule(program, moduleName);
      if (module) found.push(...exported(program, module, key, module).filter(({ isPrivate }) => !isPrivate));
    }
    program.automatic.set(key, (symbols = distinct(found)));
  }
  return symbols;
}

export function automaticProcedures(program: Program, key: string): readonly ProcedureSymbol[] {
  let procedures = program.automaticProcedures.get(key);
  if (!procedures) {
    procedures = automatic(program, key).filter((symbol) => symbol.kind === 'procedure');
    program.automaticProcedures.set(key, procedures);
  }
  return procedures;
}

/** The procedures of that name at any level of any of the scopes, each once, nearest first. */
export function proceduresFrom(program: Program, scopes: readonly Scope[], key: string): readonly ProcedureSymbol[] {
  let found: readonly ProcedureSymbol[] = [];
  const add = (symbols: readonly Symbol[]) => {
    const isNew = (symbol: Symbol): symbol is ProcedureSymbol => symbol.kind === 'procedure' && !found.includes(symbol);
    if (symbols.some(isNew)) found = found.concat(symbols.filter(isNew));
  };
  for (let at = 0; at < scopes.length; at++) {
    for (let current: Scope | undefined = scopes[at]; current; current = current.parent) {
      if (current.imports || current.symbols.has(key)) levels(program, current, key).forEach(add);
    }
    if (at > 0) continue;
    if (found.length === 0) found = automaticProcedures(program, key);
    else add(automaticProcedures(program, key));
  }
  return found;
}

/** Every level from the scope outward, then lib/'s. */
export function allLevels(program: Program, scope: Scope, name: string): (readonly Symbol[])[] {
  const found: (readonly Symbol[])[] = [];
  for (let current: Scope | undefined = scope; current; current = current.parent) {
    if (current.imports || current.symbols.has(name)) found.push(...levels(program, current, name));
  }
  const library = automatic(program, name);
  if (library.length > 0) found.push(library);
  return found;
}

/** The scopes of the calls that instantiated the generic procedures around a scope, innermost first. */
export function instantiationScopes(scope: Scope): Scope[] {
  const found: Scope[] = [];
  for (let current: Scope | undefined = scope; current;) {
    if (current.instantiation) found.push((current = current.instantiation));
    else current = current.parent;
  }
  return found;
}
