/** The messages between the main thread and the workers. */
import type { ProgramArguments } from './arguments.js';
import type { MemoryPlan } from './memory.js';
import type { Program } from './program.js';

/** What belongs to one locale. */
export interface LocaleSetup {
  readonly memory: WebAssembly.Memory;
  readonly unwritten: SharedArrayBuffer;
  readonly tasks: SharedArrayBuffer;
  readonly timers: SharedArrayBuffer;
  readonly queues: SharedArrayBuffer;
}

/** The one message that a worker gets. */
export interface WorkerSetup {
  /** Worker 0 of locale 0 runs the program's entry. */
  readonly locale: number;
  readonly worker: number;
  readonly workers: number;
  readonly program: Program;
  readonly programName: string;
  readonly arguments: ProgramArguments;
  readonly locales: readonly LocaleSetup[];
  readonly counts: SharedArrayBuffer;
  /** The same for every locale. */
  readonly plan: MemoryPlan;
  readonly output: SharedArrayBuffer;
  /** What the host's file systems, one in each worker, share. */
  readonly files: SharedArrayBuffer;
  readonly pool: SharedArrayBuffer;
}

export type WorkerRequest =
  | { readonly kind: 'output' }
  | { readonly kind: 'start'; readonly locale: number; readonly worker: number }
  /** `message` goes to standard error, after all other output. */
  | { readonly kind: 'end'; readonly status: number; readonly message?: Uint8Array };
