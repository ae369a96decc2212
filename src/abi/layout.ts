/** Sizes in linear memory that compiled code and the runtime agree on. */

/** The width of an address. Nothing else states it, so that memory64 changes one number. */
export const POINTER_BYTES = 4;

/** A task group: the tasks that one join waits for. Compiled code provides it zeroed and aligned to 8 bytes. */
export const TASK_GROUP_BYTES = 16;

/** Each worker's own zeroed block, which lib/ uses for the allocator's caches. */
export const WORKER_STATE_BYTES = 1024;
