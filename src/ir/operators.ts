/**
 * The operators of `compute`. They mean what the WebAssembly instructions of the same names mean, at the type of their
 * operands; a conversion's result type says where it goes. On a vector they work lane by lane.
 */

export interface OperatorInfo {
  readonly arity: 1 | 2 | 3;
  /** The types that the operands may have. `integer` includes `ptr`, as an unsigned integer. */
  readonly on: 'integer' | 'float' | 'any' | 'vector';
  /** The operands' type, a truth value (an i32 that is 0 or 1), or a type that the operation names. */
  readonly gives: 'same' | 'truth' | 'other';
  readonly commutes?: boolean;
  /** Traps on some operands, so it may not be moved to where it would not have run. */
  readonly traps?: boolean;
}

const integerBinary = { arity: 2, on: 'integer', gives: 'same' } as const;
const integerUnary = { arity: 1, on: 'integer', gives: 'same' } as const;
const integerOrder = { arity: 2, on: 'integer', gives: 'truth' } as const;
const floatBinary = { arity: 2, on: 'float', gives: 'same' } as const;
const floatUnary = { arity: 1, on: 'float', gives: 'same' } as const;
const floatOrder = { arity: 2, on: 'float', gives: 'truth' } as const;
const fromInteger = { arity: 1, on: 'integer', gives: 'other' } as const;
const fromFloat = { arity: 1, on: 'float', gives: 'other' } as const;
const vectorBinary = { arity: 2, on: 'vector', gives: 'same' } as const;
const fromVector = { arity: 1, on: 'vector', gives: 'other' } as const;

const table = {
  add: { arity: 2, on: 'any', gives: 'same', commutes: true },
  sub: { arity: 2, on: 'any', gives: 'same' },
  mul: { arity: 2, on: 'any', gives: 'same', commutes: true },
  eq: { arity: 2, on: 'any', gives: 'truth', commutes: true },
  ne: { arity: 2, on: 'any', gives: 'truth', commutes: true },
  /** (condition, whenTrue, whenFalse) */
  select: { arity: 3, on: 'any', gives: 'same' },

  div_s: { ...integerBinary, traps: true },
  div_u: { ...integerBinary, traps: true },
  rem_s: { ...integerBinary, traps: true },
  rem_u: { ...integerBinary, traps: true },
  and: { ...integerBinary, commutes: true },
  or: { ...integerBinary, commutes: true },
  xor: { ...integerBinary, commutes: true },
  shl: integerBinary,
  shr_s: integerBinary,
  shr_u: integerBinary,
  rotl: integerBinary,
  rotr: integerBinary,
  clz: integerUnary,
  ctz: integerUnary,
  popcnt: integerUnary,
  extend8_s: integerUnary,
  extend16_s: integerUnary,
  eqz: { arity: 1, on: 'integer', gives: 'truth' },
  lt_s: integerOrder,
  lt_u: integerOrder,
  le_s: integerOrder,
  le_u: integerOrder,

  div: floatBinary,
  min: { ...floatBinary, commutes: true },
  max: { ...floatBinary, commutes: true },
  copysign: floatBinary,
  neg: floatUnary,
  abs: floatUnary,
  sqrt: floatUnary,
  ceil: floatUnary,
  floor: floatUnary,
  trunc: floatUnary,
  nearest: floatUnary,
  lt: floatOrder,
  le: floatOrder,

  /** From i64 to i32 or ptr. */
  wrap: fromInteger,
  /** From i32 or ptr to i64. */
  extend_s: fromInteger,
  extend_u: fromInteger,
  /** From an integer to a float. */
  convert_s: fromInteger,
  convert_u: fromInteger,
  /** From a float to an integer, saturating. */
  trunc_s: fromFloat,
  trunc_u: fromFloat,
  promote: fromFloat,
  demote: fromFloat,
  /** The same bits, as another type of the same width. */
  reinterpret: { arity: 1, on: 'any', gives: 'other' },

  andnot: vectorBinary,
  min_s: vectorBinary,
  min_u: vectorBinary,
  max_s: vectorBinary,
  max_u: vectorBinary,
  pmin: vectorBinary,
  pmax: vectorBinary,
  /** a × b + c and c − a × b. The engine may round once or twice. */
  madd: { arity: 3, on: 'vector', gives: 'same' },
  nmadd: { arity: 3, on: 'vector', gives: 'same' },
  any_true: fromVector,
  bitmask: fromVector,
  extend_low_s: fromVector,
  extend_low_u: fromVector,
  extend_high_s: fromVector,
  extend_high_u: fromVector,
  extadd_pairwise_s: fromVector,
  extadd_pairwise_u: fromVector,
  narrow_s: { arity: 2, on: 'vector', gives: 'other' },
} as const satisfies Record<string, OperatorInfo>;

export type Operator = keyof typeof table;

export const operators: Readonly<Record<Operator, OperatorInfo>> = table;

export function isOperator(name: string): name is Operator {
  return Object.hasOwn(table, name);
}
