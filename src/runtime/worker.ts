import { addressingOf, STATIC_START, workerWords } from '../abi/layout.js';
import { exportNames, IMPORT_MODULE, importNames } from '../abi/linkage.js';
import { askedFiles } from './embedding/asked-files.js';
import { createAsker } from './embedding/mailbox.js';
import { messageOf } from './errors.js';
import { createImports, type WorkerServices } from './imports.js';
import type { FileSystem } from './io/file-system.js';
import { OutputWriter } from './io/output.js';
import { UnwrittenBuffers } from './io/unwritten.js';
import { describeTrap } from './positions.js';
import { Watcher } from './profile/watcher.js';
import { hasOtherProcesses, placeOfLocale, type Ending, type WorkerRequest, type WorkerSetup } from './protocol.js';
import { LocaleTasks } from './tasks/locale.js';
import { createRunner } from './tasks/setup.js';
import { MAIN_ENTRY } from './tasks/table.js';
import { connect } from './transport/connect.js';
import type { Link } from './transport/messages/link.js';
import { RemoteMemory } from './transport/remote-memory.js';

/** Enough to see past the library's frames to the user's. */
const TRACE_FRAMES = 100;

type Callable = (...operands: (number | bigint)[]) => void;

/** Thrown through compiled code to leave it when the program ends. */
class ProgramEnd extends Error {
  constructor(readonly ending: Ending) {
    super('the program has ended');
  }
}

/** Runs Chapel code on this thread until the program ends. A worker of a cluster has a link; one of the API has no files of its own. */
export function runWorker(
  setup: WorkerSetup,
  send: (request: WorkerRequest) => void,
  ownFiles?: FileSystem,
  link?: Link,
): void {
  const ask = createAsker(setup.locale, setup.worker, send);
  const files = ownFiles ?? askedFiles(ask);
  Error.stackTraceLimit = TRACE_FRAMES;
  const output = new OutputWriter(setup.output, () => send({ kind: 'output' }));
  const views: LocaleTasks[] = [];
  const locale = (id: number) =>
    (views[id] ??= new LocaleTasks(setup, id, (there, worker) => send({ kind: 'start', locale: there, worker })));
  const unwrittenOn = (id: number) =>
    new UnwrittenBuffers(setup.locales[placeOfLocale(setup, id)].unwritten, locale(id).memory);
  const finish = ({ status, message, isComplete }: Ending) => {
    if (!output.close()) return;
    try {
      // With other processes, each main thread does this.
      if (!hasOtherProcesses(setup)) setup.locales.forEach(({ id }) => unwrittenOn(id).writeAll(files));
    } catch (error) {
      status ||= 1;
      message ??= new TextEncoder().encode(`error: cannot write a file that was left open: ${messageOf(error)}\n`);
    }
    send({ kind: 'end', status, message, isComplete });
  };
  try {
    execute(
      setup,
      {
        ...connect(setup, locale, output, send, link),
        memory: locale(setup.locale).memory,
        files,
        ask,
        unwritten: unwrittenOn(setup.locale),
      },
      locale,
      send,
    );
  } catch (thrown) {
    if (thrown instanceof ProgramEnd) finish(thrown.ending);
    else finish({ status: 1, message: new TextEncoder().encode(`${describeTrap(setup.program.manifest, thrown)}\n`) });
  }
}

function execute(
  setup: WorkerSetup,
  plain: Omit<WorkerServices, 'tasks' | 'end' | 'remote'>,
  locale: (id: number) => LocaleTasks,
  send: (request: WorkerRequest) => void,
): void {
  const watcher = setup.profile && new Watcher(setup, setup.profile, plain, send);
  const services = watcher ? { ...plain, transport: watcher.transport } : plain;
  const { memory, transport } = services;
  const area = setup.plan.workers[setup.worker];
  const { isMemory64 } = setup.program.manifest;
  const { localeShift } = addressingOf({ isMemory64 });
  const asAddress = (address: number) => (isMemory64 ? BigInt(address) : address);
  const addressGlobal = (address: number) =>
    isMemory64 ? new WebAssembly.Global({ value: 'i64' }, BigInt(address)) : address;
  const heapStart = (BigInt(setup.locale) << BigInt(localeShift)) + BigInt(setup.plan.heapStart);
  memory.writeIntegers(area.workerState + workerWords.heapStart, [heapStart]);
  memory.words[(area.workerState + workerWords.locale) >>> 2] = setup.locale;
  const entries: Callable[] = [];
  const leave = (ending: Ending) => {
    throw new ProgramEnd(ending);
  };
  const end = (status: number, message?: Uint8Array) => leave({ status, message });
  const call = (entry: number, environment: number, index: number) =>
    entry === MAIN_ENTRY ? main() : entries[entry](asAddress(environment), index);
  const remote = new RemoteMemory(setup, memory, transport, services.counts);
  const watched: typeof call = (...operands) => watcher?.runTask(tasks.identity, () => call(...operands));
  const tasks = createRunner(setup, locale, transport, remote, watcher ? watched : call, leave);
  const imports = createImports(setup, { ...services, remote, tasks, end });

  const { exports } = new WebAssembly.Instance(setup.program.module, {
    [IMPORT_MODULE]: {
      ...(watcher?.watch(imports) ?? imports),
      [importNames.memory]: setup.locales[placeOfLocale(setup, setup.locale)].memory,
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
    const { staticEnd, isDistributed } = setup.program.manifest;
    if (isDistributed) transport.replicate(STATIC_START, staticEnd - STATIC_START);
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
