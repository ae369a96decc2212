import { addressingOf, STATIC_START, workerWords } from '../abi/layout.js';
import { exportNames, IMPORT_MODULE, importNames } from '../abi/linkage.js';
import { messageOf } from './errors.js';
import { createImports, type WorkerServices } from './imports.js';
import type { FileSystem } from './io/file-system.js';
import { OutputWriter } from './io/output.js';
import { UnwrittenBuffers } from './io/unwritten.js';
import { describeFailure } from './positions.js';
import type { WorkerRequest, WorkerSetup } from './protocol.js';
import { LocaleTasks } from './tasks/locale.js';
import { createRunner } from './tasks/setup.js';
import { MAIN_ENTRY } from './tasks/table.js';
import { Counts } from './transport/counts.js';
import { InProcessTransport } from './transport/in-process.js';

/** Enough to see past the library's frames to the user's. */
const TRACE_FRAMES = 100;

type Callable = (...operands: (number | bigint)[]) => void;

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
  const views: LocaleTasks[] = [];
  const locale = (id: number) =>
    (views[id] ??= new LocaleTasks(setup, id, (there, worker) => send({ kind: 'start', locale: there, worker })));
  const unwrittenOn = (id: number) => new UnwrittenBuffers(setup.locales[id].unwritten, locale(id).memory);
  const finish = (status: number, message?: Uint8Array) => {
    if (!output.close()) return;
    try {
      setup.locales.forEach((_, id) => unwrittenOn(id).writeAll(files));
    } catch (error) {
      status ||= 1;
      message ??= new TextEncoder().encode(`error: cannot write a file that was left open: ${messageOf(error)}\n`);
    }
    send({ kind: 'end', status, message });
  };
  try {
    execute(
      setup,
      { memory: locale(setup.locale).memory, output, files, unwritten: unwrittenOn(setup.locale) },
      locale,
    );
  } catch (thrown) {
    if (thrown instanceof ProgramEnd) finish(thrown.status, thrown.report);
    else finish(1, new TextEncoder().encode(`${describeFailure(setup.program.manifest, thrown)}\n`));
  }
}

function execute(
  setup: WorkerSetup,
  services: Pick<WorkerServices, 'memory' | 'output' | 'files' | 'unwritten'>,
  locale: (id: number) => LocaleTasks,
): void {
  const { memory } = services;
  const area = setup.plan.workers[setup.worker];
  const { isMemory64 } = setup.program.manifest;
  const { localeShift } = addressingOf({ isMemory64 });
  const asAddress = (address: number) => (isMemory64 ? BigInt(address) : address);
  const addressGlobal = (address: number) =>
    isMemory64 ? new WebAssembly.Global({ value: 'i64' }, BigInt(address)) : address;
  const heapStart = (BigInt(setup.locale) << BigInt(localeShift)) + BigInt(setup.plan.heapStart);
  memory.writeIntegers(area.workerState + workerWords.heapStart, [heapStart]);
  memory.words[(area.workerState + workerWords.locale) >>> 2] = setup.locale;
  const transport = new InProcessTransport(setup.locale, locale);
  const counts = new Counts(setup.counts, setup.locale);
  const entries: Callable[] = [];
  const end = (status: number, message?: Uint8Array) => {
    throw new ProgramEnd(status, message);
  };
  const call = (entry: number, environment: number, index: number) =>
    entry === MAIN_ENTRY ? main() : entries[entry](asAddress(environment), index);
  const tasks = createRunner(setup, locale, transport, call, end);

  const { exports } = new WebAssembly.Instance(setup.program.module, {
    [IMPORT_MODULE]: {
      ...createImports(setup, { ...services, tasks, transport, counts, end }),
      [importNames.memory]: setup.locales[setup.locale].memory,
      [importNames.stackTop]: addressGlobal(area.stackTop),
      [importNames.stackLimit]: addressGlobal(area.stackLimit),
      [importNames.workerState]: addressGlobal(area.workerState),
    },
  });
  const table = exports[exportNames.tasks];
  if (table instanceof WebAssembly.Table) {
    for (let entry = 0; entry < table.length; entry++) entries.push(callable(table.get(entry)));
  }

  const main = callable(exports[exportNames.main]);
  if (setup.locale === 0 && setup.worker === 0) {
    callable(exports[exportNames.initialize])();
    const { staticEnd } = setup.program.manifest;
    for (let other = 1; other < setup.locales.length; other++)
      transport.put(STATIC_START, other, STATIC_START, staticEnd - STATIC_START);
  }
  tasks.serve();
}

function callable(value: unknown): Callable {
  if (!isCallable(value)) throw new Error('the module lacks a function that the runtime calls');
  return value;
}

function isCallable(value: unknown): value is Callable {
  return typeof value === 'function';
}
