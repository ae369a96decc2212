/** What comes before a program runs: its arguments, the agreement of a cluster's processes, and the shared buffers. */
import { PAGE_BYTES } from '../abi/layout.js';
import { helpText, parseArguments, type ProgramArguments } from './arguments.js';
import { StartError } from './errors.js';
import { hashOf } from './hash.js';
import type { Cluster, RuntimeHost } from './host/host.js';
import { createOutputBuffer } from './io/output.js';
import { createUnwrittenBuffer } from './io/unwritten.js';
import { createMemory, planMemory } from './memory.js';
import { createProfileBuffers } from './profile/buffers.js';
import type { Profiling } from './profile/sampler.js';
import { loadProgram, type Program } from './program.js';
import type { ProcessSetup } from './protocol.js';
import { createPoolBuffer } from './tasks/pool.js';
import { createQueueBuffer } from './tasks/scheduler.js';
import { createTaskTable } from './tasks/table.js';
import { createTimerBuffer } from './tasks/timers.js';
import { createCountBuffer } from './transport/counts.js';
import { createTrafficBuffer } from './transport/messages/traffic.js';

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

/** May throw a StartError. */
export function prepareProcess(request: RunRequest, host: RuntimeHost): Start {
  const program = loadProgram(request.bytes, request.fileName, host);
  const parsed = parseArguments(request.arguments, program.manifest);
  if (parsed.help) return { text: helpText(request.programName, program.manifest.configs) };
  if (parsed.launcher !== undefined) host.launch(parsed.launcher, parsed.locales);
  // The other locales of a program that never leaves the first need no memory.
  const count = program.manifest.isDistributed ? parsed.locales : 1;
  return { ...createBuffers(request, program, parsed, count, host.workerCount(count)), firstLocale: 0 };
}

/** Of the processes that cannot start, only the first throws, so that an error is printed once. */
export function prepareMember(request: RunRequest, host: RuntimeHost, cluster: Cluster): Start {
  const encode = (text: string) => new TextEncoder().encode(text);
  const own = Int32Array.of(hashOf(encode(cluster.cores)), hashOf(request.bytes));
  const all = cluster.gather(own);
  let start: Start = { text: '' };
  let failure: unknown;
  try {
    if (own[1] !== all[0][1]) {
      throw new StartError(
        `error: '${request.fileName}' on locale ${cluster.locale} differs from the one on locale 0: copy the same file to every machine`,
      );
    }
    const program = loadProgram(request.bytes, request.fileName, host);
    const parsed = parseArguments(request.arguments, program.manifest, cluster.size);
    const sharers = program.manifest.isDistributed ? all.filter(([cores]) => cores === own[0]).length : 1;
    start = parsed.help
      ? { text: cluster.locale === 0 ? helpText(request.programName, program.manifest.configs) : '' }
      : {
          ...createBuffers(request, program, parsed, 1, host.workerCount(sharers)),
          firstLocale: cluster.locale,
          cluster: { link: cluster.linkSetup, traffic: createTrafficBuffer() },
        };
  } catch (error) {
    failure = error;
  }
  const needs = 'text' in start ? [0, 0] : [start.workers, start.plan.heapEnd / PAGE_BYTES];
  const reports = cluster.gather(Int32Array.of(Number(failure !== undefined), ...needs));
  const firstFailed = reports.findIndex(([failed]) => failed);
  if (firstFailed === cluster.locale) throw failure;
  if (firstFailed >= 0) return { text: '' };
  if ('text' in start) return start;
  // A locale finds another's heap at the address of its own, so all need one plan, whatever their machines.
  const mostWorkers = reports.reduce((most, [, workers]) => Math.max(most, workers), 0);
  const fewestPages = reports.reduce((fewest, [, , pages]) => Math.min(fewest, pages), Infinity);
  return { ...start, plan: planMemory(fewestPages * PAGE_BYTES, start.program.manifest, mostWorkers) };
}

function createBuffers(
  { programName }: RunRequest,
  program: Program,
  parsed: ProgramArguments,
  count: number,
  workers: number,
): Omit<ProcessSetup, 'firstLocale'> {
  const locales = Array.from({ length: count }, () => ({
    memory: createMemory(program.manifest.isMemory64),
    unwritten: createUnwrittenBuffer(),
    tasks: createTaskTable(),
    timers: createTimerBuffer(),
    queues: createQueueBuffer(workers),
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
    pool: createPoolBuffer(count * workers),
    profile: program.manifest.profile && createProfileBuffers(count, workers),
  };
}
