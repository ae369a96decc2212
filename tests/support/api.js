import { compile } from 'chapel-wasm';
import * as assert from 'uvu/assert';

export async function compilation(sources, options) {
  const result = await compile(sources, options);
  assert.equal(result.diagnostics, []);
  return result;
}

export const compiled = async (sources, options) => (await compilation(sources, options)).bytes;

export const rejection = (promise) =>
  promise.then(
    () => assert.unreachable('it was not rejected'),
    (reason) => reason,
  );
