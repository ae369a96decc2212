/** What comes before a program runs in a process: its arguments, and the shared buffers. */
import { PAGE_BYTES } from '../abi/layout.js';
import { helpText, parseArguments, type ProgramArguments } from './arguments.js';
import { StartError } from './errors.js';
import type { RuntimeHost } from './host/host.js';
import { createOutputBuffer } from './io/output.js';
import { createUnwrittenBuffer } from './io/unwritten.js';
import { createMemory, planMemory } from './memory.js';
import { createProfileBuffers } from './profile/buffers.js';
import type { Profiling } from './profile/sampler.js';
import { loadProgram, type Program } from './program.js';
import type { ProcessSetup } from './protocol.js';
import { createMailboxes } from './realms/carrier.js';
import { describeRealm, isJoined, localesOfRank, needsFrames } from './realms/layout.js';
import type { Needs } from './realms/notes.js';
import { createPoolBuffer } from './tasks/pool.js';
import { createQueueBuffer } from './tasks/scheduler.js';
import { createTaskTable } from './tasks/table.js';
import { createTimerBuffer } from './tasks/timers.js';
import { createCountBuffer } from './transport/counts.js';

export interface RunRequest {
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** What messages call the bytes. */
  readonly fileName: string;
  /** The first argument of `main`. */
  readonly programName: string;
  readonly arguments: readonly string[];
  /** For a program that is built for profiling. */
  readonly profiling?: Profiling;
}

/** Either a program to run, or a text to print in its place, which is empty in a process that leaves that to another. */
export type Start = ProcessSetup | { readonly text: string };

/** For a process that no launcher has started. May throw a StartError. */
export function prepareProcess(request: RunRequest, host: RuntimeHost): Start {
  const program = loadProgram(request.bytes, request.fileName, host);
  const parsed = parseArguments(request.arguments, program.manifest, undefined, host);
  if (parsed.help) return { text: helpText(request.programName, program.manifest) };
  const ranks = parsed.realms.find(({ type }) => type === 'mpi');
  const unreachable = !host.listen && parsed.realms.find(isJoined);
  if (unreachable) throw new StartError(`error: not supported: ${describeRealm(unreachable)} in the JavaScript API`);
  if (ranks && parsed.launcher !== undefined) host.launch(parsed.launcher, ranks.size);
  if (ranks)
    throw new StartError(
      `error: ${describeRealm(ranks)} needs a job: start the program with mpirun, or add --launcher=mpirun`,
    );
  // The other locales of a program that never leaves the first need no memory.
  const locales = program.manifest.isDistributed ? localesOfRank(parsed.realms, 0) : [0];
  return createSetup(request.programName, program, parsed, locales, host.workerCount(locales.length));
}

export function createSetup(
  programName: string,
  program: Program,
  parsed: ProgramArguments,
  ids: readonly number[],
  workers: number,
): ProcessSetup {
  const locales = ids.map((id) => ({
    id,
    memory: createMemory(program.manifest.isMemory64),
    unwritten: createUnwrittenBuffer(),
    tasks: createTaskTable(),
    timers: createTimerBuffer(),
    queues: createQueueBuffer(workers),
    mailboxes: needsFrames(parsed.realms) ? createMailboxes(workers) : undefined,
  }));
  const smallest = Math.min(...locales.map(({ memory }) => memory.buffer.byteLength));
  return {
    workers,
    program,
    programName,
    arguments: parsed,
    locales,
    counts: createCountBuffer(parsed.locales),
    plan: planMemory(smallest, program.manifest, workers),
    output: createOutputBuffer(),
    pool: createPoolBuffer(ids.length * workers),
    profile: program.manifest.profile && createProfileBuffers(ids.length, workers),
  };
}

export const needsOf = ({ workers, plan }: ProcessSetup): Needs => ({ workers, pages: plan.heapEnd / PAGE_BYTES });

/** A locale finds another's heap at the address of its own, so all need one plan, whatever their machines. */
export const commonNeeds = (all: readonly Needs[]): Needs =>
  all.reduce((one, other) => ({
    workers: Math.max(one.workers, other.workers),
    pages: Math.min(one.pages, other.pages),
  }));

export function replan(setup: ProcessSetup, { workers, pages }: Needs): ProcessSetup {
  return { ...setup, plan: planMemory(pages * PAGE_BYTES, setup.program.manifest, workers) };
}
