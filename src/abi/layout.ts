/** Sizes in linear memory that compiled code and the runtime agree on. */

/** The width of an address. Nothing else states it, so that memory64 changes one number. */
export const POINTER_BYTES = 4;

/** A task group: the tasks that one join waits for. Compiled code provides it zeroed and aligned to 8 bytes. */
export const TASK_GROUP_BYTES = 16;

/** Each worker's own zeroed block, which lib/ uses for the allocator's caches. */
export const WORKER_STATE_BYTES = 1024;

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
