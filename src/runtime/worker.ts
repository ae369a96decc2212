import { workerWords } from '../abi/layout.js';
import { exportNames, IMPORT_MODULE, importNames } from '../abi/linkage.js';
import { messageOf } from './errors.js';
import { createImports, type WorkerServices } from './imports.js';
import type { FileSystem } from './io/file-system.js';
import { OutputWriter } from './io/output.js';
import { UnwrittenBuffers } from './io/unwritten.js';
import { MemoryAccess } from './memory.js';
import { describeFailure } from './positions.js';
import type { WorkerRequest, WorkerSetup } from './protocol.js';
import { createRunner } from './tasks/setup.js';
import { MAIN_ENTRY } from './tasks/table.js';

/** Enough to see past the library's frames to the user's. */
const TRACE_FRAMES = 100;

type Callable = (...operands: number[]) => void;

/** Thrown through compiled code to leave it when the program ends. */
class ProgramEnd extends Error {
  constructor(
    readonly status: number,
    readonly report?: Uint8Array,
  ) {
    super('the program has ended');
  }
}

/** Runs Chapel code on this thread until the program ends. */
export function runWorker(setup: WorkerSetup, send: (request: WorkerRequest) => void, files: FileSystem): void {
  Error.stackTraceLimit = TRACE_FRAMES;
  const output = new OutputWriter(setup.output, () => send({ kind: 'output' }));
  const memory = new MemoryAccess(setup.memory);
  const unwritten = new UnwrittenBuffers(setup.unwritten, memory);
  const finish = (status: number, message?: Uint8Array) => {
    if (!output.close()) return;
    try {
      unwritten.writeAll(files);
    } catch (error) {
      status ||= 1;
      message ??= new TextEncoder().encode(`error: cannot write a file that was left open: ${messageOf(error)}\n`);
    }
    send({ kind: 'end', status, message });
  };
  try {
    execute(setup, { memory, output, files, unwritten }, send);
  } catch (thrown) {
    if (thrown instanceof ProgramEnd) finish(thrown.status, thrown.report);
    else finish(1, new TextEncoder().encode(`${describeFailure(setup.program.manifest, thrown)}\n`));
  }
}

function execute(
  setup: WorkerSetup,
  services: Omit<WorkerServices, 'tasks' | 'end'>,
  send: (request: WorkerRequest) => void,
): void {
  const { memory } = services;
  const area = setup.plan.workers[setup.worker];
  memory.words[(area.workerState + workerWords.heapStart) >>> 2] = setup.plan.heapStart;
  const entries: Callable[] = [];
  const end = (status: number, message?: Uint8Array) => {
    throw new ProgramEnd(status, message);
  };
  const call = (entry: number, environment: number, index: number) =>
    entry === MAIN_ENTRY ? main() : entries[entry](environment, index);
  const tasks = createRunner(setup, memory, call, (worker) => send({ kind: 'start', worker }), end);

  const { exports } = new WebAssembly.Instance(setup.program.module, {
    [IMPORT_MODULE]: {
      ...createImports(setup, { ...services, tasks, end }),
      [importNames.memory]: setup.memory,
      [importNames.stackTop]: area.stackTop,
      [importNames.stackLimit]: area.stackLimit,
      [importNames.workerState]: area.workerState,
    },
  });
  const table = exports[exportNames.tasks];
  if (table instanceof WebAssembly.Table) {
    for (let entry = 0; entry < table.length; entry++) entries.push(callable(table.get(entry)));
  }

  const main = callable(exports[exportNames.main]);
  if (setup.worker === 0) callable(exports[exportNames.initialize])();
  tasks.serve();
}

function callable(value: unknown): Callable {
  if (!isCallable(value)) throw new Error('the module lacks a function that the runtime calls');
  return value;
}

function isCallable(value: unknown): value is Callable {
  return typeof value === 'function';
}
