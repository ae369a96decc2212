/** Whether control can reach the end of some statements. */
import { hasPragma } from '../scopes/declarations.js';
import { bodiesOf } from '../typed-walk.js';
import type * as typed from '../typed.js';

function neverReturns(expression: typed.Expression): boolean {
  if (expression.kind === 'sequence') return neverReturns(expression.result);
  if (expression.kind === 'halting') return neverReturns(expression.operand);
  if (expression.kind !== 'call' || expression.virtual) return false;
  const { procedure, body, resolving, isIterator } = expression.instance;
  if (!procedure || resolving || isIterator) return false;
  // A procedure that only halts counts, though not one that halts by way of yet another.
  const [only] = body;
  const callee = body.length === 1 && only.kind === 'evaluate' ? only.expression : expression;
  return [expression, callee].some(
    (one) => one.kind === 'call' && hasPragma(one.instance.procedure?.node ?? {}, 'never returns'),
  );
}

function reachableBodies(statement: typed.Statement): (readonly typed.Statement[])[] {
  const bodies = bodiesOf(statement);
  return statement.kind === 'if' && statement.condition.kind === 'literal'
    ? [bodies[statement.condition.value ? 0 : 1]]
    : bodies;
}

function jumps(statements: readonly typed.Statement[], kind: 'break' | 'continue', label: typed.LoopLabel): boolean {
  return statements.some((one) =>
    one.kind === kind ? one.label === label : reachableBodies(one).some((body) => jumps(body, kind, label)),
  );
}

function goesOn(statement: typed.Statement): boolean {
  switch (statement.kind) {
    case 'return':
    case 'throw':
    case 'break':
    case 'continue':
      return false;
    case 'evaluate':
      return !neverReturns(statement.expression);
    case 'block':
    case 'on':
    case 'if':
      return reachableBodies(statement).some(reachesEnd);
    case 'try':
      return reachesEnd(statement.body) || (!!statement.handler && reachesEnd(statement.handler.body));
    case 'labelled':
      return reachesEnd(statement.body) || jumps(statement.body, statement.on, statement.label);
    case 'loop':
      return (
        jumps(statement.body, 'break', statement.label) ||
        ((reachesEnd(statement.body) || jumps(statement.body, 'continue', statement.label)) &&
          jumps(statement.after, 'break', statement.label))
      );
    default:
      return true;
  }
}

export function reachesEnd(statements: readonly typed.Statement[]): boolean {
  return statements.every(goesOn);
}
