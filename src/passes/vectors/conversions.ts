/** The vector forms of conversions between integers and floats, and between the widths of floats. */
import type * as ir from '../../ir/nodes.js';
import type { Operator } from '../../ir/operators.js';
import { inPairs, vectorType, type PartMaker, type Parts } from './parts.js';

/** From 32-bit lanes to f64. The instruction takes only the low half. */
export function widenToDoubles(make: PartMaker, operator: Operator, parts: Parts): Parts {
  const { code } = make;
  return make.widen(parts, 64, (part, isHigh) =>
    code.compute(operator, [isHigh ? code.shuffle(part, part, [2, 3, 2, 3]) : part], 'f64x2'),
  );
}

/** From f64 to 32-bit lanes. The instruction fills only the low half. */
export function narrowDoubles(make: PartMaker, operator: Operator, parts: Parts, type: ir.VectorType): Parts {
  const { code } = make;
  const halves = parts.map((part) => code.compute(operator, [part], type));
  return halves.length === 1 ? halves : inPairs(halves, (a, b) => code.shuffle(a, b, [0, 1, 4, 5]));
}

/** Each half of the integer is exact as the low bits of a power of two, so only their sum rounds. */
export function longsToDoubles(make: PartMaker, parts: Parts, isSigned: boolean): Parts {
  const bits = (value: bigint) => make.constant('i64x2', value);
  const highs = make.shift('shr_u', parts, 32);
  const [highPower, excess] = isSigned
    ? [0x4530000080000000n, 2 ** 84 + 2 ** 63 + 2 ** 52]
    : [0x4530000000000000n, 2 ** 84 + 2 ** 52];
  return parts.map((part, at) => {
    const low = make.apply('or', make.apply('and', part, bits(0xffffffffn)), bits(0x4330000000000000n));
    const high = make.as('f64x2', make.apply('xor', highs[at], bits(highPower)));
    return make.apply('add', make.apply('sub', high, make.constant('f64x2', excess)), make.as('f64x2', low));
  });
}

export function copySigns(make: PartMaker, magnitudes: Parts, signs: Parts, bits: number): Parts {
  const signBit = make.constant(vectorType(bits), 1n << BigInt(bits - 1));
  return magnitudes.map((magnitude, at) => make.apply('select', signBit, signs[at], magnitude));
}
