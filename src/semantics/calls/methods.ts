/** Finds the methods of a type. */
import type { Context } from '../context.js';
import { resolveGenericName } from '../expressions/names.js';
import { allLevels, instantiationScopes } from '../scopes/lookup.js';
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
  const primary = (aggregate ? ancestry(context, aggregate) : []).flatMap(
    (it) => it.symbol.members.symbols.get(key) ?? [],
  );
  const scopes = new Set([...declaringScopes(context, type), context.scope, ...instantiationScopes(context.scope)]);
  const visible = new Set([...scopes].flatMap((scope) => allLevels(program, scope, key).flat()));
  const secondary = [...visible].filter(isProcedure).filter((it) => !it.aggregate && mayReceive(context, it, type));
  return [...primary.filter(isProcedure), ...secondary];
}
