/**
 * The buffers of the writers that are open. A program that exits or halts closes no writer, so the worker that ends it
 * writes what they hold.
 */
import { wordAt, type MemoryAccess } from '../memory.js';
import type { FileSystem } from './file-system.js';

const SLOTS = 1 << 14;
const FIELDS = 4;

export function createUnwrittenBuffer(): SharedArrayBuffer {
  return new SharedArrayBuffer(SLOTS * Uint32Array.BYTES_PER_ELEMENT);
}

export class UnwrittenBuffers {
  private readonly slots: Uint32Array;

  constructor(
    buffer: SharedArrayBuffer,
    private readonly memory: MemoryAccess,
  ) {
    this.slots = new Uint32Array(buffer);
  }

  /** Gives the slot, or -1 if there is none. */
  watch(note: number): number {
    return this.slots.findIndex(
      (held, slot) => held === 0 && Atomics.compareExchange(this.slots, slot, 0, wordAt(note)) === 0,
    );
  }

  forget(slot: number): void {
    Atomics.store(this.slots, slot, 0);
  }

  /** Throws the first failure, after it has tried every buffer. */
  writeAll(files: FileSystem): void {
    const failures: unknown[] = [];
    for (const note of this.slots) {
      if (note === 0) continue;
      try {
        const [descriptor, offset, data, size] = this.memory.readIntegers(note * 4, FIELDS).map(Number);
        if (size > 0) files.write(descriptor, this.memory.part(data, size), offset < 0 ? undefined : offset);
      } catch (error) {
        failures.push(error);
      }
    }
    if (failures.length > 0) throw failures[0];
  }
}
