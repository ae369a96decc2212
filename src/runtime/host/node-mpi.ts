/**
 * The binding to an MPI library, of either binary interface: MPICH's or Open MPI's. It uses only point-to-point calls
 * that do not wait, and one lock keeps the threads of a process from making two at once.
 */
import { lock, tryLock, unlock } from '../lock.js';
import { REQUEST_CHANNEL, type Link, type LinkSetup, type Transfer } from '../transport/messages/link.js';
import { loadKoffi, type NativeFunction, type NativeLibrary } from './node-koffi.js';
import { DirectCopies } from './node-neighbours.js';

/** The constants of mpi.h. */
interface BinaryInterface {
  readonly handleType: string;
  readonly world: unknown;
  readonly byte: unknown;
  readonly anySource: number;
}

const MPICH: BinaryInterface = { handleType: 'int', world: 0x44000000, byte: 0x4c00010d, anySource: -2 };
const THREAD_SERIALIZED = 2;
/** Room for an MPI_Status, and for an MPI_Request, of either interface. */
const STATUS_WORDS = 16;
const REQUEST_WORDS = 2;

function interfaceOf(library: NativeLibrary): BinaryInterface {
  try {
    const [world, byte] = ['ompi_mpi_comm_world', 'ompi_mpi_byte'].map((name) => library.symbol(name, 'void'));
    return { handleType: 'void *', world, byte, anySource: -1 };
  } catch {
    return MPICH;
  }
}

export function createMpiSetup(koffiPath: string, libraryPath: string): LinkSetup {
  return { shared: new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT), names: [koffiPath, libraryPath] };
}

/** A failed call ends the whole job, which is MPI's default, so no result is looked at. */
export class Mpi implements Link {
  private readonly library: NativeLibrary;
  private readonly constants: BinaryInterface;
  private readonly guard: Int32Array;
  private readonly isend: NativeFunction;
  private readonly irecv: NativeFunction;
  private readonly iprobe: NativeFunction;
  private readonly recv: NativeFunction;
  private readonly test: NativeFunction;
  private readonly flag = new Int32Array(1);
  private readonly status = new Int32Array(STATUS_WORDS);
  private readonly spare: MpiTransfer[] = [];
  readonly giveWay: () => void;
  readonly neighbours?: DirectCopies;

  /** Throws if the library cannot be loaded, or is no MPI library. */
  constructor({ shared, names: [koffiPath, libraryPath], neighbours }: LinkSetup) {
    const koffi = loadKoffi(koffiPath);
    // Open MPI's plug-ins look for its symbols among the global ones.
    this.library = koffi.load(libraryPath, { global: true });
    this.constants = interfaceOf(this.library);
    this.guard = new Int32Array(shared);
    this.isend = this.declare('MPI_Isend(void *, int, HANDLE, int, int, HANDLE, void *)');
    this.irecv = this.declare('MPI_Irecv(void *, int, HANDLE, int, int, HANDLE, void *)');
    this.recv = this.declare('MPI_Recv(void *, int, HANDLE, int, int, HANDLE, void *)');
    this.iprobe = this.declare('MPI_Iprobe(int, int, HANDLE, void *, void *)');
    this.test = this.declare('MPI_Test(void *, void *, void *)');
    this.giveWay = koffi.load(null).func('int sched_yield()');
    if (neighbours?.size) this.neighbours = new DirectCopies(koffi, neighbours);
  }

  private declare(prototype: string): NativeFunction {
    return this.library.func(`int ${prototype.replaceAll('HANDLE', this.constants.handleType)}`);
  }

  send(locale: number, channel: number, bytes: Uint8Array): Transfer {
    return this.begin(this.isend, locale, channel, bytes);
  }

  receive(locale: number, channel: number, into: Uint8Array): Transfer {
    return this.begin(this.irecv, locale, channel, into);
  }

  private begin(call: NativeFunction, rank: number, tag: number, bytes: Uint8Array): Transfer {
    const { byte, world } = this.constants;
    const transfer = this.spare.pop() ?? new MpiTransfer(this);
    transfer.bytes = bytes;
    lock(this.guard, 0);
    try {
      call(bytes, bytes.length, byte, rank, tag, world, transfer.request);
    } finally {
      unlock(this.guard, 0);
    }
    return transfer;
  }

  isDone(transfer: MpiTransfer): boolean {
    lock(this.guard, 0);
    try {
      this.test(transfer.request, this.flag, this.status);
    } finally {
      unlock(this.guard, 0);
    }
    if (this.flag[0] === 0) return false;
    transfer.bytes = undefined;
    this.spare.push(transfer);
    return true;
  }

  takeRequest(into: Uint8Array): boolean {
    const { anySource, byte, world } = this.constants;
    if (!tryLock(this.guard, 0)) return false;
    try {
      this.iprobe(anySource, REQUEST_CHANNEL, world, this.flag, this.status);
      if (this.flag[0] === 0) return false;
      this.recv(into, into.length, byte, anySource, REQUEST_CHANNEL, world, this.status);
      return true;
    } finally {
      unlock(this.guard, 0);
    }
  }

  // The rest is for the main thread.

  initialize(): { rank: number; size: number; allowsThreads: boolean } {
    const ask = (prototype: string, ...operands: unknown[]) => {
      this.declare(prototype)(...operands, this.flag);
      return this.flag[0];
    };
    const threadLevel = ask('MPI_Init_thread(void *, void *, int, void *)', null, null, THREAD_SERIALIZED);
    return {
      rank: ask('MPI_Comm_rank(HANDLE, void *)', this.constants.world),
      size: ask('MPI_Comm_size(HANDLE, void *)', this.constants.world),
      allowsThreads: threadLevel >= THREAD_SERIALIZED,
    };
  }

  gather(own: Int32Array, size: number): Int32Array[] {
    const { byte, world } = this.constants;
    const all = new Int32Array(own.length * size);
    const allgather = this.declare('MPI_Allgather(void *, int, HANDLE, void *, int, HANDLE, HANDLE)');
    lock(this.guard, 0);
    try {
      allgather(own, own.byteLength, byte, all, own.byteLength, byte, world);
    } finally {
      unlock(this.guard, 0);
    }
    return Array.from({ length: size }, (_, rank) => all.subarray(rank * own.length, (rank + 1) * own.length));
  }

  /** Keeps the other threads out of the library for good. */
  seize(): void {
    lock(this.guard, 0);
  }

  finalize(): void {
    this.declare('MPI_Finalize()')();
  }
}

class MpiTransfer implements Transfer {
  readonly request = new Int32Array(REQUEST_WORDS);
  /** Held so that they are not collected while the library uses them. */
  bytes: Uint8Array | undefined;

  constructor(private readonly mpi: Mpi) {}

  isDone(): boolean {
    return this.mpi.isDone(this);
  }
}
