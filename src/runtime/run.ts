/** The main thread's part of a run. It runs no Chapel code: it starts workers and serves their output. */
import { helpText, parseArguments } from './arguments.js';
import { internalError, messageOf, StartError } from './errors.js';
import type { RuntimeHost, WorkerThread } from './host/host.js';
import { createOutputBuffer, OutputReader } from './io/output.js';
import { createUnwrittenBuffer } from './io/unwritten.js';
import { createMemory, MemoryAccess, planMemory } from './memory.js';
import { loadProgram } from './program.js';
import type { WorkerRequest, WorkerSetup } from './protocol.js';
import { createPoolBuffer } from './tasks/pool.js';
import { describeWaitingTasks } from './tasks/report.js';
import { createQueueBuffer } from './tasks/scheduler.js';
import { createTaskTable, TaskTable } from './tasks/table.js';
import { createTimerBuffer } from './tasks/timers.js';
import { createCountBuffer } from './transport/counts.js';

export interface RunRequest {
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** What messages call the bytes. */
  readonly fileName: string;
  /** The first argument of `main`. */
  readonly programName: string;
  readonly arguments: readonly string[];
}

const STANDARD_OUTPUT = 1;
const STANDARD_ERROR = 2;
/** What a shell reports for a process that SIGPIPE ended. */
const CLOSED_PIPE_STATUS = 141;
const INTERRUPTED_STATUS = 130;

const encodeLine = (text: string) => new TextEncoder().encode(`${text}\n`);

/** Runs a program to its end, and gives its exit status. Whatever goes wrong is reported on standard error. */
export async function runProgram(request: RunRequest, host: RuntimeHost): Promise<number> {
  const restoreEngine = host.optimizeEagerly();
  try {
    const program = loadProgram(request.bytes, request.fileName);
    const { programName } = request;
    const parsed = parseArguments(request.arguments, program.manifest);
    if (parsed.help) {
      host.write(STANDARD_OUTPUT, new TextEncoder().encode(helpText(programName, program.manifest.configs)));
      return 0;
    }
    // The other locales of a program that never leaves the first need no memory.
    const count = program.manifest.isDistributed ? parsed.locales : 1;
    const workers = host.workerCount(count);
    const locales = Array.from({ length: count }, () => ({
      memory: createMemory(program.manifest.isMemory64),
      unwritten: createUnwrittenBuffer(),
      tasks: createTaskTable(),
      timers: createTimerBuffer(),
      queues: createQueueBuffer(workers),
    }));
    const smallest = Math.min(...locales.map(({ memory }) => memory.buffer.byteLength));
    return await supervise(host, {
      workers,
      program,
      programName,
      arguments: parsed,
      locales,
      counts: createCountBuffer(parsed.locales),
      plan: planMemory(smallest, program.manifest.staticEnd, workers),
      output: createOutputBuffer(),
      pool: createPoolBuffer(count * workers),
    });
  } catch (error) {
    writeLastWords(host, encodeLine(error instanceof StartError ? error.message : internalError(error)));
    return 1;
  } finally {
    restoreEngine();
  }
}

function supervise(host: RuntimeHost, shared: Omit<WorkerSetup, 'locale' | 'worker' | 'files'>): Promise<number> {
  const files = host.beginFiles();
  return new Promise((resolve) => {
    const workers: WorkerThread[] = [];
    let ended = false;

    const output = new OutputReader(shared.output, (descriptor, bytes) => {
      try {
        if (!host.write(descriptor, bytes)) end(CLOSED_PIPE_STATUS);
      } catch (error) {
        end(1, encodeLine(`error: cannot write the program's output: ${messageOf(error)}`));
      }
    });

    const stopListening = host.onInterrupt(() => {
      const locales = shared.locales.map(({ tasks, memory }) => ({
        table: new TaskTable(tasks),
        memory: new MemoryAccess(memory),
      }));
      const report = describeWaitingTasks(shared.program.manifest, locales, 'interrupted');
      output.drain();
      end(INTERRUPTED_STATUS, new TextEncoder().encode(report));
    });

    function end(status: number, message?: Uint8Array): void {
      if (ended) return;
      ended = true;
      stopListening();
      output.stop();
      void Promise.all(workers.map((worker) => worker.stop())).then(() => files.end());
      if (message) writeLastWords(host, message);
      resolve(status);
    }

    function fail(error: unknown): void {
      output.drain();
      end(1, encodeLine(`error: a worker thread failed: ${messageOf(error)}`));
    }

    function start(locale: number, worker: number): void {
      try {
        const thread = host.createWorker();
        workers.push(thread);
        thread.begin({ ...shared, files: files.shared, locale, worker }, serve, fail);
      } catch (error) {
        fail(error);
      }
    }

    function serve(request: WorkerRequest): void {
      if (ended) return;
      switch (request.kind) {
        case 'output':
          return output.serve();
        case 'start':
          return start(request.locale, request.worker);
        case 'end':
          output.drain();
          return end(request.status, request.message);
      }
    }

    start(0, 0);
  });
}

function writeLastWords(host: RuntimeHost, message: Uint8Array): void {
  try {
    host.write(STANDARD_ERROR, message);
  } catch {
    // Standard error itself has failed, so only the exit status can tell.
  }
}
