/** The expression of each operation that has no region, with the operations that only it uses nested inside. */
import { importNames } from '../abi/linkage.js';
import type * as ir from '../ir/nodes.js';
import { canTrap } from '../ir/properties.js';
import { isVector } from '../ir/vectors.js';
import { isTruth } from '../passes/scalar/rules.js';
import type { Expression, WasmModule } from './binaryen.js';
import type { Frame } from './frame.js';
import { atomic, compute, constant, load, named, store } from './instructions.js';
import type { Local, Locals } from './locals.js';
import { asPassed, type Symbols } from './symbols.js';
import { constantOf, inputsOf, isLeaf, splitAddress } from './uses.js';
import { computeVector, laneBits, rearrange } from './vectors.js';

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

  /** Takes a truth apart, where nothing else uses it. It holds if all the parts do, or with `isNegated` unless they do. */
  conjunction(value: ir.Value): { parts: ir.Value[]; isNegated: boolean } {
    const [negated] = this.takeOperands(value, 'eqz');
    const split = (truth: ir.Value): ir.Value[] => {
      const operands = this.takeOperands(truth, 'and');
      return operands.length > 0 ? operands.flatMap(split) : [truth];
    };
    return { parts: split(negated ?? value), isNegated: negated !== undefined };
  }

  private takeOperands({ definition }: ir.Value, operator: 'eqz' | 'and'): ir.Value[] {
    if (definition?.kind !== 'compute' || definition.operator !== operator) return [];
    const { operands } = definition;
    return operands.every((operand) => isTruth(operand, 16)) && this.waiting.delete(definition) ? operands : [];
  }

  /** Emits one use of a value. */
  use(value: ir.Value): Expression {
    const { definition } = value;
    if (definition && (isLeaf(definition) || this.waiting.has(definition))) return this.emit(definition);
    const { index, type } = this.locals.read(value);
    return this.wasm.local.get(index, type);
  }

  emit(operation: ir.Operation): Expression {
    const expression = this.instruction(operation);
    this.symbols.sites.note(operation, expression);
    return expression;
  }

  private instruction(operation: ir.Operation): Expression {
    const { wasm, symbols } = this;
    const { operands } = operation;
    if (this.waiting.delete(operation)) this.sensitive.delete(operation);
    switch (operation.kind) {
      case 'const':
        return constant(symbols.addresses, operation.results[0].type, operation.value);
      case 'position':
        return wasm.i32.const(symbols.position(operation.position));
      case 'tableEntry':
        return wasm.i32.const(symbols.tableEntry(operation.callee));
      case 'global':
        return symbols.addresses.constant(symbols.address(operation.global));
      case 'slot':
        return this.frame.address(this.frame.offsetOf(operation));
      case 'workerState':
        return symbols.addresses.global(importNames.workerState);
      case 'compute':
        return isVector(operands[0].type)
          ? computeVector(symbols, operation, operands[0].type, this.useAll(operands))
          : compute(symbols.addresses, operation, this.useAll(operands));
      case 'splat':
      case 'replaceLane':
        return this.loadIntoLanes(operation) ?? rearrange(wasm, operation, this.useAll(operands));
      case 'extractLane':
      case 'shuffle':
        return rearrange(wasm, operation, this.useAll(operands));
      case 'offset':
      case 'field':
        return symbols.addresses.plus(this.use(operands[0]), operation.bytes);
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
        return load(symbols.addresses, operation.memory, ...this.place(operands[0]));
      case 'store':
        return (
          this.storeFromLane(operation) ??
          store(symbols.addresses, operation.memory, ...this.place(operands[0]), this.use(operands[1]))
        );
      case 'copy':
      case 'fill':
        return wasm.memory[operation.kind](this.use(operands[0]), this.use(operands[1]), this.narrow(operands[2]));
      case 'atomic':
        return atomic(symbols.addresses, operation, this.useAll(operands));
      case 'call': {
        const results = symbols.addresses.wasmType(operation.callee.results);
        return wasm.call(symbols.function(operation.callee), this.useAll(operands), results);
      }
      case 'host':
        return this.callHost(operation);
      default:
        throw new Error(`a ${operation.kind} reached the emitter`);
    }
  }

  useAll(values: readonly ir.Value[]): Expression[] {
    return values.map((value) => this.use(value));
  }

  /** A scalar that is loaded only to be put in a vector goes there directly. */
  private loadIntoLanes(operation: ir.Splat | ir.Lane): Expression | undefined {
    const { operands, results } = operation;
    const source = operands[operands.length - 1].definition;
    const bits = source?.kind === 'load' && laneBits(results[0], source.memory);
    if (!bits || !this.waiting.delete(source)) return undefined;
    this.sensitive.delete(source);
    const [offset, base] = this.place(source.operands[0]);
    return operation.kind === 'splat'
      ? named(this.wasm.v128, `load${bits}_splat`)(offset, bits / 8, base)
      : named(this.wasm.v128, `load${bits}_lane`)(offset, bits / 8, operation.lane, base, this.use(operands[0]));
  }

  private storeFromLane({ operands: [address, { definition }], memory }: ir.Access): Expression | undefined {
    if (definition?.kind !== 'extractLane') return undefined;
    const [vector] = definition.operands;
    const bits = laneBits(vector, memory);
    if (!bits || !this.waiting.delete(definition)) return undefined;
    const [offset, base] = this.place(address);
    return named(this.wasm.v128, `store${bits}_lane`)(offset, bits / 8, definition.lane, base, this.use(vector));
  }

  private callHost({ name, operands, results }: ir.HostCall): Expression {
    const { symbols } = this;
    const { addresses } = symbols;
    const actuals = operands.map((value) =>
      value.type === 'ptr' ? addresses.toHost(this.use(value)) : this.use(value),
    );
    const call = this.wasm.call(
      symbols.import(name),
      actuals,
      symbols.addresses.wasmType(results.map(({ type }) => asPassed(type))),
    );
    return results.at(0)?.type === 'ptr' ? addresses.fromHost(call) : call;
  }

  private place(address: ir.Value): [offset: number, base: Expression] {
    const { base, offset } = splitAddress(address);
    const { definition } = base;
    if (definition?.kind === 'slot') return [this.frame.offsetOf(definition) + offset, this.frame.address(0)];
    return [offset, this.use(base)];
  }

  /** An i64 at the width of an address. */
  private narrow(value: ir.Value): Expression {
    const { addresses } = this.symbols;
    const known = constantOf(value);
    return known === undefined ? addresses.fromI64(this.use(value)) : addresses.constant(known);
  }

  /** address + size × the product of the i64 factors. */
  private addProduct(address: Expression, factors: readonly ir.Value[], size: number): Expression {
    const { addresses } = this.symbols;
    const { instructions } = addresses;
    let scale = BigInt(size);
    let product: Expression | undefined;
    for (const factor of factors) {
      const known = constantOf(factor);
      if (known !== undefined) scale *= known;
      else product = product === undefined ? this.narrow(factor) : instructions.mul(product, this.narrow(factor));
    }
    if (product === undefined) return addresses.plus(address, scale);
    return instructions.add(address, scale === 1n ? product : instructions.mul(product, addresses.constant(scale)));
  }
}
