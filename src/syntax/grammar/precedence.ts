/**
 * Groups a run of operators and operands by precedence.
 *
 *   0 .. # n - 2 * r by t   =>   ((0..) # (n - (2 * r))) by t
 *
 * The grammar reads such a run as a flat list: a rule for each level would cost Nearley twenty steps an operand.
 */
import { CompileError } from '../diagnostic.js';
import type { Token } from '../lexer.js';
import type { BinaryOperator, Expression, Node } from '../tree.js';
import { items, type List } from './list.js';
import type { Context } from './rule.js';

export type InfixOperator = BinaryOperator | '..' | '..<' | 'reduce' | 'scan';
export type PrefixOperator = '+' | '-' | '!' | '~' | '..' | '..<';

/** An operator that waits for its right operand. An infix one holds the operand on its left, if that is not omitted. */
export type Step =
  | { readonly kind: 'prefix'; readonly operator: Token<PrefixOperator> }
  | { readonly kind: 'reduction'; readonly operator: Token<'reduce' | 'scan'>; readonly by: Expression }
  | { readonly kind: 'infix'; readonly operator: Token<InfixOperator>; readonly left: Expression | undefined };

/** A higher level binds more tightly. Only `**` groups to the right. */
// prettier-ignore
const infixLevels: Readonly<Record<InfixOperator, number>> = {
  ':': 16,
  '**': 15,
  reduce: 14, scan: 14, dmapped: 14,
  '*': 12, '/': 12, '%': 12,
  '<<': 10, '>>': 10,
  '&': 9,
  '^': 8,
  '|': 7,
  '+': 6, '-': 6,
  '..': 5, '..<': 5,
  '<': 4, '<=': 4, '>': 4, '>=': 4,
  '==': 3, '!=': 3,
  '&&': 2,
  '||': 1,
  by: 0, '#': 0, align: 0,
};

const prefixLevels: Readonly<Record<PrefixOperator, number>> = {
  '!': 13,
  '~': 13,
  '+': 11,
  '-': 11,
  '..': 5,
  '..<': 5,
};

export function prefix(operator: Token<PrefixOperator>): Step {
  return { kind: 'prefix', operator };
}

export function infix(left: Expression | undefined, operator: Token<InfixOperator>): Step {
  return { kind: 'infix', operator, left };
}

/** The expression that `steps` and a last operand spell. The grammar omits an operand only after `..`. */
export function group(steps: List<Step>, last: Expression | undefined, { file }: Context): Expression {
  const waiting: Step[] = [];
  /** Gives `operand` to the waiting operators of at least this level. */
  const close = (operand: Expression | undefined, level: number): Expression => {
    let result = operand ?? unbounded(waiting.pop());
    for (let top = waiting.at(-1); top && levelOf(top) >= level; top = waiting.at(-1)) {
      result = apply(top, result);
      waiting.pop();
    }
    return result;
  };
  for (const step of items(steps)) {
    if (isOrdering(step) && waiting.some(isOrdering)) {
      throw new CompileError("comparisons cannot be chained: join them with '&&', or add parentheses", {
        file,
        ...step.operator.at,
      });
    }
    if (step.kind !== 'infix') waiting.push(step);
    else waiting.push(infix(close(step.left, levelOf(step) + (step.operator.type === '**' ? 1 : 0)), step.operator));
  }
  return close(last, 0);
}

function isOrdering(step: Step): boolean {
  return step.kind === 'infix' && levelOf(step) === infixLevels['<'];
}

function levelOf(step: Step): number {
  return step.kind === 'prefix' ? prefixLevels[step.operator.type] : infixLevels[step.operator.type];
}

function unbounded(dots: Step | undefined): Expression {
  if (dots?.operator.type !== '..') throw new Error('an operand is missing after an operator other than ..');
  return range(dots.operator.at, '..', dots.kind === 'infix' ? dots.left : undefined, undefined);
}

function range(at: Node, dots: '..' | '..<', low: Expression | undefined, high: Expression | undefined): Expression {
  return { kind: 'range', ...at, low, high, open: dots === '..<' || undefined };
}

function apply(step: Step, right: Expression): Expression {
  const { at } = step.operator;
  switch (step.kind) {
    case 'reduction':
      return { kind: step.operator.type, ...at, operator: step.by, operand: right };
    case 'prefix': {
      const operator = step.operator.type;
      if (operator === '..' || operator === '..<') return range(at, operator, undefined, right);
      return { kind: 'unary', ...at, operator, operand: right };
    }
    case 'infix': {
      const operator = step.operator.type;
      const { left } = step;
      if (!left) throw new Error('an infix operator is applied before its left operand is known');
      if (operator === '..' || operator === '..<') return range(at, operator, left, right);
      if (operator === 'reduce' || operator === 'scan')
        return { kind: operator, ...at, operator: left, operand: right };
      return { kind: 'binary', ...at, operator, left, right };
    }
  }
}
