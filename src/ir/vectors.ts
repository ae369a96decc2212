/**
 * The vector types, and the operators of `compute` that take them. Each such use is one WebAssembly instruction.
 *
 * - A comparison gives a mask: the integer vector of the same shape, with all bits of a lane set or clear.
 * - `select` with a mask as its condition picks lane by lane (v128.bitselect). With an i32 it picks a whole vector.
 * - The count of a shift is one i32 for all lanes.
 * - A conversion keeps the number of lanes. `reinterpret` changes only the type.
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
const integer = [...common, 'and', 'or', 'xor', 'shl', 'shr_s', 'shr_u', 'lt_s', 'le_s'] as const;
const narrow = [...integer, 'lt_u', 'le_u'] as const;
const rounding = ['ceil', 'floor', 'trunc', 'nearest'] as const;
const float = [...common, ...rounding, 'mul', 'div', 'min', 'max', 'neg', 'abs', 'sqrt', 'lt', 'le'] as const;

export const vectorShapes: Readonly<Record<ir.VectorType, VectorShape>> = {
  i8x16: { lanes: 16, scalar: 'i32', mask: 'i8x16', operators: narrow },
  i16x8: { lanes: 8, scalar: 'i32', mask: 'i16x8', operators: [...narrow, 'mul'] },
  i32x4: { lanes: 4, scalar: 'i32', mask: 'i32x4', operators: [...narrow, 'mul', 'convert_s', 'convert_u'] },
  i64x2: { lanes: 2, scalar: 'i64', mask: 'i64x2', operators: [...integer, 'mul'] },
  f32x4: { lanes: 4, scalar: 'f32', mask: 'i32x4', operators: [...float, 'trunc_s', 'trunc_u'] },
  f64x2: { lanes: 2, scalar: 'f64', mask: 'i64x2', operators: float },
};

export const VECTOR_BYTES = 16;

export function isVector(type: string): type is ir.VectorType {
  return Object.hasOwn(vectorShapes, type);
}
