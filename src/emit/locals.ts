import type * as ir from '../ir/nodes.js';
import type { Addresses } from './addresses.js';
import type { WasmType } from './binaryen.js';

export interface Local {
  readonly index: number;
  readonly type: WasmType;
}

interface Binding {
  readonly local: Local;
  /** The uses that have not been emitted yet. */
  remaining: number;
  readonly depth: number;
}

/**
 * A function's locals. Each is used again once its value is dead, because an engine's time to compile a function grows
 * with the product of its locals and its branches.
 */
export class Locals {
  /** The types of those that are not parameters. */
  readonly declared: WasmType[] = [];
  private readonly free = new Map<WasmType, Local[]>();
  private readonly bindings = new Map<ir.Value, Binding>();
  /** For each open region: its locals whose last use is in an inner region, where a loop may yet repeat that use. */
  private readonly dying: Local[][] = [];

  constructor(
    private readonly addresses: Addresses,
    private readonly parameters: readonly ir.Value[],
  ) {
    parameters.forEach((value, index) => this.pin(value, { index, type: addresses.wasmType([value.type]) }));
  }

  allocate(type: WasmType): Local {
    return this.free.get(type)?.pop() ?? { index: this.parameters.length + this.declared.push(type) - 1, type };
  }

  allocateFor({ type }: ir.Value): Local {
    return this.allocate(this.addresses.wasmType([type]));
  }

  release(local: Local): void {
    const free = this.free.get(local.type);
    if (free) free.push(local);
    else this.free.set(local.type, [local]);
  }

  /** The local holds a value of the current region, and is released after so many reads. */
  bind(value: ir.Value, local: Local, uses: number): void {
    if (uses === 0) this.release(local);
    else this.bindings.set(value, { local, remaining: uses, depth: this.dying.length - 1 });
  }

  /** The local holds the value until the caller releases it. */
  pin(value: ir.Value, local: Local): void {
    this.bindings.set(value, { local, remaining: Infinity, depth: 0 });
  }

  find(value: ir.Value): Local | undefined {
    return this.bindings.get(value)?.local;
  }

  read(value: ir.Value): Local {
    const binding = this.bindings.get(value);
    if (!binding) throw new Error('a value is used where it is not visible');
    if (--binding.remaining === 0) {
      if (binding.depth === this.dying.length - 1) this.release(binding.local);
      else this.dying[binding.depth].push(binding.local);
    }
    return binding.local;
  }

  enterRegion(): void {
    this.dying.push([]);
  }

  leaveRegion(): void {
    this.dying.pop();
  }

  /** Called after each region operation of the current region. */
  releaseDying(): void {
    for (const local of this.dying[this.dying.length - 1].splice(0)) this.release(local);
  }
}
