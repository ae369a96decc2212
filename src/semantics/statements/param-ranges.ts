/** The indices of a `for param` loop. */
import type * as tree from '../../syntax/tree.js';
import { literal } from '../build.js';
import type { Context } from '../context.js';
import { operandType } from '../expressions/arithmetic.js';
import { resolveExpression, resolveParam } from '../expressions/expressions.js';
import type { Literal } from '../typed.js';
import { intType, isIntegral, type Type } from '../types/types.js';

/** The most copies of its body that a param loop may have. */
const UNROLLING_LIMIT = 65536n;

interface Sequence {
  readonly type: Type;
  readonly low?: bigint;
  readonly high?: bigint;
  readonly stride: bigint;
}

function integer(context: Context, node: tree.Expression): Literal & { value: bigint } {
  const param = resolveParam(context, node);
  if (typeof param.value === 'bigint' || typeof param.value === 'boolean')
    return { ...param, value: BigInt(param.value) };
  throw context.at(node).error('the bounds of a param loop must be integers, bools or enum constants');
}

function sequenceOf(context: Context, node: tree.Expression): Sequence {
  if (node.kind === 'range') {
    const [low, high] = [node.low, node.high].map((bound) => bound && integer(context, bound));
    const type = low && high && isIntegral(low.type) ? operandType(low, high) : (low ?? high)?.type;
    return { type: type ?? intType, low: low?.value, high: high && high.value - (node.open ? 1n : 0n), stride: 1n };
  }
  if (node.kind === 'member' && node.name === 'indices') {
    const { type } = resolveExpression(context, node.receiver);
    if (type.kind === 'tuple') return { type: intType, low: 0n, high: BigInt(type.components.length - 1), stride: 1n };
  }
  if (node.kind !== 'binary' || (node.operator !== 'by' && node.operator !== '#'))
    throw context.error('a param loop needs a range whose bounds are params');
  const base = sequenceOf(context, node.left);
  const { value } = integer(context, node.right);
  if (node.operator === 'by') {
    if (value === 0n) throw context.error('the stride of a range cannot be zero');
    return { ...base, stride: base.stride * value };
  }
  const span = value * base.stride;
  const end = span > 0n ? base.low : base.high;
  if (span === 0n) return { ...base, low: 1n, high: 0n };
  const size = base.low === undefined || base.high === undefined ? undefined : base.high - base.low + 1n;
  const reach = (count: bigint) => (count < 0n ? -count : count);
  if (size !== undefined && (reach(value) - 1n) * reach(base.stride) >= size)
    throw context.error(`this range has fewer than ${reach(value)} indices`);
  if (end === undefined) throw context.error('this range has no end from which to count');
  return span > 0n ? { ...base, high: end + span - 1n } : { ...base, low: end + span + 1n };
}

export function* paramIndices(context: Context, node: tree.Expression): Generator<Literal> {
  const { type, low, high, stride } = sequenceOf(context, node);
  if (low === undefined || high === undefined) throw context.error('the range of a param loop must be bounded');
  let count = 0n;
  for (let index = stride > 0n ? low : high; index >= low && index <= high; index += stride) {
    if (++count > UNROLLING_LIMIT) throw context.error(`a param loop can have at most ${UNROLLING_LIMIT} iterations`);
    yield literal(type, type.kind === 'bool' ? index !== 0n : index);
  }
}
