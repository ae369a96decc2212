/** Shorthands that make nodes of the typed tree. */
import type { Context } from './context.js';
import type { IntrinsicName } from './intrinsics/table.js';
import type * as typed from './typed.js';
import { boolType, intType, nilType, nothingType, type Type } from './types/types.js';

export function literal(type: Type, value: typed.Literal['value']): typed.Literal {
  return { kind: 'literal', type, access: 'value', value };
}

export const boolLiteral = (value: boolean): typed.Literal => literal(boolType, value);
export const intLiteral = (value: number | bigint): typed.Literal => literal(intType, BigInt(value));
export const none = literal(nothingType, false);
export const nil = literal(nilType, 0n);

export function typeValue(type: Type, runtime?: typed.TypeValue['runtime']): typed.TypeValue {
  return { kind: 'type', type, runtime };
}

export function use(variable: typed.Variable): typed.VariableUse {
  return { kind: 'variable', type: variable.type, access: variable.isConst ? 'constRef' : 'ref', variable };
}

/** Moves the value out of a local variable. */
export function move(variable: typed.Variable): typed.Take {
  variable.tracked = true;
  return { kind: 'take', type: variable.type, access: 'value', variable, copy: undefined };
}

export function view(operand: typed.Expression, type: Type, access = operand.access): typed.Expression {
  return type === operand.type && access === operand.access ? operand : { kind: 'view', type, access, operand };
}

export function readOnly(expression: typed.Expression): typed.Expression {
  return expression.access === 'ref' ? view(expression, expression.type, 'constRef') : expression;
}

export function sequence(statements: readonly typed.Statement[], result: typed.Expression): typed.Expression {
  if (statements.length === 0) return result;
  return { kind: 'sequence', type: result.type, access: result.access, statements, result };
}

export function composite(type: Type, parts: readonly typed.Expression[]): typed.Composite {
  return { kind: 'composite', type, access: 'value', parts };
}

export function conditional(
  condition: typed.Expression,
  whenTrue: typed.Expression,
  whenFalse: typed.Expression,
): typed.Expression {
  const access = whenTrue.access === whenFalse.access ? whenTrue.access : 'constRef';
  return { kind: 'conditional', type: whenTrue.type, access, condition, whenTrue, whenFalse };
}

export function intrinsic(
  context: Context,
  name: IntrinsicName,
  type: Type,
  actuals: readonly typed.Expression[],
  more: { access?: typed.Access; subject?: Type; word?: string } = {},
): typed.Intrinsic {
  const { access = 'value', subject, word } = more;
  return { kind: 'intrinsic', type, access, name, actuals, subject, word, location: context.userLocation };
}

export function evaluate(context: Context, expression: typed.Operand): typed.Statement {
  if (expression.kind === 'type' || expression.kind === 'literal') return { kind: 'block', body: [] };
  return { kind: 'evaluate', expression, location: context.userLocation };
}

export function declare(
  context: Context,
  variable: typed.Variable,
  value?: typed.Expression,
  keepsTemporaries = variable.isAlias,
): typed.Statement {
  return { kind: 'declare', variable, value, keepsTemporaries, location: context.userLocation };
}

export function newVariable(
  context: Context,
  name: string,
  type: Type,
  { isAlias = false, isConst = false, isNamed = false } = {},
): typed.Variable {
  return { name, type, isAlias, isConst, isNamed, owner: context.routine.instance, line: context.userLocation?.line };
}

/** A variable that stands for the expression: its owner if the expression is a value, or else an alias. */
export function variableFor(
  context: Context,
  name: string,
  { type, access }: Pick<typed.Expression, 'type' | 'access'>,
) {
  return newVariable(context, name, type, { isAlias: access !== 'value', isConst: access === 'constRef' });
}

/** Evaluates an expression once, in `statements`, and gives an expression that may be used many times. */
export function hold(context: Context, expression: typed.Expression, statements: typed.Statement[]): typed.Expression {
  if (expression.kind === 'literal' || expression.kind === 'variable') return expression;
  const variable = variableFor(context, 'temporary', expression);
  statements.push(declare(context, variable, expression, true));
  return use(variable);
}

/** Field number `index` of the base. A tuple's component may be a reference of its own. */
export function field(base: typed.Expression, index: number, type: Type, isConst = false): typed.Expression {
  const held = base.type.kind === 'tuple' ? base.type.accesses[index] : 'value';
  const isMutable = !isConst && (base.type.kind === 'class' || base.access === 'ref');
  return { kind: 'field', type, access: held !== 'value' ? held : isMutable ? 'ref' : 'constRef', base, index };
}

/** The components of a tuple that may be used many times. */
export function componentsOf(tuple: typed.Expression): typed.Expression[] {
  return tuple.type.kind === 'tuple' ? tuple.type.components.map((type, index) => field(tuple, index, type)) : [];
}
