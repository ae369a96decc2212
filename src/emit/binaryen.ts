/** Binaryen's types. The library itself is slow to load, so the caller loads it, beside other work, and passes it in. */
import type binaryen from 'binaryen';

export type Binaryen = typeof binaryen;
export type WasmModule = binaryen.Module;
export type WasmType = binaryen.Type;
export type Expression = binaryen.ExpressionRef;

export type ValueType = 'i32' | 'i64' | 'f32' | 'f64' | 'v128';

/** What Binaryen's script exports once scripts/build/binaryen.js has taken its module out. */
export type BinaryenFactory = (hooks: {
  instantiateWasm(imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void): void;
  printErr(line: string): void;
}) => Promise<Binaryen>;

export function instantiateBinaryen(
  create: BinaryenFactory,
  module: WebAssembly.Module,
  printErr: (line: string) => void,
): Promise<Binaryen> {
  return create({
    instantiateWasm: (imports, receive) => receive(new WebAssembly.Instance(module, imports)),
    printErr,
  });
}
