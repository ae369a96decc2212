/** Operators on tuples, which work component by component. */
import { componentsOf, composite, hold, sequence } from '../build.js';
import type { Context } from '../context.js';
import type { Expression, Operand, Statement } from '../typed.js';
import { asValue } from '../types/conversions.js';
import { stored } from '../types/values.js';

/** An operand that is no tuple goes with every component. */
export function componentwise(
  context: Context,
  operands: readonly Operand[],
  apply: (parts: Expression[]) => Operand,
): Expression | undefined {
  const sizes = new Set(operands.flatMap(({ type }) => (type.kind === 'tuple' ? [type.components.length] : [])));
  if (sizes.size === 0 || operands.some(({ kind }) => kind === 'type')) return undefined;
  if (sizes.size > 1) throw context.error('the tuples that an operator combines must have the same size');
  const statements: Statement[] = [];
  const held = operands.map((operand) => hold(context, asValue(context, operand), statements));
  const parts = Array.from({ length: [...sizes][0] }, (_, at) =>
    stored(
      context,
      asValue(context, apply(held.map((one) => (one.type.kind === 'tuple' ? componentsOf(one)[at] : one)))),
    ),
  );
  return sequence(statements, composite(context.program.types.tuple(parts.map(({ type }) => type)), parts));
}
