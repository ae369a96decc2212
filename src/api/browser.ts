/** `chapel-wasm`, in a browser. */
import type { CompileResult } from '../driver/types.js';
import type { Assignment } from './browser-compiler.js';
import { createCompile } from './client.js';

export { load, run, whatIsMissing } from '../runtime/host/browser.js';

export const compile = createCompile('web', () => {
  // Written out in this form, so that a bundler finds the three files.
  const worker = new Worker(new URL('./compiler.js', import.meta.url), { type: 'module', name: 'chplw' });
  const assets = {
    binaryen: new URL('./binaryen.wasm.gzip', import.meta.url).href,
    library: new URL('./library.json.gzip', import.meta.url).href,
  };
  return (request) =>
    new Promise((resolve, reject) => {
      const fail = (cause: string) => {
        worker.terminate();
        reject(new Error(`cannot load the compiler: ${cause}`));
      };
      worker.onmessage = ({ data }: MessageEvent<CompileResult | string>) =>
        typeof data === 'string' ? fail(data) : resolve(data);
      worker.onerror = ({ message }) => fail(message || 'compiler.js is missing, or the browser refused it');
      worker.postMessage({ request, assets } satisfies Assignment);
    });
});
