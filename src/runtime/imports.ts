import type { HostImport, hostImports, HostType } from '../abi/imports.js';
import { describeCalls } from './call-stack.js';
import { badValueError } from './config-values.js';
import { embedderImports } from './embedding/imports.js';
import type { Ask } from './embedding/mailbox.js';
import { fileImports } from './io/file-imports.js';
import type { FileSystem } from './io/file-system.js';
import { formatReal } from './io/format-real.js';
import type { OutputSink } from './io/output.js';
import { parseReal } from './io/parse-real.js';
import type { UnwrittenBuffers } from './io/unwritten.js';
import { mathImports } from './math.js';
import type { MemoryAccess } from './memory.js';
import { formatPosition, placeOf } from './positions.js';
import type { WorkerSetup } from './protocol.js';
import type { TaskRunner } from './tasks/runner.js';
import { Count, type CountControl, type Counts } from './transport/counts.js';
import { createCommunicationImports } from './transport/imports.js';
import { withLocalChecks } from './transport/local-checks.js';
import type { RemoteMemory } from './transport/remote-memory.js';
import type { Transport } from './transport/transport.js';
import { unicodeTable } from './unicode.js';

type Passed<T> = T extends 'i64' ? bigint : number;
type PassedAll<T extends readonly HostType[]> = { -readonly [Index in keyof T]: Passed<T[Index]> };
type Signatures = typeof hostImports;

/** The functions of the table in abi/, with the types that WebAssembly gives their values in JavaScript. */
type Functions = {
  [Name in HostImport]: (
    ...operands: PassedAll<Signatures[Name]['parameters']>
  ) => Signatures[Name] extends { result: infer Result } ? Passed<Result> : void;
};

type ForProfiling = Extract<HostImport, `hostProfile${string}`>;
export type HostFunctions = Omit<Functions, ForProfiling>;
export type ProfileFunctions = Pick<Functions, ForProfiling>;

export interface WorkerServices {
  readonly memory: MemoryAccess;
  readonly output: OutputSink;
  readonly files: FileSystem;
  readonly ask: Ask;
  readonly unwritten: UnwrittenBuffers;
  readonly tasks: TaskRunner;
  readonly transport: Transport;
  readonly remote: RemoteMemory;
  readonly counts: Counts;
  readonly countControl: CountControl;
  /** Ends the whole program. */
  readonly end: (status: number, message?: Uint8Array) => never;
}

const STANDARD_ERROR = 2;
const NEWLINE = 10;

export function createImports(setup: WorkerSetup, services: WorkerServices): HostFunctions {
  const { memory, output, tasks, end } = services;
  const { manifest } = setup.program;
  const { settings, rest, dataParTasks } = setup.arguments;
  const mainArguments = [setup.programName, ...rest];
  const forallLimit = dataParTasks || setup.workers;
  const timeOrigin = performance.timeOrigin;
  const encoder = new TextEncoder();

  const report = (severity: string, position: number, text: number, length: bigint, notes = '') => {
    const start = encoder.encode(`${placeOf(manifest, position)}${severity}: `);
    return Uint8Array.from([...start, ...memory.read(text, length), ...encoder.encode(notes), NEWLINE]);
  };
  const give = (text: string | undefined, buffer: number, capacity: bigint) =>
    text === undefined ? -1n : memory.fill(buffer, capacity, encoder.encode(text));

  const imports: HostFunctions = {
    hostWrite(descriptor, bytes, length) {
      const count = Number(length);
      output.write(descriptor, memory.bytes, memory.address(bytes, count), count);
    },
    hostFlush: () => output.flush(),
    hostHalt: (position, text, length) =>
      end(1, report('error', position, text, length, describeCalls(manifest, new Error()))),
    hostWarn(position, text, length) {
      const line = report('warning', position, text, length);
      output.write(STANDARD_ERROR, line, 0, line.length);
    },
    hostPlace: (position, buffer, capacity) => give(formatPosition(manifest, position).slice(0, -2), buffer, capacity),
    hostStackOverflow() {
      throw new RangeError('the call stack in linear memory is full');
    },
    hostExit: (status) => end(status),

    hostFormatReal(value, conversion, precision, keepZeros, buffer, capacity) {
      const text = formatReal(value, String.fromCharCode(conversion), precision, keepZeros !== 0);
      return memory.fillAscii(buffer, capacity, text);
    },
    hostParseReal(text, length, result) {
      const value = parseReal(memory.readText(text, length));
      if (value === undefined) return 0;
      memory.writeReal(result, value);
      return 1;
    },
    hostUnicodeTable(name, length, buffer, capacity) {
      const table = unicodeTable(memory.readText(name, length));
      return table ? memory.fill(buffer, capacity, table) : -1n;
    },

    hostConfigValue: (config, buffer, capacity) => give(settings.get(config)?.value, buffer, capacity),
    hostRejectConfig(config) {
      const setting = settings.get(config);
      if (!setting) throw new Error(`config ${config} was rejected, but not set`);
      end(1, encoder.encode(`${badValueError(manifest.configs[config], setting)}\n`));
    },
    hostArgument: (index, buffer, capacity) => give(mainArguments[index], buffer, capacity),

    hostNow: () => (timeOrigin + performance.now()) / 1000,
    hostZoneOffset: (seconds) => BigInt(Math.round(-60 * new Date(1000 * seconds).getTimezoneOffset()) || 0),
    hostSleep: (seconds, position) => tasks.sleep(seconds, position),

    hostHeapStart: () => BigInt(setup.plan.heapStart),
    hostHeapEnd: () => BigInt(setup.plan.heapEnd),

    hostWorkerCount: () => BigInt(setup.workers),
    hostMachineName: (buffer, capacity) => give(setup.machineName, buffer, capacity),
    hostRunningTasks: () => BigInt(tasks.running),
    hostStackBytes: () => BigInt(Math.min(...setup.plan.workers.map((area) => area.stackTop - area.stackLimit))),
    hostDataParTasks: () => BigInt(dataParTasks),
    hostForallTasks: (iterations) => BigInt(Math.max(1, Math.min(Number(iterations), tasks.forallTasks(forallLimit)))),
    hostSpawn: (group, entry, environment, position, locale) =>
      tasks.spawn(group, entry, environment, position, locale),
    hostForall: (group, entry, environment, count) => tasks.forall(group, entry, environment, count),
    hostWaitingForall: (group, entry, environment, count, position) =>
      tasks.waitingForall(group, entry, environment, count, position),
    hostJoin: (group, position) => tasks.join(group, position),
    hostWait: (list, guard, position, text, length) => tasks.wait(list, guard, position, text, length),
    hostWake: (list) => tasks.wakeFirst(list),
    hostTaskIdentity: () => BigInt(tasks.identity),
    hostPause: () => tasks.pause(),
    hostBreakpoint: () => {
      // eslint-disable-next-line no-debugger -- the program asks for it
      debugger;
    },
    hostYield: () => tasks.yield(),

    ...fileImports(services),
    hostOn(group, entry, environment, locale, position) {
      services.counts.add(Count.call);
      tasks.on(group, entry, environment, locale, position);
    },
    hostRefuseRemote: (position) =>
      end(
        1,
        encoder.encode(
          `${placeOf(manifest, position)}error: not supported: passing an address on another locale to the host\n`,
        ),
      ),
    hostLocaleOf: () => 0,
    hostAtLocale: (pointer) => pointer,

    ...createCommunicationImports(setup, services),
    ...embedderImports(setup, services),
    ...mathImports,
  };
  return withLocalChecks(imports, tasks, (position) =>
    end(1, encoder.encode(`${placeOf(manifest, position)}error: cannot access remote data in a local block\n`)),
  );
}
