/**
 * Interfaces. A type implements one only where the program says so, and that claim is checked against what the
 * interface requires. A constrained procedure is instantiated as any other generic one is.
 */
import type * as tree from '../../syntax/tree.js';
import { intrinsic, typeValue } from '../build.js';
import { tryCall, tryMethodSite, visibleProcedures, type Actual } from '../calls/calls.js';
import { findMethods } from '../calls/methods.js';
import { resolvePattern } from '../calls/patterns.js';
import { note, type Context } from '../context.js';
import { resolveType } from '../expressions/expressions.js';
import { tryMemberOf } from '../expressions/members.js';
import { resolveGenericName } from '../expressions/names.js';
import { binary } from '../expressions/operators.js';
import { locate } from '../scopes/declarations.js';
import { interfaceFormals } from '../scopes/interface-defaults.js';
import { Scope, type AggregateSymbol, type InterfaceSymbol } from '../scopes/scope.js';
import { identifier } from '../syntax-queries.js';
import type { Operand } from '../typed.js';
import { aggregateOf, ancestry, named, uninstantiated } from './aggregates.js';
import { typeCoerces } from './conversions.js';
import { instantiates } from './generics.js';
import { typeName } from './names.js';
import { isGeneric, type Type, type TypeClass } from './types.js';

export function interfaceType(context: Context, symbol: InterfaceSymbol): TypeClass {
  return (symbol.type ??= { kind: 'typeClass', id: context.program.types.newId(), name: 'interface', symbol });
}

export function interfaceOf(type: Type): InterfaceSymbol | undefined {
  return type.kind === 'typeClass' ? type.symbol : undefined;
}

function listedInterfaces(context: Context, { node, scope }: AggregateSymbol): InterfaceSymbol[] {
  return node.parents.flatMap((parent) => interfaceOf(resolveGenericName(context.with({ scope }), parent).type) ?? []);
}

function claimOf(context: Context, node: tree.Implements) {
  const symbol = interfaceOf(resolveType(context, identifier(node.name, node)).type);
  if (!symbol) throw context.error(`'${node.name}' is not an interface`);
  const types = node.actuals.map(({ value }) => resolveType(context, value).type);
  checkCount(context, symbol, types);
  return { symbol, types };
}

function checkCount(context: Context, symbol: InterfaceSymbol, types: readonly Type[]): void {
  const { length } = interfaceFormals(symbol.node);
  if (types.length !== length)
    throw context.error(
      `the interface '${symbol.name}' takes ${length} type${length === 1 ? '' : 's'}, not ${types.length}`,
    );
}

export function implementsInterface(context: Context, symbol: InterfaceSymbol, types: readonly Type[]): boolean {
  checkCount(context, symbol, types);
  const aggregate = types.length === 1 ? aggregateOf(types[0]) : undefined;
  if (aggregate && ancestry(context, aggregate).some((one) => listedInterfaces(context, one.symbol).includes(symbol)))
    return true;
  return context.program.implementations.some(({ node, scope }) => {
    const claim = node.name === symbol.name && claimOf(context.with({ scope, node }), node);
    return claim && claim.symbol === symbol && claim.types.every((one, at) => instantiates(context, one, types[at]));
  });
}

/** `inside` is the interface's scope, in which its formals stand for the types. `outside` is where the claim is made. */
function provides(outside: Context, inside: Context, required: tree.Procedure): boolean {
  const { name, receiver, formals, returnType } = required;
  const standIn = (type: Type, intent?: tree.Intent): Operand =>
    intent === 'type' ? typeValue(type) : intrinsic(outside, 'zero', type, [], { access: 'ref' });
  const self = receiver && standIn(resolveType(inside, receiver).type, required.thisIntent);
  const actuals = (formals ?? []).flatMap(({ type, intent }): Actual[] => {
    const concrete = type && intent !== 'param' ? resolvePattern(inside, type) : undefined;
    return concrete && !isGeneric(concrete) ? [{ operand: standIn(concrete, intent) }] : [];
  });
  // With a generic formal there is no one call to try.
  if (actuals.length < (formals?.length ?? 0))
    return (self ? findMethods(outside, self.type, name) : visibleProcedures(outside, name).flat()).length > 0;
  const site = { name, actuals, bare: !formals };
  const [first, second] = actuals.map(({ operand }) => operand);
  const result =
    required.form === 'operator' && second
      ? binary(outside, name, first, second)
      : !self
        ? tryCall(outside, site, visibleProcedures(outside, name))
        : formals
          ? tryMethodSite(outside, { ...site, receiver: self })
          : tryMemberOf(outside, self, name);
  if (!result || !returnType || required.form === 'iter') return result !== undefined;
  const wanted = resolvePattern(inside, returnType);
  return instantiates(outside, wanted, result.type) || typeCoerces(outside, result.type, wanted);
}

function checkClaim(context: Context, symbol: InterfaceSymbol, claimed: readonly Type[]): void {
  const { types: table } = context.program;
  const types = claimed.map((type) =>
    type.kind === 'class' ? table.class(type.object, type.management ?? 'borrowed', type.nilable ?? false) : type,
  );
  // A generic type's procedures are checked when they are instantiated.
  if (types.some(isGeneric)) return;
  const scope = new Scope(symbol.scope.module, symbol.scope);
  interfaceFormals(symbol.node).forEach((name, at) => scope.bind(name, typeValue(types[at])));
  const outside = context.with({ enclosing: { kind: 'try', catchesAll: true, outer: undefined } });
  for (const member of symbol.node.members) {
    const inside = context.with({ scope, node: member });
    const refuse = (lack: string) =>
      context.error(
        `'${claimed.map(typeName).join("' and '")}' cannot implement '${symbol.name}': ${lack}`,
        scope.module.isLibrary ? [] : [note('it is required here', locate(scope, member))],
      );
    if (member.kind === 'procedure' && !member.body && !provides(outside, inside, member))
      throw refuse(`no '${member.name}' has the formals and the result that it requires`);
    if (member.kind === 'implements') {
      const claim = claimOf(inside, member);
      if (!implementsInterface(context, claim.symbol, claim.types)) throw refuse(`'${member.name}' is not implemented`);
    }
    for (const { pattern } of member.kind === 'variables' ? member.declarators : []) {
      const name = String(pattern);
      const associated =
        tryMemberOf(outside, typeValue(types[0]), name) ??
        tryMemberOf(outside, intrinsic(outside, 'zero', types[0], [], { access: 'ref' }), name);
      if (associated?.kind !== 'type') throw refuse(`it has no type named '${name}'`);
      scope.bind(name, associated);
    }
  }
}

export function checkImplementation(context: Context, node: tree.Implements): void {
  const { symbol, types } = claimOf(context, node);
  checkClaim(context, symbol, types);
}

export function checkOwnInterfaces(context: Context, aggregate: AggregateSymbol): void {
  for (const symbol of listedInterfaces(context, aggregate)) {
    const types = [named(context, uninstantiated(context, aggregate))];
    checkCount(context, symbol, types);
    checkClaim(context, symbol, types);
  }
}
