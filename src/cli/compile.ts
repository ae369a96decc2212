import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Compilation } from '../driver/compiler.js';
import { errorCode } from '../runtime/host/node.js';
import { CompileError } from '../syntax/diagnostic.js';
import type { CompileFlags } from './options.js';
import { compileBinaryen } from './split-binaryen.js';

export interface Compiled extends Omit<Compilation, 'remarks'> {
  /** The user's files that were read. */
  readonly sources: readonly string[];
}

/** The resolver recurses as deeply as the program's calls nest, and only a new thread can choose its stack. */
const resourceLimits = { stackSizeMb: 256, maxYoungGenerationSizeMb: 192 };

/** Compiles on another thread, while this one prepares Binaryen. Gives nothing after an error, which is then reported. */
export function compileOnThread(flags: CompileFlags, bundleFolder: string): Promise<Compiled | undefined> {
  const script = join(bundleFolder, 'compiler.cjs');
  const thread = new Worker(script, { workerData: flags, resourceLimits, stdout: true, stderr: true });
  return new Promise<Compiled | undefined>((resolve, reject) => {
    thread.once('message', resolve);
    thread.once('error', (error) => {
      const isFull = errorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY';
      reject(isFull ? new CompileError('the compiler ran out of memory') : error);
    });
    thread.once('exit', () => reject(new Error('the compiler stopped without an answer')));
    compileBinaryen(bundleFolder).then((module) => thread.postMessage(module), reject);
  });
}
