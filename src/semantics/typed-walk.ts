/** The parts of a node of the typed tree. */
import type * as typed from './typed.js';

/** The expressions directly within one, in the order of their evaluation. A sequence also has statements. */
export function operandsOf(expression: typed.Expression): readonly typed.Expression[] {
  switch (expression.kind) {
    case 'literal':
    case 'variable':
    case 'take':
      return [];
    case 'field':
      return [expression.base];
    case 'component':
      return [expression.base, expression.index];
    case 'call':
    case 'construct':
    case 'intrinsic':
      return expression.actuals;
    case 'composite':
      return expression.parts;
    case 'conditional':
      return [expression.condition, expression.whenTrue, expression.whenFalse];
    case 'view':
    case 'halting':
      return [expression.operand];
    case 'sequence':
      return [expression.result];
  }
}

/** The lists of statements directly within one. */
export function bodiesOf(statement: typed.Statement): (readonly typed.Statement[])[] {
  if (statement.kind === 'if') return [statement.whenTrue, statement.whenFalse];
  if (statement.kind === 'loop') return [statement.body, statement.after];
  if (statement.kind === 'try') return [statement.body, statement.handler?.body ?? []];
  return 'body' in statement ? [statement.body] : [];
}
