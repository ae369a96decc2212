/**
 * Copies between the memories of ranks on one machine, by Linux's process_vm_readv and process_vm_writev. MPI libraries
 * move long messages by the same calls, but only once the other end has polled; here the owner takes no part.
 */
import type { MemoryAccess } from '../memory.js';
import type { Neighbour, Neighbours } from '../transport/messages/link.js';
import { forEachRun, type StridedShape } from '../transport/strided.js';
import type { Koffi, NativeFunction } from './node-koffi.js';

const SWITCH_VARIABLE = 'CHPLW_DIRECT_COPIES';

/** The kernel takes about a microsecond for each run, in which so much can be packed into a message. */
const SHORTEST_RUN_BYTES = 2048;
/** What one call takes at most. */
const [MOST_RUNS, MOST_BYTES] = [1024, 1 << 30];
const MADV_HUGEPAGE = 14;
const TOKEN_WORDS = 2;

/** An array of `struct iovec`. */
class Runs {
  readonly words = new Uint32Array(4 * MOST_RUNS);

  set(at: number, address: number, bytes: number): void {
    this.words[4 * at] = address;
    this.words[4 * at + 1] = address / 2 ** 32;
    this.words[4 * at + 2] = bytes;
  }
}

class SystemCalls {
  readonly near = new Runs();
  readonly far = new Runs();
  private readonly calls: NativeFunction[];
  private readonly memmove: NativeFunction;

  constructor(koffi: Koffi) {
    const system = koffi.load(null);
    this.calls = ['readv', 'writev'].map((name) =>
      system.func(`intptr_t process_vm_${name}(int, void *, size_t, void *, size_t, size_t)`),
    );
    this.memmove = system.func('uintptr_t memmove(void *, void *, size_t)');
  }

  addressOf(view: ArrayBufferView): number {
    return Number(this.memmove(view, view, 0));
  }

  /** Gives how many bytes it has copied, or -1. */
  copy(pid: number, runs: number, puts: boolean): number {
    return this.calls[Number(puts)](pid, this.near.words, runs, this.far.words, runs, 0);
  }
}

const isPossible = () => process.platform === 'linux' && process.arch.endsWith('64');

/** Every rank calls it. Gives those whose memory this one can reach, which it finds out by reading a random number there. */
export function findNeighbours(
  koffi: Koffi,
  memory: WebAssembly.Memory,
  machine: number,
  gather: (words: Int32Array) => Int32Array[],
): Map<number, Neighbour> {
  const calls = isPossible() && process.env[SWITCH_VARIABLE] !== '0' ? new SystemCalls(koffi) : undefined;
  // These buffers are shared ones so that the engine never moves them.
  const [token, seen] = [0, 1].map(() => new Int32Array(new SharedArrayBuffer(4 * TOKEN_WORDS)));
  token.set(token.map(() => Math.random() * 2 ** 31));
  const bytes = new Uint8Array(memory.buffer);
  const places = calls ? [process.pid, calls.addressOf(bytes), bytes.length, calls.addressOf(token)] : [0, 0, 0, 0];
  const cards = gather(new Int32Array(Float64Array.of(machine, ...places, ...token).buffer));

  const found = new Map<number, Neighbour>();
  for (const [rank, card] of cards.entries()) {
    const [host, pid, base, size, tokenAt, ...expected] = new Float64Array(card.slice().buffer);
    if (!calls || host !== machine || pid === 0) continue;
    calls.near.set(0, calls.addressOf(seen), seen.byteLength);
    calls.far.set(0, tokenAt, seen.byteLength);
    if (calls.copy(pid, 1, false) === seen.byteLength && expected.every((word, at) => word === seen[at]))
      found.set(rank, { pid, base, size });
  }
  // The others may be reading the token until they all are here.
  gather(token);
  return found;
}

/** The kernel pins each page that it copies, and a network card registers each, so large pages make both faster. */
export function preferLargePages(koffi: Koffi, memory: WebAssembly.Memory, from: number): void {
  if (!isPossible()) return;
  const heap = new Uint8Array(memory.buffer, from);
  koffi.load(null).func('int madvise(void *, size_t, int)')(heap, heap.length, MADV_HUGEPAGE);
}

export class DirectCopies implements Neighbours {
  private readonly calls: SystemCalls;
  private base: number | undefined;

  constructor(
    koffi: Koffi,
    private readonly known: ReadonlyMap<number, Neighbour>,
  ) {
    this.calls = new SystemCalls(koffi);
  }

  copy(memory: MemoryAccess, local: number, rank: number, remote: number, shape: StridedShape, puts: boolean): boolean {
    const { calls } = this;
    const { runBytes } = shape;
    const other = runBytes >= SHORTEST_RUN_BYTES && runBytes <= MOST_BYTES ? this.known.get(rank) : undefined;
    if (!other) return false;
    const base = (this.base ??= calls.addressOf(memory.bytes));
    const together = Math.min(MOST_RUNS, Math.floor(MOST_BYTES / runBytes));
    let [runs, isWhole] = [0, true];
    const send = () => {
      isWhole &&= calls.copy(other.pid, runs, puts) === runs * runBytes;
      runs = 0;
    };
    forEachRun(shape, local, remote, (near, far) => {
      isWhole &&= far >= 0 && far + runBytes <= other.size;
      calls.near.set(runs, base + memory.address(near, runBytes), runBytes);
      calls.far.set(runs, other.base + far, runBytes);
      if (++runs === together) send();
    });
    if (runs > 0) send();
    return isWhole;
  }
}
