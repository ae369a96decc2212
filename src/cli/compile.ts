import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Compilation } from '../driver/compiler.js';
import type { CompileRequest } from '../driver/requests.js';
import type { CompileResult } from '../driver/types.js';
import { describeLack } from '../runtime/features.js';
import { engineName, forbidSpeculation } from '../runtime/host/node-engine.js';
import { errorCode } from '../runtime/host/node.js';
import { CompileError, type Diagnostic } from '../syntax/diagnostic.js';
import { tuneForColdCode } from './engine.js';
import type { Inputs } from './inputs.js';
import type { CompileFlags } from './options.js';
import { compileBinaryen, readBinaryen } from './split-binaryen.js';

export interface Compiled extends Omit<Compilation, 'remarks'> {
  /** The user's files that were read. */
  readonly sources: readonly string[];
}

/** Has nothing compiled after an error. */
export interface Answer {
  readonly compiled?: Compiled;
  readonly diagnostics: readonly Diagnostic[];
  readonly inputs: Inputs;
  /** With CHPLW_DEBUG, the stack at a fault of the compiler's own. */
  readonly failure?: string;
}

export type Request = CompileRequest | { readonly flags: CompileFlags } | { readonly binaryen: WebAssembly.Module };

/** The thread's first message: it has loaded its scripts. */
export const STARTED = 'started';

/** For a process that only compiles: after so many, the usual settings of the engine give the faster compiler. */
export const COLD_COMPILATIONS = 4;

/** The resolver recurses as deeply as the program's calls nest, and only a new thread can choose its stack. */
const resourceLimits = { stackSizeMb: 256, maxYoungGenerationSizeMb: 192 };

/** The compiler needs no less than its programs do, since Binaryen is WebAssembly too. */
export function checkEngine(): void {
  const lack = describeLack(engineName);
  if (lack) throw new CompileError(lack);
}

/** Compiles on another thread, while this one prepares Binaryen. It stays warm from one program to the next. */
export class CompilerThread {
  private readonly thread: Worker;
  private reject: ((error: unknown) => void) | undefined;
  private failure: unknown;
  private hasStarted = false;
  private untune: (() => void) | undefined;

  /** The engine is tuned for the first `tunedCompilations`, which is for a process that is the compiler's own. */
  constructor(
    bundleFolder: string,
    private tunedCompilations = 0,
  ) {
    checkEngine();
    const thread = (this.thread = new Worker(join(bundleFolder, 'start.cjs'), {
      resourceLimits,
      execArgv: [],
      stdout: true,
      stderr: true,
    }));
    thread.unref();
    // The thread takes longer than this to start.
    const binaryenBytes = readBinaryen(bundleFolder);
    thread.once('error', (error) => {
      this.fail(
        errorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY' ? new CompileError('the compiler ran out of memory') : error,
      );
    });
    thread.once('exit', () => this.fail(new Error('the compiler stopped without an answer')));
    thread.once('message', () => {
      this.hasStarted = true;
      if (this.tunedCompilations > 0) {
        forbidSpeculation();
        this.untune = tuneForColdCode();
      }
      compileBinaryen(binaryenBytes).then(
        (binaryen) => this.send({ binaryen }),
        (error: unknown) => this.fail(error),
      );
    });
  }

  private send(request: Request): void {
    this.thread.postMessage(request);
  }

  private fail(error: unknown): void {
    this.failure ??= error;
    this.reject?.(this.failure);
  }

  /** One at a time. Between two, the thread does not keep the process alive. */
  private async exchange<Result>(request: Request): Promise<Result> {
    const { thread } = this;
    if (this.failure) throw this.failure;
    this.send(request);
    thread.ref();
    try {
      return await new Promise<Result>((resolve, reject) => {
        this.reject = reject;
        const listen = () => thread.once('message', resolve);
        if (this.hasStarted) listen();
        else thread.once('message', listen);
      });
    } finally {
      thread.unref();
      if (--this.tunedCompilations === 0) this.untune?.();
      this.reject = undefined;
    }
  }

  compile(flags: CompileFlags): Promise<Answer> {
    return this.exchange({ flags });
  }

  answer(request: CompileRequest): Promise<CompileResult> {
    return this.exchange(request);
  }
}
