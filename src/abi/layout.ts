/** Sizes in linear memory that compiled code and the runtime agree on. */

/** What differs between the two kinds of memory. */
export interface Addressing {
  readonly pointerBytes: 4 | 8;
  /** A wide pointer has its locale from this bit up. */
  readonly localeShift: number;
  /** The last page of a 32-bit address space stays out, so the heap's end is an address. Engines stop at 16 GiB. */
  readonly maximumPages: number;
}

export function addressingOf({ isMemory64 }: { readonly isMemory64?: boolean }): Addressing {
  return isMemory64
    ? { pointerBytes: 8, localeShift: 40, maximumPages: 262143 }
    : { pointerBytes: 4, localeShift: 32, maximumPages: 65535 };
}

/** In a program with several locales, a pointer in memory holds an address and the number of a locale. */
export const WIDE_POINTER_BYTES = 8;

/** The actions of hostAtomic, by their numbers. */
export const atomicActions = ['load', 'store', 'add', 'sub', 'and', 'or', 'xor', 'xchg', 'cmpxchg'] as const;

/** The action of an update that is an ordinary write. */
export const PLAIN_STORE = atomicActions.length;

/** What hostUpdate takes: an action, and the logarithm of its size. */
export const updateCode = (action: number, bytes: number): number => action | (Math.log2(bytes) << 4);

/** A task group: the tasks that one join waits for. Compiled code provides it zeroed and aligned to 8 bytes. */
export const TASK_GROUP_BYTES = 16;

/** Each worker's own zeroed block. It starts with the words below, among which lib/ has the allocator's caches. */
export const WORKER_STATE_BYTES = 8192;

/** Offsets in a worker's block. */
export const workerWords = {
  /** Not 0 while the running task's functions return, to set it aside. */
  unwinding: 0,
  /** The chain of their frames, outermost first, as an address divided by STACK_ALIGNMENT. */
  frames: 4,
  /** Of the running task: the innermost `sync` statement, as a wide pointer, and its TaskFlags. Its children inherit both. */
  syncScope: 8,
  taskFlags: 16,
  /** The blocks that this worker has allocated, less those that it has released. */
  liveBlocks: 20,
  /** What hostHeapStart gives, as a wide pointer. */
  heapStart: 24,
  locale: 32,
  /** Not 0 once the run has ended. Only a program that is compiled for the web looks. */
  stop: 36,
  /** Not 0 while the worker has cached remote data, or holds back updates. An atomic must then wait for hostFence. */
  unfenced: 40,
  /** Of the running task: its `currentLocales`, as lib/ encodes them. Its children inherit them. */
  targets: 44,
  /** In a profiled program: the marker and the context of profile.ts. */
  marker: 48,
  caches: 64,
  /** In a profiled program: two i64 indices of the element that is about to be reached. */
  indices: 4080,
  /** From here on the block is the runtime's, for bytes on their way to or from another locale. */
  scratch: 4096,
} as const;

export const TaskFlag = {
  /** Starts no other tasks. */
  serial: 1,
  /** Is inside an atomic block. */
  atomic: 2,
  /** Is one of several that share a forall. */
  chunk: 4,
  /** Was started by an `on`, or for one. */
  remote: 8,
  /** Inside a `local` statement, the flags also hold this times its position. */
  local: 16,
} as const;

export const PAGE_BYTES = 65536;

/**
 * Where a program's globals start. Nothing lies below, so a valid address less an offset up to this size never wraps,
 * and such an offset can be the constant part of a load or store.
 */
export const STATIC_START = 65536;

/** The alignment of every frame on a stack in linear memory. */
export const STACK_ALIGNMENT = 16;
