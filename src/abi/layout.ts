/** Sizes in linear memory that compiled code and the runtime agree on. */

/** The width of an address. Nothing else states it, so that memory64 changes one number. */
export const POINTER_BYTES = 4;

/** A task group: the tasks that one join waits for. Compiled code provides it zeroed and aligned to 8 bytes. */
export const TASK_GROUP_BYTES = 16;

/** Each worker's own zeroed block. It starts with the words below, and lib/ has the rest for the allocator's caches. */
export const WORKER_STATE_BYTES = 2048;

/** Offsets in a worker's block. */
export const workerWords = {
  /** Not 0 while the running task's functions return, to set it aside. */
  unwinding: 0,
  /** The chain of their frames, outermost first. */
  frames: 4,
  /** Of the running task: the innermost `sync` statement, and its TaskFlags. Its children inherit both. */
  syncScope: 8,
  taskFlags: 12,
  /** The blocks that this worker has allocated, less those that it has released. */
  liveBlocks: 16,
  /** What hostHeapStart gives. */
  heapStart: 20,
  caches: 64,
} as const;

export const TaskFlag = {
  /** Starts no other tasks. */
  serial: 1,
  /** Is inside an atomic block. */
  atomic: 2,
  /** Is one of several that share a forall. */
  chunk: 4,
} as const;

export const PAGE_BYTES = 65536;

/** The most pages that a memory has. The last page of the address space stays out, so the heap's end is an address. */
export const MAXIMUM_PAGES = 65535;

/**
 * Where a program's globals start. Nothing lies below, so a valid address less an offset up to this size never wraps,
 * and such an offset can be the constant part of a load or store.
 */
export const STATIC_START = 65536;

/** The alignment of every frame on a stack in linear memory. */
export const STACK_ALIGNMENT = 16;
