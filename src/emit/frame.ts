import { STACK_ALIGNMENT } from '../abi/layout.js';
import { importNames } from '../abi/linkage.js';
import type * as ir from '../ir/nodes.js';
import type { Expression } from './binaryen.js';
import type { Local, Locals } from './locals.js';
import { alignUp, STACK_POINTER, type Symbols } from './symbols.js';

/** A function's slots, on the worker's stack in linear memory. A function without slots never touches that stack. */
export class Frame {
  private readonly offsets = new Map<ir.Operation, number>();
  private readonly size: number;
  private readonly base: Local | undefined;

  constructor(
    private readonly symbols: Symbols,
    locals: Locals,
    slots: readonly ir.Slot[],
  ) {
    let end = 0;
    for (const slot of slots) {
      const offset = alignUp(end, slot.align);
      this.offsets.set(slot, offset);
      end = offset + slot.size;
    }
    this.size = alignUp(end, STACK_ALIGNMENT);
    this.base = slots.length > 0 ? locals.allocate(symbols.addresses.type) : undefined;
  }

  offsetOf(slot: ir.Slot): number {
    return this.offsets.get(slot) ?? 0;
  }

  /** The address so many bytes into the frame. */
  address(offset: number): Expression {
    if (!this.base) throw new Error('a function without slots has no frame');
    const { wasm, addresses } = this.symbols;
    return addresses.plus(wasm.local.get(this.base.index, this.base.type), offset);
  }

  enter(): Expression[] {
    if (!this.base) return [];
    const { wasm, library, addresses } = this.symbols;
    const { instructions } = addresses;
    const size = () => addresses.constant(Math.min(this.size, 2 ** 31 - 1));
    const room = instructions.sub(addresses.global(STACK_POINTER), addresses.global(importNames.stackLimit));
    const overflow = wasm.call(this.symbols.import('hostStackOverflow'), [], library.none);
    const base = wasm.local.tee(
      this.base.index,
      instructions.sub(addresses.global(STACK_POINTER), size()),
      addresses.type,
    );
    return [
      wasm.if(instructions.lt_u(room, size()), wasm.block(null, [overflow, wasm.unreachable()])),
      wasm.global.set(STACK_POINTER, base),
    ];
  }

  /** The slots stay readable until the next call. */
  leave(): Expression[] {
    return this.base ? [this.symbols.wasm.global.set(STACK_POINTER, this.address(this.size))] : [];
  }
}
