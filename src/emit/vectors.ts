/** The WebAssembly instruction for each operation on vectors. */
import type * as ir from '../ir/nodes.js';
import { memoryBytes } from '../ir/properties.js';
import { isVector, VECTOR_BYTES, vectorShapes } from '../ir/vectors.js';
import type { Binaryen, Expression, WasmModule } from './binaryen.js';
import { named } from './instructions.js';
import type { Symbols } from './symbols.js';

export function computeVector(
  symbols: Symbols,
  { operator, results: [{ type: to }] }: ir.Compute,
  type: ir.VectorType,
  operands: Expression[],
): Expression {
  const { wasm } = symbols;
  const [first, second, third] = operands;
  const [stem, sign] = [operator.slice(0, -2), operator.slice(-1)];
  const converter = (name: string) => named(wasm[isVector(to) ? to : type], name)(first, second);
  switch (operator) {
    case 'select':
      return wasm.v128.bitselect(second, third, first);
    case 'reinterpret':
      return first;
    case 'and':
    case 'or':
    case 'xor':
    case 'andnot':
    case 'any_true':
      return wasm.v128[operator](first, second);
    case 'convert_s':
    case 'convert_u':
      return converter(to === 'f64x2' ? `convert_low_i32x4_${sign}` : `convert_i32x4_${sign}`);
    case 'trunc_s':
    case 'trunc_u':
      return converter(type === 'f64x2' ? `trunc_sat_f64x2_${sign}_zero` : `trunc_sat_f32x4_${sign}`);
    case 'promote':
      return wasm.f64x2.promote_low_f32x4(first);
    case 'demote':
      return wasm.f32x4.demote_f64x2_zero(first);
    case 'extend_low_s':
    case 'extend_low_u':
    case 'extend_high_s':
    case 'extend_high_u':
    case 'extadd_pairwise_s':
    case 'extadd_pairwise_u':
    case 'narrow_s':
      return converter(`${stem}_${type}_${sign}`);
    case 'madd':
    case 'nmadd':
      symbols.usesRelaxedSimd = true;
      return fused(symbols.library, wasm.v128.bitselect(first, second, third), operator, type);
    default:
      return named(wasm[type], operator)(first, second);
  }
}

/** Binaryen's script cannot build these, but it can change the operator of another instruction with three operands. */
function fused(library: Binaryen, ternary: Expression, operator: 'madd' | 'nmadd', type: ir.VectorType): Expression {
  const shape = type === 'f64x2' ? 'F64x2' : 'F32x4';
  const code = library[`Relaxed${operator === 'madd' ? 'Madd' : 'Nmadd'}Vec${shape}`];
  named(library, '_BinaryenSIMDTernarySetOp')(ternary, code);
  return ternary;
}

export function rearrange(
  wasm: WasmModule,
  operation: ir.Splat | ir.Lane | ir.Shuffle,
  operands: Expression[],
): Expression {
  const [{ type }] = operation.kind === 'splat' ? operation.results : operation.operands;
  if (!isVector(type)) throw new Error(`${operation.kind} needs a vector`);
  const [first, second] = operands;
  switch (operation.kind) {
    case 'splat':
      return wasm[type].splat(first);
    case 'extractLane':
      return type === 'i8x16' || type === 'i16x8'
        ? wasm[type].extract_lane_s(first, operation.lane)
        : wasm[type].extract_lane(first, operation.lane);
    case 'replaceLane':
      return wasm[type].replace_lane(first, operation.lane, second);
    case 'shuffle': {
      const width = VECTOR_BYTES / vectorShapes[type].lanes;
      const bytes = operation.lanes.flatMap((lane) => Array.from({ length: width }, (_, byte) => lane * width + byte));
      return wasm.i8x16.shuffle(first, second, bytes);
    }
  }
}

/** The bits of a lane of the vector, if an access of this memory type moves just that much. */
export function laneBits({ type }: ir.Value, memory: ir.MemoryType): number | undefined {
  const fits = isVector(type) && memory !== 'ptr' && memoryBytes[memory] * vectorShapes[type].lanes === VECTOR_BYTES;
  return fits ? memoryBytes[memory] * 8 : undefined;
}
