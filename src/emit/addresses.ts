import type { Addressing } from '../abi/layout.js';
import type * as ir from '../ir/nodes.js';
import { isVector } from '../ir/vectors.js';
import type { Binaryen, Expression, ValueType, WasmModule, WasmType } from './binaryen.js';

/** The types and the arithmetic that depend on the width of the memory's addresses. */
export class Addresses {
  readonly is64: boolean;
  readonly type: WasmType;
  readonly instructions: Pick<WasmModule['i32'], 'add' | 'sub' | 'mul' | 'lt_u'>;

  constructor(
    private readonly library: Binaryen,
    readonly wasm: WasmModule,
    { pointerBytes }: Addressing,
  ) {
    this.is64 = pointerBytes === 8;
    this.type = this.is64 ? library.i64 : library.i32;
    this.instructions = this.is64 ? wasm.i64 : wasm.i32;
  }

  valueTypeOf(type: ir.Type): ValueType {
    return type === 'ptr' ? (this.is64 ? 'i64' : 'i32') : isVector(type) ? 'v128' : type;
  }

  /** The type of no value, of one, or of a tuple. */
  wasmType(types: readonly ir.Type[]): WasmType {
    const { library } = this;
    if (types.length === 0) return library.none;
    if (types.length === 1) return library[this.valueTypeOf(types[0])];
    return library.createType(types.map((type) => library[this.valueTypeOf(type)]));
  }

  constant(value: bigint | number): Expression {
    return this.is64
      ? this.wasm.i64.const(BigInt.asIntN(64, BigInt(value)))
      : this.wasm.i32.const(Number(BigInt.asIntN(32, BigInt(value))));
  }

  plus(address: Expression, bytes: bigint | number): Expression {
    return Number(bytes) === 0 ? address : this.instructions.add(address, this.constant(bytes));
  }

  global(name: string): Expression {
    return this.wasm.global.get(name, this.type);
  }

  fromI64(value: Expression): Expression {
    return this.is64 ? value : this.wasm.i32.wrap(value);
  }

  /** An import takes and gives an address as an f64, which JavaScript sees as a plain number at either width. */
  toHost(address: Expression): Expression {
    return this.wasm.f64.convert_u[this.is64 ? 'i64' : 'i32'](address);
  }

  fromHost(number: Expression): Expression {
    return this.wasm[this.is64 ? 'i64' : 'i32'].trunc_u_sat.f64(number);
  }
}
