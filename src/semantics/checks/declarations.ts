/** Checks the types that a block or a module declares, and their initializers, whether they are used or not. */
import type * as tree from '../../syntax/tree.js';
import type { Context } from '../context.js';
import { lookUp, resolveGenericName, undeclared } from '../expressions/names.js';
import type { AggregateSymbol } from '../scopes/scope.js';
import { receiverName } from '../syntax-queries.js';
import { declaredParent, hasField, ownFields } from '../types/aggregates.js';
import { checkImplementation, checkOwnInterfaces, interfaceOf } from '../types/interfaces.js';
import { checkInitializer } from './initializers.js';

function checkParents(context: Context, symbol: AggregateSymbol): void {
  const { node, name } = symbol;
  const parent = node.parents.length > 0 && declaredParent(context, symbol);
  const classes = node.parents.filter((parent) => !interfaceOf(resolveGenericName(context, parent).type));
  if (classes.length > 0 && node.form !== 'class')
    throw context.error(`the ${node.form} '${name}' cannot inherit: only interfaces may follow its name`);
  if (classes.length > 1) throw context.error(`the class '${name}' can inherit from only one class`);
  if (!parent) return;
  for (const field of ownFields(symbol)) {
    if (hasField(context, parent, field.name))
      throw context.at(field.node).error(`'${name}' has inherited a field named '${field.name}' already`);
  }
  for (const member of node.members) {
    if (member.kind === 'procedure' && !member.formals && !member.override && hasField(context, parent, member.name))
      throw context.at(member).error(`'${member.name}' takes the place of an inherited field, so it needs 'override'`);
  }
}

function checkAggregate(context: Context, node: tree.Aggregate): void {
  const [symbol] = context.scope.symbols.get(node.name) ?? [];
  if (symbol?.kind !== 'aggregate') return;
  checkParents(context, symbol);
  for (const member of node.members) if (member.kind === 'procedure') checkInitializer(context, symbol, member);
  checkDeclarations(context.with({ scope: symbol.members }), node.members);
}

function checkSecondaryMethod(context: Context, node: tree.Procedure): void {
  const name = node.receiver?.kind === 'identifier' && node.name.startsWith('init') ? receiverName(node) : undefined;
  if (name === undefined) return;
  const meaning = lookUp(context, name);
  if (!meaning) throw undeclared(context, name);
  if (meaning.kind === 'aggregate') checkInitializer(context, meaning.symbol, node);
}

/** Comes after the statements, since the procedures that it resolves may use their variables. */
export function checkClaims(context: Context, statements: readonly tree.Statement[]): void {
  for (const node of statements) {
    if (node.kind === 'implements') checkImplementation(context.at(node), node);
    const [symbol] = (node.kind === 'aggregate' && context.scope.symbols.get(node.name)) || [];
    if (symbol?.kind === 'aggregate') checkOwnInterfaces(context.at(node), symbol);
  }
}

export function checkDeclarations(context: Context, statements: readonly tree.Statement[]): void {
  for (const node of statements) {
    if (node.kind === 'aggregate') checkAggregate(context.at(node), node);
    else if (node.kind === 'procedure') checkSecondaryMethod(context.at(node), node);
  }
}
