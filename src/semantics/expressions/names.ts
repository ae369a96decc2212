/** What an identifier means. */
import { CompileError } from '../../syntax/diagnostic.js';
import { oldWordNotes } from '../../syntax/old-words.js';
import type * as tree from '../../syntax/tree.js';
import { boolLiteral, literal, nil, none, typeValue } from '../build.js';
import { resolveCall, visibleProcedures } from '../calls/calls.js';
import { findMethods, isProcedure } from '../calls/methods.js';
import { note, type Context } from '../context.js';
import { hasPragma, locate } from '../scopes/declarations.js';
import { allLevels, automatic, enumType, exported, instantiationScopes, levels } from '../scopes/lookup.js';
import type { AggregateSymbol, ModuleSymbol, ProcedureSymbol, Scope, Symbol, ValueSymbol } from '../scopes/scope.js';
import { nearestName } from '../scopes/spelling.js';
import { mention } from '../statements/elision.js';
import { resolveModuleVariables } from '../statements/modules.js';
import type * as typed from '../typed.js';
import { aggregateOf, hasField, instantiate, named, uninstantiated, withDefaults } from '../types/aggregates.js';
import { construct } from '../types/construction.js';
import { interfaceType } from '../types/interfaces.js';
import { addressType, boolType, nothingType, numericKinds, numericType, voidType, type Type } from '../types/types.js';
import { resolveExpression, resolveType } from './expressions.js';
import { forwardsAnything, resolveMemberOf, tryMemberOf } from './members.js';
import { procedureValue } from './procedure-values.js';

/** A name that is not yet an operand. `member` is a field or method of the enclosing method's receiver. */
export type Meaning =
  | typed.Operand
  | { readonly kind: 'procedures'; readonly found: readonly ProcedureSymbol[]; readonly isQualified?: boolean }
  | { readonly kind: 'member'; readonly receiver: typed.Operand; readonly edges: readonly Scope[] }
  | { readonly kind: 'aggregate'; readonly symbol: AggregateSymbol }
  | ModuleSymbol;

export function libraryAggregate(context: Context, name: string): AggregateSymbol {
  const [symbol] = automatic(context.program, name);
  if (symbol?.kind !== 'aggregate') throw new Error(`lib/ has no type ${name}`);
  return symbol;
}

export function libraryType(context: Context, name: string): Type {
  return named(context, uninstantiated(context, libraryAggregate(context, name)));
}

/** `text` has a character for each byte. */
export function stringLiteral(context: Context, text: string): typed.Literal {
  return literal(libraryType(context, '_string'), text);
}

export function syncType(
  context: Context,
  kind: 'sync' | 'single',
  value: typed.TypeValue | undefined,
): typed.TypeValue {
  const generic = uninstantiated(context, libraryAggregate(context, '_sync'));
  return typeValue(
    instantiate(context, generic, [{ operand: value }, { operand: boolLiteral(kind === 'single') }], false),
  );
}

const libraryNames = new Map([
  ['string', '_string'],
  ['c_string', '_string'],
  ['bytes', '_bytes'],
  ['domain', '_domain'],
  ['atomic', '_atomic'],
  ['locale', '_locale'],
]);

function builtIn(context: Context, name: string): typed.Operand | undefined {
  const { types } = context.program;
  const numeric = numericKinds.find((kind) => kind === name);
  if (numeric) return typeValue(numericType(numeric));
  const record = libraryNames.get(name);
  if (record) return typeValue(libraryType(context, record));
  switch (name) {
    case 'bool':
      return typeValue(boolType);
    case 'void':
      return typeValue(voidType);
    case 'nothing':
      return typeValue(nothingType);
    case 'nil':
      return nil;
    case 'none':
      return none;
    case 'address':
      return context.inLibrary ? typeValue(addressType) : undefined;
    case 'integral':
    case 'numeric':
    case 'enum':
    case 'record':
      return typeValue(types.typeClass(name));
    case 'enumerated':
      return typeValue(types.typeClass('enum'));
    case '_tuple':
      return typeValue(types.typeClass('tuple'));
    case '_iteratorRecord':
      return typeValue(types.typeClass('iterator'));
    case 'class':
      return typeValue(types.class(undefined, undefined, false));
    case 'owned':
    case 'shared':
    case 'borrowed':
    case 'unmanaged':
      return typeValue(types.class(undefined, name, undefined));
    case 'sync':
    case 'single':
      return syncType(context, name, undefined);
    case 'noinit':
      throw context.error("'noinit' can only be the initializer of an array variable that is declared with its type");
    default:
      return undefined;
  }
}

/** Records that the procedure being resolved needs the variable, itself or for a procedure that it calls. */
export function noteVariableUse(context: Context, use: typed.VariableUse): void {
  const { variable } = use;
  const { instance } = context.routine;
  if (variable.module) return;
  if (variable.owner === instance) mention(context, use);
  else instance.outerVariables.add(variable);
}

/** Whether a statement of a module names one of the module's variables that is declared further down. */
function isAhead({ scope: here, node }: Context, { scope }: ValueSymbol, declaration: tree.Variables): boolean {
  const isStatement = here === scope && scope === scope.module.scope && !scope.module.isLibrary;
  return isStatement && node.line < declaration.line && !/^(param|type)$/.test(declaration.storage);
}

export function valueOf(context: Context, symbol: ValueSymbol): typed.Operand {
  const { scope, name, declaration } = symbol;
  const { instance } = context.routine;
  if (instance === scope.module.routine?.instance && declaration && isAhead(context, symbol, declaration))
    throw context.error(`'${name}' is used before it is defined`, [
      note('it is declared here', locate(scope, declaration)),
    ]);
  if (!symbol.meaning) {
    symbol.define?.();
    if (declaration && scope === scope.module.scope) resolveModuleVariables(context, scope.module, declaration);
  }
  if (symbol.meaning) return symbol.meaning;
  const [current] = scope.symbols.get(name) ?? [];
  const meaning = current?.kind === 'value' ? current.meaning : undefined;
  if (!meaning) {
    const notes = declaration ? [note('it is declared here', locate(scope, declaration))] : [];
    const message = `'${name}' is used before it is ${symbol.pending ? 'initialized' : 'defined'}`;
    let start = instance.caller;
    while (start?.instance.caller) start = start.instance.caller;
    if (scope !== scope.module.scope || !start?.location || start.instance !== scope.module.routine?.instance)
      throw context.error(message, notes);
    throw new CompileError(message, start.location, [note('this statement leads to its use here', context.location)]);
  }
  return meaning;
}

/** A use of a name's meaning here. Each use of a variable is a node of its own, except an initializer's `this`. */
function useOf(context: Context, meaning: typed.Operand, name: string): typed.Operand {
  let root = meaning.kind === 'type' ? meaning.runtime?.() : meaning;
  const used =
    meaning.kind === 'variable' && name !== 'this'
      ? (root = { kind: 'variable', type: meaning.variable.type, access: meaning.access, variable: meaning.variable })
      : meaning;
  while (root?.kind === 'field' || root?.kind === 'view') root = root.kind === 'field' ? root.base : root.operand;
  if (root?.kind === 'variable') noteVariableUse(context, root);
  return used;
}

/** What a variable from outside means inside the tasks whose edges lie between. */
export function shadowed(operand: typed.Operand, edges: readonly Scope[]): typed.Operand {
  if (edges.length === 0 || operand.kind === 'type' || operand.kind === 'literal') return operand;
  return edges.reduceRight<typed.Expression>((outer, edge) => edge.shadow?.(outer) ?? outer, operand);
}

function ambiguousName(context: Context, symbols: readonly Symbol[]): CompileError {
  const places = symbols.flatMap((symbol) => {
    const node = symbol.kind === 'value' ? (symbol.declaration ?? symbol.node) : symbol.node;
    return node && !symbol.scope.module.isLibrary && !isProcedure(symbol) ? [locate(symbol.scope, node)] : [];
  });
  return new CompileError(`'${symbols[0].name}' has multiple definitions`, places.at(0) ?? context.location, [
    ...places.slice(1).map((place) => note('another one is here', place)),
    note("so its use here is ambiguous: put a module's name before it", context.location),
  ]);
}

export function meaningOf(context: Context, symbols: readonly Symbol[], edges: readonly Scope[] = []): Meaning {
  const [symbol] = symbols;
  if (symbols.every(isProcedure)) return { kind: 'procedures', found: symbols.filter(isProcedure) };
  if (symbols.length > 1 && new Set(symbols).size > 1) throw ambiguousName(context, symbols);
  switch (symbol.kind) {
    case 'value': {
      const used = useOf(context, valueOf(context, symbol), symbol.name);
      const meaning =
        symbol.name === 'this' && (used.type.kind !== 'class' || symbol.scope.owner?.builds)
          ? used
          : shadowed(used, edges);
      // A task's own copy of a variable is outer to a loop expression in the task.
      if (meaning !== used && meaning.kind === 'variable') noteVariableUse(context, meaning);
      return meaning;
    }
    case 'aggregate':
      return { kind: 'aggregate', symbol };
    case 'enum':
      return typeValue(enumType(context.program, symbol));
    case 'interface':
      return typeValue(interfaceType(context, symbol));
    case 'module':
      return symbol;
    case 'procedure':
      return { kind: 'procedures', found: [symbol] };
  }
}

function hasMember(context: Context, { type }: typed.Operand, name: string): boolean {
  const aggregate = aggregateOf(type);
  if (aggregate && hasField(context, aggregate, name)) return true;
  if (type.kind === 'tuple' && name === 'size') return true;
  return name !== 'this' && findMethods(context, type, name).length > 0;
}

export function lookUp(context: Context, name: string): Meaning | undefined {
  const { program } = context;
  const edges: Scope[] = [];
  let forwarder: typed.Operand | undefined;
  for (let scope: Scope | undefined = context.scope; scope; scope = scope.parent) {
    if (scope.imports || scope.symbols.has(name) || !scope.parent) {
      const level = levels(program, scope, name).at(0);
      if (level) return meaningOf(context, level, edges);
    }
    const { receiver } = scope;
    if (receiver && !isReserved(name) && hasMember(context, receiver, name)) {
      const self = useOf(context, receiver, 'this');
      const isObject = self.type.kind === 'class' && !scope.owner?.builds;
      return {
        kind: 'member',
        receiver: isObject ? useOf(context, shadowed(self, edges), 'this') : self,
        edges: isObject ? [] : edges,
      };
    }
    if (scope.shadow) edges.push(scope);
    forwarder ??= receiver && forwardsAnything(context, receiver.type) ? receiver : undefined;
  }
  const own = builtIn(context, name);
  if (own) return own;
  const library = automatic(program, name);
  if (library.length > 0) return meaningOf(context, library, edges);
  for (const scope of instantiationScopes(context.scope)) {
    const found = allLevels(program, scope, name).flat().filter(isProcedure);
    if (found.length > 0) return { kind: 'procedures', found };
  }
  return forwarder && { kind: 'member', receiver: useOf(context, forwarder, 'this'), edges };
}

/** A reserved word may name a method, but only after a dot. */
function isReserved(name: string): boolean {
  return libraryNames.has(name) || /^(u?int|real|imag|complex|bool|nil|none)$/.test(name);
}

export function undeclared(context: Context, name: string) {
  const notes = oldWordNotes([name], context.location);
  const near = notes.length === 0 && nearestName(context, name);
  return context.error(`'${name}' is not declared${near ? `: did you mean '${near}'?` : ''}`, notes);
}

/** The meaning of an identifier, or of a name that a module qualifies. Nothing for any other expression. */
export function resolveName(context: Context, node: tree.Expression): Meaning | undefined {
  if (node.kind === 'identifier') {
    const meaning = lookUp(context, node.name);
    if (!meaning) throw undeclared(context.at(node), node.name);
    return meaning;
  }
  if (node.kind !== 'member' || !namesModule(context, node.receiver)) return undefined;
  const module = resolveName(context, node.receiver);
  if (module?.kind !== 'module') return undefined;
  const symbols = exported(context.program, module, node.name, context.scope.module);
  const found = symbols.length === 0 && module.isLibrary ? automatic(context.program, node.name) : symbols;
  if (found.length === 0) throw context.error(`module '${module.name}' has no visible symbol named '${node.name}'`);
  if (!module.isLibrary) context.scope.module.dependencies.add(module);
  const meaning = meaningOf(context, found);
  return meaning.kind === 'procedures' ? { ...meaning, isQualified: true } : meaning;
}

function namesModule(context: Context, node: tree.Expression): boolean {
  if (node.kind === 'identifier') {
    for (let scope: Scope | undefined = context.scope; scope; scope = scope.parent) {
      const level = levels(context.program, scope, node.name).at(0);
      if (level) return level[0].kind === 'module';
    }
    return false;
  }
  return node.kind === 'member' && namesModule(context, node.receiver) && resolveName(context, node)?.kind === 'module';
}

export function isParenless({ node }: ProcedureSymbol): boolean {
  return node.formals === undefined;
}

/** The operand that a name stands for where no actuals follow it. */
export function operandOf(context: Context, meaning: Meaning, name: string, isType = false): typed.Operand {
  switch (meaning.kind) {
    case 'aggregate': {
      const type = named(context, withDefaults(context, uninstantiated(context, meaning.symbol)));
      return !isType && hasPragma(meaning.symbol.node, 'stands for a value')
        ? construct(context, type, [])
        : typeValue(type);
    }
    case 'module':
      throw context.error(`'${name}' is a module, but a value or a type is needed here`);
    case 'member': {
      const member = tryMemberOf(context, meaning.receiver, name);
      if (member) return member.kind === 'field' ? shadowed(member, meaning.edges) : member;
      const outside = context.with({ scope: context.scope.module.scope });
      const other = lookUp(outside, name);
      return other ? operandOf(context, other, name) : resolveMemberOf(context, meaning.receiver, name);
    }
    case 'procedures':
      if (!meaning.found.some(isParenless)) return procedureValue(context, meaning.found);
      return resolveCall(
        context,
        { name, actuals: [], bare: true },
        meaning.isQualified ? [meaning.found] : visibleProcedures(context, name),
      );
    default:
      return meaning;
  }
}

/** A type's name as it stands before actuals or in a declaration's head, where no defaults fill its generic fields. */
export function resolveGenericName(context: Context, node: tree.Expression): typed.TypeValue {
  const meaning = resolveName(context, node);
  if (meaning?.kind === 'aggregate') return typeValue(named(context, uninstantiated(context, meaning.symbol)));
  return meaning?.kind === 'type' ? meaning : resolveType(context, node);
}

export function resolveQuery(context: Context, node: tree.Query): typed.Operand {
  if (node.name === undefined) return typeValue(context.program.types.typeClass('any'));
  return resolveExpression(context, { ...node, kind: 'identifier', name: node.name });
}
