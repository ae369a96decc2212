/** The procedures that have a body in an interface, as generic procedures beside it. */
import type * as tree from '../../syntax/tree.js';
import { identifier } from '../syntax-queries.js';

export const interfaceFormals = (node: tree.Interface): readonly string[] => node.formals ?? ['Self'];

/**
 *   interface I { proc f(a: Self, b: Self) { … } }   =>   proc f(a: ?Self, b: Self) where I(Self) { … }
 *
 * It loses to a procedure that a type provides itself. One that does not take each of the interface's types is left out.
 */
export function defaultProcedures(node: tree.Interface): tree.Procedure[] {
  return node.members.flatMap((member) => {
    if (member.kind !== 'procedure' || !member.body) return [];
    const unbound = new Set(interfaceFormals(node));
    const queried = (type?: tree.Expression): tree.Expression | undefined =>
      type?.kind === 'identifier' && unbound.delete(type.name) ? { ...type, kind: 'query' } : type;
    const receiver = queried(member.receiver);
    const formals = member.formals?.map((formal) => ({ ...formal, type: queried(formal.type) }));
    const { line, column } = member;
    const actuals = interfaceFormals(node).map((name) => ({ value: identifier(name, member) }));
    const where: tree.Call = { kind: 'call', callee: identifier(node.name, member), actuals, line, column };
    return unbound.size > 0 ? [] : [{ ...member, receiver, formals, where, pragmas: ['last resort'] }];
  });
}
