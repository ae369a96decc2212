import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Compilation } from '../driver/compiler.js';
import type { CompileRequest } from '../driver/requests.js';
import type { CompileResult } from '../driver/types.js';
import { errorCode } from '../runtime/host/node.js';
import { CompileError, type Diagnostic } from '../syntax/diagnostic.js';
import type { CompileFlags } from './options.js';
import { compileBinaryen } from './split-binaryen.js';

export interface Compiled extends Omit<Compilation, 'remarks'> {
  /** The user's files that were read. */
  readonly sources: readonly string[];
}

/** Has nothing compiled after an error. */
export interface Answer {
  readonly compiled?: Compiled;
  readonly diagnostics: readonly Diagnostic[];
  /** What to say about a fault of the compiler's own. */
  readonly failure?: string;
}

export type Request = CompileRequest | { readonly flags: CompileFlags } | { readonly binaryen: WebAssembly.Module };

/** The resolver recurses as deeply as the program's calls nest, and only a new thread can choose its stack. */
const resourceLimits = { stackSizeMb: 256, maxYoungGenerationSizeMb: 192 };

/** Compiles on another thread, while this one prepares Binaryen. It stays warm from one program to the next. */
export class CompilerThread {
  private readonly thread: Worker;
  private readonly stopped: Promise<never>;

  constructor(bundleFolder: string) {
    const thread = (this.thread = new Worker(join(bundleFolder, 'compiler.cjs'), {
      resourceLimits,
      execArgv: [],
      stdout: true,
      stderr: true,
    }));
    this.stopped = new Promise((_, reject) => {
      thread.once('error', (error) => {
        reject(
          errorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY' ? new CompileError('the compiler ran out of memory') : error,
        );
      });
      thread.once('exit', () => reject(new Error('the compiler stopped without an answer')));
      queueMicrotask(() => void compileBinaryen(bundleFolder).then((binaryen) => this.send({ binaryen }), reject));
    });
  }

  private send(request: Request): void {
    this.thread.postMessage(request);
  }

  /** One at a time. Between two, the thread does not keep the process alive. */
  private async exchange<Result>(request: Request): Promise<Result> {
    const { thread } = this;
    this.send(request);
    thread.ref();
    try {
      return await Promise.race([new Promise<Result>((resolve) => thread.once('message', resolve)), this.stopped]);
    } finally {
      thread.unref();
    }
  }

  compile(flags: CompileFlags): Promise<Answer> {
    return this.exchange({ flags });
  }

  answer(request: CompileRequest): Promise<CompileResult> {
    return this.exchange(request);
  }
}
