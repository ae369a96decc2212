/** Binaryen's types. The library itself is slow to load, so the caller loads it, beside other work, and passes it in. */
import type binaryen from 'binaryen';
import type * as ir from '../ir/nodes.js';
import { addressing } from '../ir/pointer-width.js';
import { isVector } from '../ir/vectors.js';

export type Binaryen = typeof binaryen;
export type WasmModule = binaryen.Module;
export type WasmType = binaryen.Type;
export type Expression = binaryen.ExpressionRef;

export type ValueType = 'i32' | 'i64' | 'f32' | 'f64' | 'v128';

export function valueTypeOf(type: ir.Type): ValueType {
  return type === 'ptr' ? (addressing().pointerBytes === 8 ? 'i64' : 'i32') : isVector(type) ? 'v128' : type;
}

/** The type of no value, of one, or of a tuple. */
export function wasmType(library: Binaryen, types: readonly ir.Type[]): WasmType {
  if (types.length === 0) return library.none;
  if (types.length === 1) return library[valueTypeOf(types[0])];
  return library.createType(types.map((type) => library[valueTypeOf(type)]));
}
