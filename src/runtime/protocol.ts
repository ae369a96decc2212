/** The messages between the main thread and the workers. */
import type { ProgramArguments } from './arguments.js';
import type { MemoryPlan } from './memory.js';
import type { Program } from './program.js';

/** The one message that a worker gets. */
export interface WorkerSetup {
  /** Worker 0 runs the program's entry. */
  readonly worker: number;
  readonly workers: number;
  readonly program: Program;
  readonly programName: string;
  readonly arguments: ProgramArguments;
  readonly memory: WebAssembly.Memory;
  readonly plan: MemoryPlan;
  readonly output: SharedArrayBuffer;
  /** What the host's file systems, one in each worker, share. */
  readonly files: SharedArrayBuffer;
  readonly unwritten: SharedArrayBuffer;
  readonly tasks: SharedArrayBuffer;
  readonly timers: SharedArrayBuffer;
  readonly queues: SharedArrayBuffer;
  readonly pool: SharedArrayBuffer;
}

export type WorkerRequest =
  | { readonly kind: 'output' }
  | { readonly kind: 'start'; readonly worker: number }
  /** `message` goes to standard error, after all other output. */
  | { readonly kind: 'end'; readonly status: number; readonly message?: Uint8Array };
