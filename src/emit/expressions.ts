/** The expression of each operation that has no region, with the operations that only it uses nested inside. */
import { importNames } from '../abi/linkage.js';
import type * as ir from '../ir/nodes.js';
import { canTrap } from '../ir/properties.js';
import { wasmType, type Expression, type WasmModule } from './binaryen.js';
import type { Frame } from './frame.js';
import { atomic, compute, constant, load, rearrange, store } from './instructions.js';
import type { Local, Locals } from './locals.js';
import type { Symbols } from './symbols.js';
import { constantOf, inputsOf, isLeaf, splitAddress } from './uses.js';

export class Expressions {
  private readonly wasm: WasmModule;
  /** The operations that wait to be nested in their one use. */
  private readonly waiting = new Set<ir.Operation>();
  /** Those of them that may not wait past an effect. */
  private readonly sensitive = new Set<ir.Operation>();

  constructor(
    private readonly symbols: Symbols,
    private readonly locals: Locals,
    private readonly frame: Frame,
  ) {
    this.wasm = symbols.wasm;
  }

  postpone(operation: ir.Operation): void {
    this.waiting.add(operation);
    if (operation.kind === 'load' || canTrap(operation)) this.sensitive.add(operation);
  }

  /** The waiting operations that must be emitted before this one has its effect, in their order. */
  overtakenBy(operation: ir.Operation): ir.Operation[] {
    if (this.sensitive.size === 0) return [];
    const nested = new Set<ir.Operation>();
    const collect = (user: ir.Operation) => {
      for (const { definition } of inputsOf(user)) {
        if (!definition || !this.waiting.has(definition)) continue;
        nested.add(definition);
        collect(definition);
      }
    };
    collect(operation);
    return [...this.sensitive].filter((waiting) => !nested.has(waiting));
  }

  /** Whether the value's expression, not yet emitted, will read that local. */
  reads(value: ir.Value, local: Local): boolean {
    const { definition } = value;
    if (!definition || !this.waiting.has(definition)) return this.locals.find(value) === local;
    return inputsOf(definition).some((input) => this.reads(input, local));
  }

  /** Emits one use of a value. */
  use(value: ir.Value): Expression {
    const { definition } = value;
    if (definition && (isLeaf(definition) || this.waiting.has(definition))) return this.emit(definition);
    const { index, type } = this.locals.read(value);
    return this.wasm.local.get(index, type);
  }

  emit(operation: ir.Operation): Expression {
    const { wasm, symbols } = this;
    const { operands } = operation;
    if (this.waiting.delete(operation)) this.sensitive.delete(operation);
    switch (operation.kind) {
      case 'const':
        return constant(wasm, operation.results[0].type, operation.value);
      case 'position':
        return wasm.i32.const(symbols.position(operation.position));
      case 'tableEntry':
        return wasm.i32.const(symbols.tableEntry(operation.callee));
      case 'global':
        return wasm.i32.const(symbols.address(operation.global));
      case 'slot':
        return this.frame.address(this.frame.offsetOf(operation));
      case 'workerState':
        return wasm.global.get(importNames.workerState, symbols.library.i32);
      case 'compute':
        return compute(wasm, operation, this.useAll(operands));
      case 'splat':
      case 'extractLane':
      case 'replaceLane':
      case 'shuffle':
        return rearrange(wasm, operation, this.useAll(operands));
      case 'offset':
      case 'field':
        return this.plus(this.use(operands[0]), operation.bytes);
      case 'index':
        return this.addProduct(this.use(operands[0]), [operands[1]], operation.size);
      case 'element': {
        let address = this.use(operands[0]);
        for (let at = 1; at < operands.length; at += 2) {
          address = this.addProduct(address, [operands[at], operands[at + 1]], operation.size);
        }
        return address;
      }
      case 'load':
        return load(wasm, operation.memory, ...this.place(operands[0]));
      case 'store':
        return store(wasm, operation.memory, ...this.place(operands[0]), this.use(operands[1]));
      case 'copy':
      case 'fill':
        return wasm.memory[operation.kind](this.use(operands[0]), this.use(operands[1]), this.narrow(operands[2]));
      case 'atomic':
        return atomic(wasm, operation, this.useAll(operands));
      case 'call':
      case 'host': {
        const name = operation.kind === 'call' ? symbols.function(operation.callee) : symbols.import(operation.name);
        const results = operation.results.map(({ type }) => type);
        return wasm.call(name, this.useAll(operands), wasmType(symbols.library, results));
      }
      default:
        throw new Error(`a ${operation.kind} reached the emitter`);
    }
  }

  useAll(values: readonly ir.Value[]): Expression[] {
    return values.map((value) => this.use(value));
  }

  private place(address: ir.Value): [offset: number, base: Expression] {
    const { base, offset } = splitAddress(address);
    const { definition } = base;
    if (definition?.kind === 'slot') return [this.frame.offsetOf(definition) + offset, this.frame.address(0)];
    return [offset, this.use(base)];
  }

  /** An i64 at the width of an address. */
  private narrow(value: ir.Value): Expression {
    const known = constantOf(value);
    return known === undefined
      ? this.wasm.i32.wrap(this.use(value))
      : this.wasm.i32.const(Number(BigInt.asIntN(32, known)));
  }

  private plus(address: Expression, bytes: number): Expression {
    return bytes === 0 ? address : this.wasm.i32.add(address, this.wasm.i32.const(bytes));
  }

  /** address + size × the product of the i64 factors. */
  private addProduct(address: Expression, factors: readonly ir.Value[], size: number): Expression {
    const { i32 } = this.wasm;
    let scale = size;
    let product: Expression | undefined;
    for (const factor of factors) {
      const known = constantOf(factor);
      if (known !== undefined) scale = Math.imul(scale, Number(BigInt.asIntN(32, known)));
      else product = product === undefined ? this.narrow(factor) : i32.mul(product, this.narrow(factor));
    }
    if (product === undefined) return this.plus(address, scale);
    return i32.add(address, scale === 1 ? product : i32.mul(product, i32.const(scale)));
  }
}
