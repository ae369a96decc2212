/** The messages between the main thread and the workers. */
import type { ProgramArguments } from './arguments.js';
import type { Asking } from './embedding/mailbox.js';
import type { MemoryPlan } from './memory.js';
import type { ProfileBuffers } from './profile/buffers.js';
import type { Program } from './program.js';
import type { Posting } from './realms/carrier.js';
import type { LocaleRun } from './realms/layout.js';
import type { LinkSetup } from './transport/messages/link.js';

/** What belongs to one locale. */
export interface LocaleSetup {
  readonly id: number;
  readonly memory: WebAssembly.Memory;
  readonly unwritten: SharedArrayBuffer;
  readonly tasks: SharedArrayBuffer;
  readonly timers: SharedArrayBuffer;
  readonly queues: SharedArrayBuffer;
  /** If it reaches some locales by frames. */
  readonly mailboxes?: SharedArrayBuffer;
}

/** What the threads of a process share. */
export interface ProcessSetup {
  /** For each locale. */
  readonly workers: number;
  readonly program: Program;
  readonly programName: string;
  readonly arguments: ProgramArguments;
  /** Those of this process, in order. */
  readonly locales: readonly LocaleSetup[];
  /** If the process is a rank of a job. */
  readonly cluster?: { readonly ranks: LocaleRun; readonly link: LinkSetup; readonly traffic: SharedArrayBuffer };
  /** If the JavaScript API runs the program. The main thread then holds its files, and answers its questions. */
  readonly embedding?: { readonly isLibrary: boolean };
  readonly counts: SharedArrayBuffer;
  /** The same for every locale. */
  readonly plan: MemoryPlan;
  readonly output: SharedArrayBuffer;
  readonly pool: SharedArrayBuffer;
  readonly profile?: ProfileBuffers;
}

/** Its index in `locales`. A wild pointer may name a locale that the process lacks. */
export function placeOfLocale({ locales }: Pick<ProcessSetup, 'locales'>, locale: number): number {
  const place = locales.findIndex(({ id }) => id === locale);
  if (place < 0) throw new WebAssembly.RuntimeError('memory access out of bounds');
  return place;
}

/** Whether the program has other processes, any of which may end it. */
export const hasOtherProcesses = ({ cluster, locales }: ProcessSetup): boolean => !!cluster || !!locales[0].mailboxes;

/** The one message that a worker gets. */
export interface WorkerSetup extends ProcessSetup {
  /** Worker 0 of locale 0 runs the program's entry. */
  readonly locale: number;
  readonly worker: number;
  readonly machineName: string;
  /** What the host's file systems, one in each worker, share. */
  readonly files: SharedArrayBuffer;
}

export interface Ending {
  readonly status: number;
  /** It goes to standard error, after all other output. */
  readonly message?: Uint8Array;
  /** Whether the program ran to its end, so that it should have freed its memory. */
  readonly isComplete?: boolean;
}

export const INTERRUPTED_STATUS = 130;

export const encodeLine = (text: string): Uint8Array => new TextEncoder().encode(`${text}\n`);

export type WorkerRequest =
  | { readonly kind: 'output' }
  | Asking
  | Posting
  /** Another rank has passed it on. */
  | { readonly kind: 'frame'; readonly frame: Uint8Array }
  | { readonly kind: 'start'; readonly locale: number; readonly worker: number }
  /** A profiled program has named a phase for the first time. */
  | { readonly kind: 'phase'; readonly phase: number; readonly name: string }
  | ({ readonly kind: 'end' } & Ending)
  /** The program has ended on every locale of the cluster. */
  | { readonly kind: 'exit' };
