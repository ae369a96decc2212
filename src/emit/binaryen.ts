/** Binaryen's types. The library itself is slow to load, so the caller loads it, beside other work, and passes it in. */
import type binaryen from 'binaryen';

export type Binaryen = typeof binaryen;
export type WasmModule = binaryen.Module;
export type WasmType = binaryen.Type;
export type Expression = binaryen.ExpressionRef;

export type ValueType = 'i32' | 'i64' | 'f32' | 'f64' | 'v128';
