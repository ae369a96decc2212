/** Finds the methods of a type. */
import type { Context } from '../context.js';
import { resolveGenericName } from '../expressions/names.js';
import { instantiationScopes, proceduresFrom } from '../scopes/lookup.js';
import type { ProcedureSymbol, Scope, Symbol } from '../scopes/scope.js';
import { aggregateOf, ancestry } from '../types/aggregates.js';
import { typeCoerces } from '../types/conversions.js';
import { instantiates } from '../types/generics.js';
import type { Type } from '../types/types.js';

export function isProcedure(symbol: Symbol): symbol is ProcedureSymbol {
  return symbol.kind === 'procedure';
}

/** The scopes that declare a type and its parent classes. Its methods and operators are visible wherever it goes. */
export function declaringScopes(context: Context, type: Type): Scope[] {
  if (type.kind === 'enum') return [type.symbol.scope];
  const aggregate = aggregateOf(type);
  return aggregate ? ancestry(context, aggregate).map(({ symbol }) => symbol.scope) : [];
}

/** The type before the dot of a secondary method, without the arguments that it may have. */
function receiverHead(context: Context, { node, scope }: ProcedureSymbol): Type | undefined {
  const { receiver } = node;
  const head = receiver?.kind === 'call' ? receiver.callee : receiver;
  if (head?.kind !== 'identifier' && head?.kind !== 'member') return undefined;
  if (head !== receiver && head.kind === 'identifier' && /^(u?int|real|imag|complex)$/.test(head.name))
    return undefined;
  return resolveGenericName(context.with({ scope, node }), head).type;
}

function mayReceive(context: Context, method: ProcedureSymbol, type: Type): boolean {
  const head = receiverHead(context, method);
  if (!head) return true;
  const [wanted, given] = [aggregateOf(head), aggregateOf(type)];
  if (wanted) return !!given && ancestry(context, given).some(({ symbol }) => symbol === wanted.symbol);
  return instantiates(context, head, type) || typeCoerces(context, type, head) || head.kind === type.kind;
}

/** The methods of that name whose receiver the type could be, nearest class first. */
export function findMethods(context: Context, type: Type, name: string): ProcedureSymbol[] {
  const { program } = context;
  const key = `.${name}`;
  const aggregate = aggregateOf(type);
  const found: ProcedureSymbol[] = [];
  const scopes = type.kind === 'enum' ? [type.symbol.scope] : [];
  for (const { symbol } of aggregate ? ancestry(context, aggregate) : []) {
    for (const method of symbol.members.symbols.get(key) ?? []) if (isProcedure(method)) found.push(method);
    scopes.push(symbol.scope);
  }
  scopes.push(context.scope, ...instantiationScopes(context.scope));
  for (const method of proceduresFrom(program, scopes, key)) {
    if (!method.aggregate && mayReceive(context, method, type)) found.push(method);
  }
  return found;
}
