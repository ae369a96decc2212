/** `run` and `load`, for any platform that has threads. */
import { describeFailure, StartError } from '../errors.js';
import type { RuntimeHost } from '../host/host.js';
import { prepareProcess } from '../start.js';
import { MemoryFiles } from './memory-files.js';
import { Session } from './session.js';
import type { AnyExports, Library, Load, Run, RunOptions, RunResult } from './types.js';

/** `workerCount` throws a StartError if the platform cannot run programs at all. */
export type Platform = Pick<RuntimeHost, 'engineName' | 'workerCount' | 'createWorker'>;

const STANDARD_OUTPUT = 1;
const MOST_THREADS = 1024;

/**
 * An engine does not count shared memory when it decides to collect, so the memories of ended runs would pile up. Each
 * gets a plain buffer, which does count, and which takes no room since it is never touched.
 */
const weights = new WeakMap<WebAssembly.Memory, ArrayBuffer>();
const WEIGHT_BYTES = 32 << 20;

/** The output of one run, decoded. It is kept unless someone listens. */
class Transcript {
  readonly kept = { stdout: '', stderr: '' };
  /** What a failure is explained by. */
  lastError = '';
  private readonly decoders = { stdout: newDecoder(), stderr: newDecoder() };

  constructor(private readonly listener: RunOptions['onOutput']) {}

  add(stream: 'stdout' | 'stderr', bytes?: Uint8Array): void {
    // A decoder refuses shared memory.
    const text = this.decoders[stream].decode(bytes?.slice(), { stream: bytes !== undefined });
    if (text === '') return;
    if (stream === 'stderr') this.lastError = text;
    if (this.listener) this.listener(text, stream);
    else this.kept[stream] += text;
  }
}

const newDecoder = () => new TextDecoder('utf-8', { ignoreBOM: true });

function argumentsOf({ configs = {}, locales, arguments: more = [] }: RunOptions): string[] {
  const settings = Object.entries(configs).map(([name, value]) => `--${name}=${value}`);
  return [...(locales === undefined ? [] : ['-nl', String(locales)]), ...settings, ...more];
}

/** A host whose files are in memory. `stopped` is called once no worker runs. */
export function embeddedHost(
  platform: Platform,
  write: (descriptor: number, bytes: Uint8Array) => void,
  { threads }: RunOptions = {},
  files = new MemoryFiles({}, ''),
  stopped = () => {},
): RuntimeHost {
  return {
    ...platform,
    machineName: 'localhost',
    workerCount(locales) {
      const usual = platform.workerCount(locales);
      if (threads === undefined || (Number.isInteger(threads) && threads >= 1 && threads <= MOST_THREADS))
        return threads ?? usual;
      throw new StartError(`error: 'threads' must be from 1 to ${MOST_THREADS}, not ${threads}`);
    },
    launch() {
      throw new StartError('error: not supported: --launcher in the JavaScript API');
    },
    beginFiles: () => ({ shared: new SharedArrayBuffer(0), system: files, end: stopped }),
    write: (descriptor, bytes) => (write(descriptor, bytes), true),
    onInterrupt: () => () => {},
  };
}

interface Started {
  /** Missing if the program did not start. */
  readonly session?: Session;
  readonly exports?: AnyExports;
  /** Settles once no worker runs. */
  readonly ended: Promise<RunResult>;
  readonly describeEnd: () => Error;
}

function start(platform: Platform, given: Uint8Array | ArrayBuffer, options: RunOptions, isLibrary: boolean): Started {
  const { signal, name = 'program.wasm' } = options;
  signal?.throwIfAborted();
  if (!ArrayBuffer.isView(given) && !(given instanceof ArrayBuffer))
    throw new TypeError('the program must be a Uint8Array or an ArrayBuffer: did it fail to compile?');
  const files = new MemoryFiles(options.files ?? {}, options.stdin ?? '');
  const transcript = new Transcript(options.onOutput);
  const describeEnd = () => new Error(transcript.lastError.trimEnd() || 'the program has ended');
  const resultOf = (status: number): RunResult => {
    transcript.add('stdout');
    transcript.add('stderr');
    return { status, ...transcript.kept, files: files.contents() };
  };
  let announceStopped = () => {};
  const stopped = new Promise<void>((resolve) => (announceStopped = resolve));
  const write = (descriptor: number, bytes: Uint8Array) =>
    transcript.add(descriptor === STANDARD_OUTPUT ? 'stdout' : 'stderr', bytes);
  const host = embeddedHost(platform, write, options, files, announceStopped);
  const printOnly = (stream: 'stdout' | 'stderr', text: string, status: number) => {
    transcript.add(stream, new TextEncoder().encode(text));
    return { ended: Promise.resolve(resultOf(status)), describeEnd };
  };

  let setup;
  try {
    platform.workerCount(1);
    const bytes = new Uint8Array(given);
    setup = prepareProcess(
      { bytes, fileName: name, programName: name.replace(/\.wasm$/, ''), arguments: argumentsOf(options) },
      host,
    );
    if (isLibrary && 'program' in setup && setup.program.manifest.exports.length === 0)
      throw new StartError(`error: '${name}' has no 'export proc', so it can only be run`);
  } catch (error) {
    return printOnly('stderr', `${describeFailure(error)}\n`, 1);
  }
  if ('text' in setup) return printOnly('stdout', setup.text, 0);

  for (const { memory } of setup.locales) weights.set(memory, new ArrayBuffer(WEIGHT_BYTES));
  const session = new Session(host, { ...setup, embedding: { isLibrary } }, options);
  const abort = () => session.abort();
  signal?.addEventListener('abort', abort);
  const ended = session.run().then(async (status) => {
    signal?.removeEventListener('abort', abort);
    await stopped;
    session.calls.fail(signal?.aborted ? signal.reason : describeEnd());
    signal?.throwIfAborted();
    return resultOf(status);
  });
  const exports = setup.program.manifest.exports.map((procedure, number): [string, AnyExports[string]] => [
    procedure.name,
    (...actuals) => session.calls.call(number, procedure, actuals),
  ]);
  return { session, exports: Object.fromEntries(exports), ended, describeEnd };
}

export function createRuntime(platform: Platform): { run: Run; load: Load } {
  return {
    run: async (bytes, options = {}) => start(platform, bytes, options, false).ended,
    async load<Exports>(bytes: Uint8Array | ArrayBuffer, options: RunOptions = {}): Promise<Library<Exports>> {
      const { session, exports, ended, describeEnd } = start(platform, bytes, options, true);
      const isReady = await Promise.race([
        ended.then(() => false),
        ...(session ? [session.ready.then(() => true)] : []),
      ]);
      if (!session || !isReady) throw describeEnd();
      // The caller names the type that the compiler generated for this program.
      return { exports: exports as Exports, close: () => (session.calls.close(), ended) };
    },
  };
}
