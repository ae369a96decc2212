/** `chapel-wasm`, under Node. */
import { fileURLToPath } from 'node:url';
import { CompilerThread } from '../cli/compile.js';
import { whatIsMissing } from '../runtime/host/node-api.js';
import { createCompile } from './client.js';

export { load, run, whatIsMissing } from '../runtime/host/node-api.js';

export const compile = createCompile('node', () => {
  const message = whatIsMissing();
  if (message) return async () => ({ diagnostics: [{ severity: 'error', message }], configs: [] });
  const thread = new CompilerThread(fileURLToPath(new URL('.', import.meta.url)));
  return (request) => thread.answer(request);
});
