import { decode } from '@jridgewell/sourcemap-codec';
import { run } from 'chapel-wasm';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compiled } from '../support/api.js';

const source = `config const n = 3;
proc triple(x: int) {
  const twice = x + x;
  return twice + x;
}
writeln(triple(n), " é");
`;

const sectionsOf = (bytes, name) => WebAssembly.Module.customSections(new WebAssembly.Module(bytes), name);

test('with debug, a module has names and a source map, and runs the same', async () => {
  const bytes = await compiled({ 'a.chpl': source }, { debug: true, baseline: true });
  assert.match(Buffer.from(sectionsOf(bytes, 'name')[0]).toString(), 'triple');
  const [url] = sectionsOf(bytes, 'sourceMappingURL');
  const map = JSON.parse(Buffer.from(Buffer.from(url).toString().split('base64,')[1], 'base64'));
  assert.equal([map.sources, map.sourcesContent], [['a.chpl'], [source]]);
  const [segments] = decode(map.mappings);
  const I64_ADD = 0x7c;
  const additions = segments.filter(([offset]) => bytes[offset] === I64_ADD).map(([, , line]) => line + 1);
  assert.ok(additions.includes(3) && additions.includes(4));
  assert.is((await run(bytes)).stdout, '9 é\n');
});

test('without it, a module has neither', async () => {
  const bytes = await compiled(source);
  assert.equal([...sectionsOf(bytes, 'name'), ...sectionsOf(bytes, 'sourceMappingURL')], []);
});

test.run();
