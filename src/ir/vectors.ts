/**
 * The vector types, and the operators of `compute` that take them. Each such use is one WebAssembly instruction.
 *
 * - A comparison gives a mask: the integer vector of the same shape, with all bits of a lane set or clear.
 * - `select` with a mask as its condition picks lane by lane (v128.bitselect). With an i32 it picks a whole vector.
 * - The count of a shift is one i32 for all lanes.
 * - A conversion to wider lanes takes the low ones, and one to narrower lanes leaves zeros in the high ones.
 * - `reinterpret` changes only the type. `any_true` and `bitmask` give an i32.
 * - A vector in memory is aligned only as its lanes are.
 */
import type * as ir from './nodes.js';
import type { Operator } from './operators.js';

export interface VectorShape {
  readonly lanes: number;
  /** The type of a lane once it is extracted. Narrow lanes are extended with their sign. */
  readonly scalar: ir.ScalarType;
  readonly mask: ir.VectorType;
  readonly operators: readonly Operator[];
}

const common = ['add', 'sub', 'eq', 'ne', 'select', 'reinterpret'] as const;
const bitwise = ['and', 'or', 'xor', 'andnot', 'shl', 'shr_s', 'shr_u', 'any_true', 'bitmask'] as const;
const integer = [...common, ...bitwise, 'lt_s', 'le_s', 'abs'] as const;
const widening = ['extend_low_s', 'extend_low_u', 'extend_high_s', 'extend_high_u'] as const;
const narrow = [...integer, ...widening, 'lt_u', 'le_u', 'min_s', 'min_u', 'max_s', 'max_u'] as const;
const short = [...narrow, 'extadd_pairwise_s', 'extadd_pairwise_u'] as const;
const rounding = ['ceil', 'floor', 'trunc', 'nearest', 'trunc_s', 'trunc_u'] as const;
const extremes = ['min', 'max', 'pmin', 'pmax'] as const;
const arithmetic = ['mul', 'div', 'neg', 'abs', 'sqrt', 'madd', 'nmadd'] as const;
const float = [...common, ...rounding, ...extremes, ...arithmetic, 'lt', 'le'] as const;

export const vectorShapes: Readonly<Record<ir.VectorType, VectorShape>> = {
  i8x16: { lanes: 16, scalar: 'i32', mask: 'i8x16', operators: short },
  i16x8: { lanes: 8, scalar: 'i32', mask: 'i16x8', operators: [...short, 'mul', 'narrow_s'] },
  i32x4: {
    lanes: 4,
    scalar: 'i32',
    mask: 'i32x4',
    operators: [...narrow, 'mul', 'narrow_s', 'convert_s', 'convert_u'],
  },
  i64x2: { lanes: 2, scalar: 'i64', mask: 'i64x2', operators: [...integer, 'mul'] },
  f32x4: { lanes: 4, scalar: 'f32', mask: 'i32x4', operators: [...float, 'promote'] },
  f64x2: { lanes: 2, scalar: 'f64', mask: 'i64x2', operators: [...float, 'demote'] },
};

export const VECTOR_BYTES = 16;

export function isVector(type: string): type is ir.VectorType {
  return Object.hasOwn(vectorShapes, type);
}

/** Whether an operator that names its result's type can take this vector to that type. */
export function convertsVector(operator: Operator, from: ir.VectorType, to: ir.Type): boolean {
  if (operator === 'any_true' || operator === 'bitmask') return to === 'i32';
  if (!isVector(to)) return false;
  if (operator === 'reinterpret') return true;
  if (operator === 'promote' || operator === 'demote') return to !== from && to.startsWith('f');
  if (operator.startsWith('convert')) return to.startsWith('f');
  if (operator.startsWith('trunc')) return to === 'i32x4';
  const growth = operator === 'narrow_s' ? 2 : 1 / 2;
  return to.startsWith('i') && vectorShapes[to].lanes === vectorShapes[from].lanes * growth;
}
