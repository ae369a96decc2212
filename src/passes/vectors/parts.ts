/**
 * The values of several iterations as a list of vectors, its parts. If they fill less than one vector, they are its low
 * lanes and the rest means nothing.
 */
import type { Builder } from '../../ir/builder.js';
import type * as ir from '../../ir/nodes.js';
import type { Operator } from '../../ir/operators.js';
import { isVector, VECTOR_BYTES, vectorShapes, type VectorShape } from '../../ir/vectors.js';

export type Parts = readonly ir.Value[];

const VECTOR_BITS = VECTOR_BYTES * 8;

export const isFloat = (type: ir.MemoryType): boolean => type.startsWith('f');

export const times = <T>(length: number, make: (at: number) => T): T[] => Array.from({ length }, (_, at) => make(at));

export function vectorType(bits: number, holdsFloats = false): ir.VectorType {
  const type = `${holdsFloats ? 'f' : 'i'}${bits}x${VECTOR_BITS / bits}`;
  if (!isVector(type)) throw new Error(`there is no ${type}`);
  return type;
}

export function shapeOf({ type }: ir.Value): VectorShape {
  if (!isVector(type)) throw new Error(`${type} is no vector`);
  return vectorShapes[type];
}

export const laneBits = (vector: ir.Value): number => VECTOR_BITS / shapeOf(vector).lanes;

/** Every second lane of two vectors, from lane 0 or 1. */
export function unzip(code: Builder, a: ir.Value, b: ir.Value, first: number): ir.Value {
  return code.shuffle(
    a,
    b,
    times(shapeOf(a).lanes, (lane) => 2 * lane + first),
  );
}

/** The lanes of two vectors in turn. */
export function zip(code: Builder, a: ir.Value, b: ir.Value): ir.Value[] {
  const { lanes } = shapeOf(a);
  return times(2, (half) =>
    code.shuffle(
      a,
      b,
      times(lanes, (lane) => (half * lanes) / 2 + (lane >> 1) + (lane & 1) * lanes),
    ),
  );
}

export function reverse(code: Builder, parts: Parts): Parts {
  const { lanes } = shapeOf(parts[0]);
  return parts.toReversed().map((part) =>
    code.shuffle(
      part,
      part,
      times(lanes, (lane) => lanes - 1 - lane),
    ),
  );
}

export function inPairs(parts: Parts, join: (a: ir.Value, b: ir.Value) => ir.Value): ir.Value[] {
  return times(Math.ceil(parts.length / 2), (at) => join(parts[2 * at], parts.at(2 * at + 1) ?? parts[2 * at]));
}

export class PartMaker {
  /** Lanes narrower than this do not fill a vector. */
  readonly fullBits: number;

  constructor(
    readonly code: Builder,
    readonly lanes: number,
  ) {
    this.fullBits = Math.max(8, VECTOR_BITS / lanes);
  }

  count(bits: number): number {
    return Math.ceil((this.lanes * bits) / VECTOR_BITS);
  }

  constant(type: ir.VectorType, value: bigint | number): ir.Value {
    return this.code.splat(type, this.code.constant(vectorShapes[type].scalar, value));
  }

  constantLike(vector: ir.Value, value: bigint | number): ir.Value {
    return this.constant(vectorType(laneBits(vector), isFloat(vector.type)), value);
  }

  as(type: ir.VectorType, vector: ir.Value): ir.Value {
    return vector.type === type ? vector : this.code.compute('reinterpret', [vector], type);
  }

  splat(scalar: ir.Value, bits: number): Parts {
    const vector = this.code.splat(vectorType(bits, isFloat(scalar.type)), this.asLane(scalar, bits));
    return times(this.count(bits), () => vector);
  }

  pack(scalars: Parts, bits: number): Parts {
    const each = VECTOR_BITS / bits;
    return times(this.count(bits), (at) => {
      const [first, ...rest] = scalars.slice(at * each, (at + 1) * each);
      const insert = (vector: ir.Value, scalar: ir.Value, lane: number) =>
        this.code.replaceLane(vector, lane + 1, this.asLane(scalar, bits));
      return rest.reduce(insert, this.splat(first, bits)[0]);
    });
  }

  private asLane(scalar: ir.Value, bits: number): ir.Value {
    return scalar.type === 'i64' && bits < 64 ? this.code.compute('wrap', [scalar], 'i32') : scalar;
  }

  /** A narrow lane comes extended with its sign. */
  lane(parts: Parts, lane: number): ir.Value {
    const { lanes, scalar } = shapeOf(parts[0]);
    return this.code.extractLane(scalar, parts[Math.floor(lane / lanes)], lane % lanes);
  }

  /** The lane as a scalar of this type. */
  extract(parts: Parts, lane: number, type: ir.Type, isSigned: boolean): ir.Value {
    const { code } = this;
    const bits = laneBits(parts[0]);
    let scalar = this.lane(parts, lane);
    if (bits < 32 && !isSigned) scalar = code.compute('and', [scalar, code.constant('i32', 2 ** bits - 1)]);
    if (scalar.type === type) return scalar;
    return code.compute(type === 'i32' ? 'wrap' : isSigned ? 'extend_s' : 'extend_u', [scalar], type);
  }

  /** Turns each half of each part into a vector with lanes of so many bits. */
  widen(parts: Parts, bits: number, convert: (part: ir.Value, isHigh: boolean) => ir.Value): Parts {
    return times(this.count(bits), (at) => convert(parts[at >> 1], at % 2 === 1));
  }

  /** Extends the integers, or keeps their low bits. */
  resize(parts: Parts, bits: number, isSigned: boolean): Parts {
    const own = laneBits(parts[0]);
    if (own === bits) return parts;
    const type = vectorType(own < bits ? own * 2 : own / 2);
    const extend = (part: ir.Value, isHigh: boolean) =>
      this.code.compute(`extend_${isHigh ? 'high' : 'low'}_${isSigned ? 's' : 'u'}`, [part], type);
    const truncate = (a: ir.Value, b: ir.Value) => unzip(this.code, this.as(type, a), this.as(type, b), 0);
    return this.resize(own < bits ? this.widen(parts, own * 2, extend) : inPairs(parts, truncate), bits, isSigned);
  }

  resizeMask(parts: Parts, bits: number): Parts {
    const own = laneBits(parts[0]);
    if (own <= bits) return this.resize(parts, bits, true);
    const narrow = (a: ir.Value, b: ir.Value) => this.code.compute('narrow_s', [a, b], vectorType(own / 2));
    return this.resizeMask(own === 64 ? this.resize(parts, 32, true) : inPairs(parts, narrow), bits);
  }

  /** Applies an operator to the parts of its operands, place by place. */
  map(operator: Operator, ...operands: Parts[]): Parts {
    return operands[0].map((_, at) => this.apply(operator, ...operands.map((parts) => parts[at])));
  }

  /** Also has the operators that 64-bit lanes lack. */
  apply(operator: Operator, ...operands: ir.Value[]): ir.Value {
    const [a, b] = operands;
    const { mask, operators } = shapeOf(operands[operands.length - 1]);
    if (operators.includes(operator)) {
      return this.code.compute(operator, operands, /^(eq|ne|l[te](_.)?)$/.test(operator) ? mask : undefined);
    }
    if (operator === 'lt_u' || operator === 'le_u') {
      const flipped = operands.map((operand) => this.apply('xor', operand, this.constant(mask, 1n << 63n)));
      return this.apply(operator === 'lt_u' ? 'lt_s' : 'le_s', ...flipped);
    }
    const isLess = this.apply(operator.endsWith('s') ? 'lt_s' : 'lt_u', a, b);
    return operator.startsWith('min') ? this.apply('select', isLess, a, b) : this.apply('select', isLess, b, a);
  }

  /** The count is an i32, or a number. */
  shift(operator: Operator, parts: Parts, count: ir.Value | number): Parts {
    const amount = typeof count === 'number' ? this.code.constant('i32', count) : count;
    return parts.map((part) => this.code.compute(operator, [part, amount], part.type));
  }

  not(parts: Parts): Parts {
    return parts.map((part) => this.apply('xor', part, this.constantLike(part, -1)));
  }
}
