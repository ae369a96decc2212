import { compile } from 'chapel-wasm';
import * as assert from 'uvu/assert';

export async function compiled(sources, options) {
  const { bytes, diagnostics } = await compile(sources, options);
  assert.equal(diagnostics, []);
  return bytes;
}

export const rejection = (promise) =>
  promise.then(
    () => assert.unreachable('it was not rejected'),
    (reason) => reason,
  );
