// The operators on vectors, for the interpreter. A vector is an array of numbers, or of signed bigints.

/** The type of a lane, and how many there are. */
export const shapeOf = (type) => (type.includes('x') ? [type.split('x')[0], Number(type.split('x')[1])] : undefined);

const bitsOf = (type) => 128 / shapeOf(type)[1];
const arrays = {
  i8: Int8Array,
  i16: Int16Array,
  i32: Int32Array,
  i64: BigInt64Array,
  f32: Float32Array,
  f64: Float64Array,
};

export function fitLane(type, value) {
  if (type.startsWith('i')) return BigInt.asIntN(bitsOf(type), typeof value === 'boolean' ? -BigInt(value) : value);
  return type === 'f32x4' ? Math.fround(Number(value)) : Number(value);
}

function reinterpret(lanes, from, to) {
  const { buffer } = arrays[shapeOf(from)[0]].from(lanes, (lane) => (from === 'i64x2' ? lane : Number(lane)));
  return Array.from(new arrays[shapeOf(to)[0]](buffer), (lane) => (to.startsWith('i') ? BigInt(lane) : lane));
}

const laneOperators = (u, bits) => ({
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  and: (a, b) => a & b,
  andnot: (a, b) => a & ~b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  shl: (a, b) => a << (b & (bits - 1n)),
  shr_s: (a, b) => a >> (b & (bits - 1n)),
  shr_u: (a, b) => u(a) >> (b & (bits - 1n)),
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  lt: (a, b) => a < b,
  le: (a, b) => a <= b,
  lt_s: (a, b) => a < b,
  le_s: (a, b) => a <= b,
  lt_u: (a, b) => u(a) < u(b),
  le_u: (a, b) => u(a) <= u(b),
  min: Math.min,
  max: Math.max,
  pmin: (a, b) => (b < a ? b : a),
  pmax: (a, b) => (a < b ? b : a),
  min_s: (a, b) => (b < a ? b : a),
  max_s: (a, b) => (a < b ? b : a),
  min_u: (a, b) => (u(b) < u(a) ? b : a),
  max_u: (a, b) => (u(a) < u(b) ? b : a),
  abs: (a) => (typeof a === 'number' ? Math.abs(a) : a < 0n ? -a : a),
  neg: (a) => -a,
  sqrt: Math.sqrt,
  select: (mask, a, b) => (mask === 0n ? b : a),
  convert_s: (a) => a,
  convert_u: u,
  promote: (a) => a,
  demote: (a) => a ?? 0,
});

export function computeVector({ operator, operands, results: [{ type }] }, values) {
  const from = operands.at(operator.startsWith('sh') ? 0 : -1).type;
  const [a, b] = values;
  if (operator === 'reinterpret') return reinterpret(a, from, type);
  if (operator === 'any_true') return BigInt(a.some((lane) => lane !== 0n));
  if (operator === 'bitmask') return a.reduceRight((flags, lane) => flags * 2n + BigInt(lane < 0n), 0n);
  const [, count] = shapeOf(type);
  const unsigned = (lane) => BigInt.asUintN(bitsOf(from), lane);
  const extend = operator.endsWith('u') ? unsigned : (lane) => lane;
  const apply = laneOperators(unsigned, BigInt(bitsOf(from)))[operator];
  const laneAt = (at) => {
    if (operator.startsWith('extend')) return extend(a[operator.includes('high') ? at + count : at]);
    if (operator.startsWith('extadd')) return extend(a[2 * at]) + extend(a[2 * at + 1]);
    // Only masks are narrowed, so nothing saturates.
    if (operator === 'narrow_s') return [...a, ...b][at];
    return apply(...values.map((value) => (Array.isArray(value) ? value[at] : value)));
  };
  return Array.from({ length: count }, (_, at) => fitLane(type, laneAt(at)));
}
