/** A locale's memory: the program's globals, then each worker's state and stack, then the heap. */
import { addressingOf, PAGE_BYTES, WORKER_STATE_BYTES } from '../abi/layout.js';
import type { Manifest } from '../abi/manifest.js';
import { StartError } from './errors.js';

const MEGABYTE = 1 << 20;
const MINIMUM_PAGES = (256 * MEGABYTE) / PAGE_BYTES;

/** TypeScript's declarations do not know 64-bit memories, so the descriptor is passed unchecked. */
function reserve(pages: number, is64: boolean): WebAssembly.Memory {
  const size = is64 ? BigInt(pages) : pages;
  const descriptor = { initial: size, maximum: size, shared: true, address: is64 ? 'i64' : 'i32' };
  const memory: unknown = Reflect.construct(WebAssembly.Memory, [descriptor]);
  if (!(memory instanceof WebAssembly.Memory)) throw new TypeError('not a memory');
  return memory;
}

export function canAddress64(): boolean {
  try {
    reserve(0, true);
    return true;
  } catch {
    return false;
  }
}

/** Reserves as much as the host allows. Pages cost nothing until they are touched, and the memory never grows. */
export function createMemory(is64: boolean): WebAssembly.Memory {
  const { maximumPages } = addressingOf({ isMemory64: is64 });
  for (let pages = maximumPages; pages >= MINIMUM_PAGES; pages = Math.ceil(pages / 2)) {
    try {
      return reserve(pages, is64);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
  }
  throw new StartError('error: cannot reserve memory for the program: is the address space limited (ulimit -v)?');
}

/** The index in `MemoryAccess.words` of an aligned address. It fits 32 bits, unsigned. */
export const wordAt = (address: number): number => (address / 4) >>> 0;

export const rawBytes = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

export interface WorkerArea {
  readonly workerState: number;
  readonly stackLimit: number;
  readonly stackTop: number;
}

export interface MemoryPlan {
  readonly workers: readonly WorkerArea[];
  readonly heapStart: number;
  readonly heapEnd: number;
}

export function planMemory(
  memoryBytes: number,
  { staticEnd, profile }: Pick<Manifest, 'staticEnd' | 'profile'>,
  workerCount: number,
): MemoryPlan {
  const counterBytes = 16 * Math.ceil((profile?.counters ?? 0) / 2);
  const wholePages = (bytes: number) => Math.ceil(bytes / PAGE_BYTES) * PAGE_BYTES;
  const share = wholePages(Math.min(8 * MEGABYTE, memoryBytes / 16 / workerCount));
  // Serial code, which the first worker runs, recurses deepest.
  const firstShare = wholePages(memoryBytes / 128);

  let next = wholePages(staticEnd);
  const workers = Array.from({ length: workerCount }, (_, worker) => {
    const workerState = next;
    next += worker === 0 ? firstShare : share;
    return { workerState, stackLimit: workerState + WORKER_STATE_BYTES + counterBytes, stackTop: next };
  });
  if (next >= memoryBytes) throw new StartError("error: the program's global variables do not fit in memory");
  return { workers, heapStart: next, heapEnd: memoryBytes };
}

/** Reads and writes what compiled code points at. */
export class MemoryAccess {
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly longs: BigInt64Array;
  readonly view: DataView;
  private readonly decoder = new TextDecoder('utf-8', { ignoreBOM: true });

  constructor({ buffer }: WebAssembly.Memory) {
    this.bytes = new Uint8Array(buffer);
    this.words = new Int32Array(buffer);
    this.longs = new BigInt64Array(buffer);
    this.view = new DataView(buffer);
  }

  /** The address of `length` bytes, which must lie in memory. */
  address(address: number, length: number): number {
    if (address < 0 || length < 0 || address + length > this.bytes.length) {
      throw new WebAssembly.RuntimeError('memory access out of bounds');
    }
    return address;
  }

  /** A view, not a copy. */
  part(pointer: number, length: number): Uint8Array {
    const address = this.address(pointer, length);
    return this.bytes.subarray(address, address + length);
  }

  /** A copy, since decoders refuse shared memory. */
  read(pointer: number, length: bigint): Uint8Array {
    const address = this.address(pointer, Number(length));
    return this.bytes.slice(address, address + Number(length));
  }

  readText(pointer: number, length: bigint): string {
    return this.decoder.decode(this.read(pointer, length));
  }

  /** Writes as much as fits, and gives the whole length. */
  fill(pointer: number, capacity: bigint, contents: Uint8Array): bigint {
    const part = contents.subarray(0, Number(capacity));
    this.bytes.set(part, this.address(pointer, part.length));
    return BigInt(contents.length);
  }

  /** As `fill`, without the cost of an encoder. */
  fillAscii(pointer: number, capacity: bigint, text: string): bigint {
    const length = Math.min(text.length, Number(capacity));
    const address = this.address(pointer, length);
    for (let index = 0; index < length; index++) this.bytes[address + index] = text.charCodeAt(index);
    return BigInt(text.length);
  }

  readIntegers(pointer: number, count: number): bigint[] {
    const address = this.address(pointer, 8 * count);
    return Array.from({ length: count }, (_, index) => this.view.getBigInt64(address + 8 * index, true));
  }

  writeIntegers(pointer: number, values: readonly bigint[]): void {
    const address = this.address(pointer, 8 * values.length);
    values.forEach((value, index) => this.view.setBigInt64(address + 8 * index, value, true));
  }

  writeReal(pointer: number, value: number): void {
    this.view.setFloat64(this.address(pointer, 8), value, true);
  }
}
