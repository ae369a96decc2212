/** Checks that an expression may be modified, and picks the `ref` overloads that this needs. */
import type { Context } from '../context.js';
import type { Expression, Variable } from '../typed.js';
import { isArrayView, isLibraryRecord } from '../types/types.js';

/** The expression as one that can be modified, or nothing. Notes that a formal is modified if it is rooted in one. */
export function tryMutable(expression: Expression): Expression | undefined {
  switch (expression.kind) {
    case 'variable':
      if (expression.type.kind === 'tuple' && expression.type.accesses.every((access) => access === 'ref'))
        return expression;
      if (expression.access !== 'ref') return undefined;
      if (expression.variable.modified === false) expression.variable.modified = true;
      return expression;
    case 'field':
    case 'component': {
      const { base } = expression;
      const isHeld = base.type.kind === 'tuple' && base.type.accesses.some((access) => access !== 'value');
      if (
        base.type.kind === 'tuple' &&
        base.kind === 'variable' &&
        isLibraryRecord(expression.type, '_array') &&
        base.variable.isAlias
      ) {
        return { ...expression, access: 'ref' };
      }
      if (base.type.kind === 'class' || isHeld) return expression.access === 'ref' ? expression : undefined;
      // Where the base was constant only for want of its `ref` overload, the field may be modified after all.
      const mutable = expression.access === 'ref' || base.access !== 'ref' ? tryMutable(base) : undefined;
      return mutable?.access === 'ref' ? { ...expression, base: mutable, access: 'ref' } : undefined;
    }
    case 'call': {
      if (expression.mutable) return tryMutable(expression.mutable());
      const isView = expression.access === 'value' && isLibraryRecord(expression.type, '_array');
      if (!expression.instance.followsReceiver) return expression.access === 'ref' || isView ? expression : undefined;
      const [receiver, ...rest] = expression.actuals;
      const mutable =
        tryMutable(receiver) ?? (isArrayView(receiver.type) && receiver.access !== 'value' ? receiver : undefined);
      if (!mutable || (!isView && expression.instance.result?.access !== 'ref')) return undefined;
      return { ...expression, actuals: [mutable, ...rest], access: isView ? 'value' : 'ref' };
    }
    case 'sequence': {
      const result = tryMutable(expression.result);
      return result && { ...expression, result, access: result.access };
    }
    case 'view':
    case 'halting': {
      if (expression.access === 'ref' && expression.operand.access === 'constRef') return expression;
      const operand = expression.access === 'ref' ? tryMutable(expression.operand) : undefined;
      return operand && { ...expression, operand };
    }
    default:
      return expression.access === 'ref' ? expression : undefined;
  }
}

function rootVariable(expression: Expression): Variable | undefined {
  switch (expression.kind) {
    case 'variable':
      return expression.variable;
    case 'view':
      return rootVariable(expression.operand);
    case 'field':
    case 'component':
      return expression.base.access === 'ref' ? undefined : rootVariable(expression.base);
    case 'call':
      return expression.instance.followsReceiver ? rootVariable(expression.actuals[0]) : undefined;
    default:
      return undefined;
  }
}

/** `action` completes the message: cannot *assign to* 'n'. */
export function makeMutable(context: Context, expression: Expression, action: string): Expression {
  const mutable = tryMutable(expression);
  if (mutable) return mutable;
  // lib/ answers for the constness of what it is handed.
  if (context.inLibrary && expression.access === 'constRef' && action === 'transfer ownership from') {
    return { kind: 'view', type: expression.type, access: 'ref', operand: expression };
  }
  const variable = rootVariable(expression);
  if (!variable || variable.name === 'temporary') {
    const what =
      expression.kind === 'literal' ? 'a param' : expression.access === 'value' ? 'a temporary value' : 'a const';
    throw context.error(`cannot ${action} ${what}`);
  }
  const declared = variable.line === undefined ? '' : ` (declared on line ${variable.line})`;
  const reason =
    variable.isConst && !variable.isShadow
      ? `it is a const${declared}`
      : `it is a const inside a parallel construct; add 'with (ref ${variable.name})' to modify it`;
  throw context.error(`cannot ${action} '${variable.name}': ${reason}`);
}
