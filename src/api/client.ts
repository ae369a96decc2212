/** `compile`, over a thread that is started when it is first needed, and again after it has failed. */
import type { CompileRequest } from '../driver/requests.js';
import type { Compile, CompileResult } from '../driver/types.js';

/** Answers one request. It rejects if the thread is lost. */
export type CompileService = (request: CompileRequest) => Promise<CompileResult>;

export function createCompile(target: 'node' | 'web', startService: () => CompileService): Compile {
  let service: CompileService | undefined;
  let last: Promise<unknown> = Promise.resolve();
  return (sources, options = {}) => {
    const result = last.then(() => (service ??= startService())({ sources, options: { target, ...options } }));
    last = result.catch(() => (service = undefined));
    return result;
  };
}
