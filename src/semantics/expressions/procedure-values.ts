/** Procedures as values. */
import type { Context } from '../context.js';
import type { ProcedureSymbol } from '../scopes/scope.js';
import type { Expression } from '../typed.js';

export function procedureValue(context: Context, found: readonly ProcedureSymbol[]): Expression {
  throw context.unsupported(`the procedure '${found[0].name}' as a value`);
}
