import { readFileSync, writeSync } from 'node:fs';
import { availableParallelism, hostname } from 'node:os';
import { dirname, resolve } from 'node:path';
import { Worker } from 'node:worker_threads';
import { describeFailure, messageOf, StartError } from '../errors.js';
import { runProgram } from '../run.js';
import type { RunRequest } from '../start.js';
import type { FileSession, RuntimeHost, WorkerThread } from './host.js';
import { abandonJob, becomeLauncher, findPlacement, holdBackFailure, joinCluster } from './node-cluster.js';
import { enableRelaxedSimd, engineName, skipBaselineCompiler } from './node-engine.js';
import { beginFileSession, type Input } from './node-files.js';

const WORKER_STACK_MEGABYTES = 64;
const WORKER_COUNT_VARIABLE = 'CHPL_RT_NUM_THREADS_PER_LOCALE';
const MAXIMUM_WORKERS = 1024;

export class NodeHost implements RuntimeHost {
  readonly machineName = hostname();
  readonly engineName = engineName;
  /** The standard input of the next run. */
  input: Input = 'inherited';
  /** Where to look for koffi. A host that has no such folders cannot start a launcher. */
  packageFolders: readonly string[] = [];
  /** A host that has none admits no realms. */
  listen: RuntimeHost['listen'];
  private readonly interruptions: NodeJS.Signals[] = ['SIGINT'];
  private prepared: WorkerThread | undefined;

  /** `workerScript` is the text of node-worker.ts, bundled, so that a launcher can hold it and need no other file. */
  constructor(private readonly workerScript: string) {}

  /** Starts the first worker ahead of the run, to overlap that with other work. */
  prepare(): void {
    // An MPI library patches the system's memory calls as it starts, which is safest with few threads.
    if (!findPlacement()) this.prepared ??= this.createWorker();
  }

  /** For a run that has something to write when it is interrupted. Open MPI passes Ctrl-C on as SIGTERM, and then kills. */
  endsSlowly(): void {
    this.interruptions.push('SIGTERM');
    process.env.OMPI_MCA_odls_base_sigkill_timeout ??= '2';
  }

  readFile(path: string): Uint8Array | string {
    try {
      return readFileSync(path);
    } catch (error) {
      return fileErrorCause(error);
    }
  }

  workerCount(locales: number): number {
    const given = process.env[WORKER_COUNT_VARIABLE] ?? '';
    if (['', '0', 'MAX_LOGICAL', 'MAX_PHYSICAL'].includes(given)) return Math.ceil(availableParallelism() / locales);
    if (/^[1-9]\d*$/.test(given) && Number(given) <= MAXIMUM_WORKERS) return Number(given);
    throw new StartError(`error: ${WORKER_COUNT_VARIABLE} must be from 1 to ${MAXIMUM_WORKERS}, not '${given}'`);
  }

  launch(command: string, locales: number): never {
    if (this.packageFolders.length === 0) throw new StartError('error: not supported: --launcher in a test');
    return becomeLauncher(command, locales, this.packageFolders);
  }

  createWorker(): WorkerThread {
    const thread = this.prepared ?? startThread(this.workerScript);
    this.prepared = undefined;
    return thread;
  }

  beginFiles(): FileSession {
    try {
      return beginFileSession(this.input);
    } catch (error) {
      throw new StartError(`error: cannot open the program's input: ${fileErrorCause(error)}`);
    }
  }

  write(descriptor: number, bytes: Uint8Array): boolean {
    return writeAll(descriptor, bytes);
  }

  onInterrupt(listener: () => void): () => void {
    for (const signal of this.interruptions) process.once(signal, listener);
    return () => this.interruptions.forEach((signal) => process.off(signal, listener));
  }

  /** V8 never swaps a running function for its optimized form, so a long loop must not start in Liftoff's code. */
  optimizeEagerly(): () => void {
    return skipBaselineCompiler();
  }

  enableRelaxedSimd(): void {
    enableRelaxedSimd();
  }
}

function startThread(script: string): WorkerThread {
  // Streams of its own keep Node from opening process.stdout, which would make a pipe non-blocking.
  const resourceLimits = { stackSizeMb: WORKER_STACK_MEGABYTES };
  // A file outlives the worker that opened it, so Node must not close it with that worker.
  const worker = new Worker(script, {
    eval: true,
    trackUnmanagedFds: false,
    stdout: true,
    stderr: true,
    execArgv: [],
    resourceLimits,
  });
  // A thread can also be stopped with no error. Code 0 is that of one that has nothing more to do.
  const failure = new Promise((resolve) => {
    worker.on('error', resolve).on('messageerror', resolve);
    worker.on('exit', (code) => code !== 0 && resolve(new Error(`it stopped with code ${code}`)));
  });
  worker.unref();
  return {
    begin(setup, onRequest, onFailure) {
      worker.ref();
      worker.on('message', onRequest).postMessage(setup);
      void failure.then(onFailure);
    },
    stop: () => worker.terminate(),
  };
}

export function errorCode(error: unknown): unknown {
  return error instanceof Error && 'code' in error ? error.code : undefined;
}

/** The cause of a failed file operation, without Node's code and system call. */
export function fileErrorCause(error: unknown): string {
  return messageOf(error).replace(/^[A-Z]+: ([^,]*),.*$/s, '$1');
}

/** Returns when the bytes have left the process. False if the reader has gone. */
export function writeAll(descriptor: number, bytes: Uint8Array): boolean {
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(descriptor, bytes, done);
    } catch (error) {
      const code = errorCode(error);
      if (code === 'EPIPE' || code === 'EOF' || code === 'ECONNRESET') return false;
      if (code !== 'EAGAIN') throw new Error(fileErrorCause(error), { cause: error });
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 0.2);
    }
  }
  return true;
}

export function readModuleFile(fileName: string): Uint8Array<ArrayBuffer> {
  try {
    return readFileSync(fileName);
  } catch (error) {
    throw new StartError(`error: cannot read '${fileName}': ${fileErrorCause(error)}`);
  }
}

/** Runs a .wasm file, and gives its exit status. */
export async function runFile(host: NodeHost, fileName: string, programName: string, words: string[]): Promise<number> {
  host.prepare();
  let bytes;
  try {
    bytes = readModuleFile(fileName);
  } catch (error) {
    return refuse(host, describeFailure(error));
  }
  return runAsPlaced(host, { bytes, fileName, programName, arguments: words });
}

/** Runs a program as one locale of a cluster if a launcher has started this process, and otherwise by itself. */
export async function runAsPlaced(host: NodeHost, request: RunRequest): Promise<number> {
  host.packageFolders = [dirname(resolve(request.fileName)), ...host.packageFolders];
  const placement = findPlacement();
  let cluster;
  try {
    cluster = placement && joinCluster(placement, host.packageFolders);
  } catch (error) {
    return refuse(host, describeFailure(error));
  }
  return runProgram(request, host, cluster);
}

function refuse(host: NodeHost, line: string): number {
  holdBackFailure();
  host.write(2, Buffer.from(`${line}\n`));
  abandonJob();
  return 1;
}
