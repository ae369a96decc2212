/** The names by which a module and the runtime find each other's parts, besides the functions of imports.ts. */

export const IMPORT_MODULE = 'chapel';

export const importNames = {
  memory: 'memory',
  /** Addresses that differ from worker to worker. A stack grows down from its top to its limit. */
  stackTop: 'stackTop',
  stackLimit: 'stackLimit',
  workerState: 'workerState',
} as const;

export const exportNames = {
  /** Writes the constants into memory. One worker calls it, before `main`. */
  initialize: 'initialize',
  main: 'main',
  /** The table of functions (environment, index) that tasks run. */
  tasks: 'tasks',
} as const;
