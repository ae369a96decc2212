/** Spells operators that vectors lack with those that they have. Each rewrite gives the same bits. */
import { constantOf } from '../../ir/analysis/shape.js';
import type * as ir from '../../ir/nodes.js';
import type { Operator } from '../../ir/operators.js';
import type { Maker } from '../scalar/rules.js';
import { bitsOf, type Ranges } from './ranges.js';

export function withVectorForms({ operator, operands }: ir.Compute, make: Maker, ranges: Ranges): ir.Value | undefined {
  const [x, y] = operands;
  const constant = y && constantOf(y);
  if (typeof constant !== 'bigint' || x.type === 'ptr') return undefined;
  const bits = BigInt(bitsOf(x.type));
  const apply = (name: Operator, left: ir.Value, right: bigint | ir.Value) =>
    make.compute(name, [left, typeof right === 'bigint' ? make.constant(x.type, right) : right]);

  if (operator === 'rotl' || operator === 'rotr') {
    const left = (operator === 'rotl' ? constant : -constant) & (bits - 1n);
    return apply('or', apply('shl', x, left), apply('shr_u', x, -left & (bits - 1n)));
  }
  if (!/^(div|rem)_/.test(operator) || constant < 2n) return undefined;
  const [low, high] = ranges.of(x);
  const isRemainder = operator.startsWith('rem');
  let quotient: ir.Value | undefined;
  if ((constant & (constant - 1n)) === 0n) {
    const shift = BigInt(constant.toString(2).length - 1);
    if (low >= 0n || operator.endsWith('u'))
      return isRemainder ? apply('and', x, constant - 1n) : apply('shr_u', x, shift);
    const isNegative = apply('lt_s', x, 0n);
    const bias = make.compute('select', [isNegative, make.constant(x.type, constant - 1n), make.constant(x.type, 0n)]);
    quotient = apply('shr_s', apply('add', x, bias), shift);
  } else if (low >= 0n) {
    const reciprocal = reciprocalOf(constant, high);
    quotient = reciprocal && apply('shr_u', apply('mul', x, reciprocal.factor), reciprocal.shift);
  }
  return quotient && isRemainder ? apply('sub', x, apply('mul', quotient, constant)) : quotient;
}

/** x × factor >> shift is x / divisor for every x up to `high`, and the product fits 32 bits. */
function reciprocalOf(divisor: bigint, high: bigint): { factor: bigint; shift: bigint } | undefined {
  for (let shift = 1n; shift < 32n; shift++) {
    const factor = (1n << shift) / divisor + 1n;
    if (high * factor >= 1n << 32n) break;
    if (high * (factor * divisor - (1n << shift)) < 1n << shift) return { factor, shift };
  }
  return undefined;
}
