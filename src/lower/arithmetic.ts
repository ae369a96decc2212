/** Operators and conversions on scalars. */
import type { Builder } from '../ir/builder.js';
import type * as ir from '../ir/nodes.js';
import type { Operator } from '../ir/operators.js';
import { isIntegral, type Type } from '../semantics/types/types.js';
import { haltIf } from './errors.js';
import type { Frame } from './frame.js';
import { registerOf } from './layout.js';

const isFloat = ({ kind }: Type) => kind === 'real' || kind === 'imag';

/** Brings a narrow integer back into its type's range. */
function narrowed(builder: Builder, type: Type, value: ir.Value): ir.Value {
  if (!isIntegral(type) || type.width >= 32) return value;
  if (type.kind === 'int') return builder.compute(type.width === 8 ? 'extend8_s' : 'extend16_s', [value]);
  return builder.compute('and', [value, builder.constant('i32', 2 ** type.width - 1)]);
}

export function convert({ builder }: Frame, from: Type, to: Type, value: ir.Value): ir.Value {
  const [source, target] = [registerOf(from), registerOf(to)];
  if (to.kind === 'bool') return builder.compute('ne', [value, builder.constant(source, 0)]);
  if (isFloat(from) && isFloat(to))
    return source === target ? value : builder.compute(target === 'f64' ? 'promote' : 'demote', [value], target);
  if (isFloat(to)) return builder.compute(from.kind === 'int' ? 'convert_s' : 'convert_u', [value], target);
  if (isFloat(from))
    return narrowed(
      builder,
      to,
      builder.compute(to.kind === 'uint' && to.width >= 32 ? 'trunc_u' : 'trunc_s', [value], target),
    );
  if (source === target) return narrowed(builder, to, value);
  const wide =
    source === 'i64' ? value : builder.compute(from.kind === 'int' ? 'extend_s' : 'extend_u', [value], 'i64');
  return target === 'i64' ? wide : narrowed(builder, to, builder.compute('wrap', [wide], target));
}

/** The operands' registers differ only where a procedure meets nil. */
export function compare({ builder }: Frame, operator: string, type: Type, left: ir.Value, right: ir.Value): ir.Value {
  if (left.type !== right.type)
    return builder.compute(operator === '==' ? 'eq' : 'ne', [
      left.type === 'i32' ? left : right,
      builder.constant('i32', 0),
    ]);
  if (operator === '==' || operator === '!=') return builder.compute(operator === '==' ? 'eq' : 'ne', [left, right]);
  const order = operator.endsWith('=') ? 'le' : 'lt';
  const name: Operator = isFloat(type) ? order : `${order}_${type.kind === 'int' ? 's' : 'u'}`;
  return builder.compute(name, operator.startsWith('<') ? [left, right] : [right, left]);
}

export function unary({ builder }: Frame, operator: string, type: Type, value: ir.Value): ir.Value {
  if (operator === '!') return builder.compute('eqz', [value]);
  if (isFloat(type)) return builder.compute('neg', [value]);
  const register = registerOf(type);
  const result =
    operator === '-'
      ? builder.compute('sub', [builder.constant(register, 0), value])
      : builder.compute('xor', [value, builder.constant(register, -1)]);
  return narrowed(builder, type, result);
}

const plainOperators: Readonly<Record<string, Operator>> = {
  '+': 'add',
  '-': 'sub',
  '*': 'mul',
  '&': 'and',
  '|': 'or',
  '^': 'xor',
  '<<': 'shl',
};

export function binary(frame: Frame, operator: string, type: Type, left: ir.Value, right: ir.Value): ir.Value {
  const { builder } = frame;
  if ((operator === '<<' || operator === '>>') && isIntegral(type) && builder.position) {
    const isTooFar = () => builder.compute('le_u', [builder.constant(registerOf(type), type.width), right]);
    haltIf(frame, isTooFar, `halt reached - the amount of this shift must be from 0 to ${type.width - 1}`);
  }
  const sign = type.kind === 'int' ? 's' : 'u';
  if (Object.hasOwn(plainOperators, operator))
    return narrowed(builder, type, builder.compute(plainOperators[operator], [left, right]));
  if (operator === '>>') return builder.compute(`shr_${sign}`, [left, right]);
  if (isFloat(type)) {
    if (operator === '/') return builder.compute('div', [left, right]);
    const isNarrow = left.type === 'f32';
    const [remainder] = builder.host(
      'hostFmod',
      [left, right].map((one) => (isNarrow ? builder.compute('promote', [one], 'f64') : one)),
    );
    return isNarrow ? builder.compute('demote', [remainder], 'f32') : remainder;
  }
  const message = operator === '/' ? 'Attempt to divide by zero' : 'Attempt to compute a modulus by zero';
  haltIf(frame, () => builder.compute('eqz', [right]), `halt reached - ${message}`);
  return narrowed(builder, type, builder.compute(operator === '/' ? `div_${sign}` : `rem_${sign}`, [left, right]));
}
