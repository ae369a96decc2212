// Which flags of V8 are set, and what an engine says that lacks something.
import { fileURLToPath } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { testedNode } from '../../dist/runtime/host/node-engine.js';
import { inFreshFolder } from '../support/command.js';

const { chplw, node, write } = inFreshFolder(test);
const pathOf = (path) => fileURLToPath(new URL(path, import.meta.url));
const command = pathOf('../../bin/chplw.js');
const api = JSON.stringify(new URL('../../dist/bundle/api.js', import.meta.url));

const SUM = `config const n = 100_000;
var A: [1..n] real = 2;
A = A * A + 1;
on Locales[numLocales - 1] do writeln((+ reduce A): int);`;

/** Gives what was printed, and the flags that were set. */
function watched(version, ...words) {
  if (version) write({ 'pretend.cjs': `Object.defineProperty(process.versions, 'node', { value: '${version}' });` });
  const first = ['--require', pathOf('../support/flag-spy.cjs'), ...(version ? ['--require', './pretend.cjs'] : [])];
  const { stdout, stderr } = node(...first, ...words);
  const flags = [...stderr.matchAll(/^flag (.*)$/gm)].map(([, flag]) => flag);
  return { printed: stdout + stderr.replace(/^flag .*\n/gm, ''), flags };
}

test('a version is tested only with its own V8', () => {
  assert.is(testedNode({ node: '26.1.0', v8: '14.6.202.34-node.1' }), 26);
  assert.not(testedNode({ node: '25.0.0', v8: '14.1.146.11' }));
  assert.not(testedNode({ node: '22.9.0', v8: '13.0.245.16-electron.0' }));
});

test('the command sets flags that V8 knows, and only on a tested version', () => {
  write({ 'sum.chpl': SUM });
  const words = [command, 'run', '--no-cache', '--fast', '--fma', 'sum.chpl', '--', '-nl', '2'];
  const { printed, flags } = watched(undefined, ...words);
  assert.is(printed, '500000\n');
  assert.is(flags.includes('--no-liftoff'), testedNode() !== undefined);
  assert.equal(watched('99.0.0', ...words), { printed, flags: [] });
  chplw('--fast', '--fma', 'sum.chpl');
  assert.equal(watched('99.0.0', 'sum', '-nl', '2'), { printed, flags: [] });
});

test("the API changes no flag of its embedder's process", () => {
  write({
    'main.mjs': `import { cachedDataVersionTag } from 'node:v8';
      const tags = new Set([cachedDataVersionTag()]);
      const note = () => tags.add(cachedDataVersionTag());
      const { compile, load, run } = await import(${api});
      const { bytes } = await compile(process.argv[2], { fast: true, fma: true });
      await run(bytes, { locales: 2, onOutput: (text) => (note(), process.stdout.write(text)) });
      const library = await load(bytes);
      note();
      console.log(await library.exports.size(), (await library.close()).status, note().size);`,
  });
  const source = `${SUM} export proc size() do return n;`;
  assert.equal(watched(undefined, 'main.mjs', source), { printed: '500000\n100000 0 1\n', flags: [] });
});

const lacks = [
  ['WebAssembly', 'delete globalThis.WebAssembly;'],
  ['shared memory (SharedArrayBuffer)', 'delete globalThis.SharedArrayBuffer;'],
  ["WebAssembly's threads", 'WebAssembly.validate = (bytes) => !bytes.includes(0xfe);'],
  ["WebAssembly's 128-bit SIMD", 'WebAssembly.validate = (bytes) => !bytes.includes(0xfd);'],
];

test('an engine that lacks a feature is named with it, by the command, a launcher and the API', () => {
  write({
    'one.chpl': 'writeln(1);',
    'main.mjs': `import { readFileSync } from 'node:fs';
      import { compile, run, whatIsMissing } from ${api};
      const { status, stderr } = await run(readFileSync('one.wasm'));
      console.log(status, stderr.trim());
      console.log(whatIsMissing());
      console.log((await compile('writeln(1);')).diagnostics[0].message);`,
  });
  chplw('one.chpl');
  for (const [feature, script] of lacks) {
    write({ 'lack.cjs': script });
    const sentence = `Node ${process.versions.node} lacks ${feature}, which`;
    for (const words of [['one'], [command, 'run', 'one.wasm'], [command, 'run', '--no-cache', 'one.chpl']]) {
      const { status, stdout, stderr } = node('--require', './lack.cjs', ...words);
      assert.match(stderr, /^error: .*\n$/);
      assert.equal([status, stdout, stderr.includes(sentence)], [1, '', true], stderr);
    }
    const { stdout, stderr } = node('--require', './lack.cjs', 'main.mjs');
    assert.match(stdout + stderr, /^1 error: .*\n.*\n.*\n$/);
    assert.is(stdout.split(sentence).length, 4, stdout);
  }
});

test('a Node that is too old is named', () => {
  write({ 'one.chpl': 'writeln(1);' });
  chplw('one.chpl');
  for (const words of [['one'], [command, 'run', 'one.chpl']])
    assert.match(
      watched('18.19.0', ...words).printed,
      /^error: .* needs Node 20 or later, and this is Node 18\.19\.0\n$/,
    );
});

test.run();
