import { compile, run } from 'chapel-wasm';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compiled, rejection } from '../support/api.js';

const workerCount = () => process.report.getReport().workers.length;

test('a fault in the program is a diagnostic with its place', async () => {
  const { bytes, diagnostics } = await compile({ 'a.chpl': 'use B;', 'B.chpl': 'const n = 1;\n  n = 2;' });
  assert.is(bytes, undefined);
  assert.equal(diagnostics[0].location, { file: 'B.chpl', line: 2, column: 3 });
  assert.match(diagnostics[0].message, "cannot assign to 'n'");
});

test('a compilation gives its configs, its IR and its text', async () => {
  const source = 'config param k = 1; config const n = 2; writeln(k * n);';
  const { bytes, configs, ir, wat } = await compile(source, { settings: { k: '10' }, ir: true, wat: true });
  assert.equal(configs, [{ name: 'n', module: 'main', type: 'int(64)' }]);
  assert.match(ir, 'func @program');
  assert.match(wat, '(module');
  assert.is((await run(bytes, { configs: { n: 4 } })).stdout, '40\n');
  const refused = await run(bytes, { configs: { m: 4 } });
  assert.equal([refused.status, /no config named 'm'/.test(refused.stderr)], [1, true]);
});

test('a run has locales, standard input and files of its own, and leaves no worker', async () => {
  const bytes = await compiled(`use IO, FileSystem;
    const limit = stdin.read(int);
    on Locales[2] {
      var total = 0, x: int;
      const reader = openReader("data/in.txt");
      while reader.read(x) do total += min(x, limit);
      mkdir("out");
      openWriter("out/sum.txt").write(total, " ", "x" * 100000);
      writeln("é on ", here.id, " ", exists("/etc"), " ", listDir("data"));
    }
    try { open("absent", ioMode.r); } catch e: FileNotFoundError { stderr.writeln("absent"); }
    exit(3);`);
  const before = workerCount();
  const chunks = [];
  const onOutput = (text, stream) => chunks.push(`${stream}:${text}`);
  const { status, files } = await run(bytes, { locales: 3, stdin: '5', files: { 'data/in.txt': '1 2 30' }, onOutput });
  assert.is(workerCount(), before);
  assert.equal([status, ...chunks], [3, 'stdout:é on 2 false in.txt\n', 'stderr:absent\n']);
  assert.is(new TextDecoder().decode(files['out/sum.txt']), `8 ${'x'.repeat(100000)}`);
});

test('a signal ends an endless loop', async () => {
  const bytes = await compiled('writeln("begun"); while true { }', { target: 'web' });
  const [before, controller] = [workerCount(), new AbortController()];
  const error = await rejection(run(bytes, { signal: controller.signal, onOutput: () => controller.abort() }));
  assert.equal([error.name, workerCount()], ['AbortError', before]);
  assert.is((await rejection(run(bytes, { signal: controller.signal }))).name, 'AbortError');
});

test('a module that is foreign, cut short or too new is refused by name', async () => {
  const bytes = await compiled('writeln(1);');
  const newer = Buffer.from(Buffer.from(bytes).toString('latin1').replace('"version":1', '"version":9'), 'latin1');
  const cases = [
    [new TextEncoder().encode('<html>'), 'is not a WebAssembly module'],
    [bytes.slice(0, 8), 'is not a Chapel program'],
    [bytes.slice(0, -9), 'is cut short'],
    [newer, 'needs version 9'],
  ];
  for (const [given, cause] of cases) {
    const { status, stderr } = await run(given, { name: 'x.wasm' });
    assert.is(status, 1);
    assert.match(stderr, `error: 'x.wasm' ${cause}`);
  }
});

test('pictures reach the embedder, sampled', async () => {
  const bytes = await compiled(`use Canvas;
    var A: [1..2, 1..1024] int;
    forall (i, j) in A.domain do A[i, j] = i * j;
    draw(A, "table");`);
  const pictures = [];
  await run(bytes, { onPicture: (picture) => void pictures.push(picture) });
  const [{ values, ...rest }] = pictures;
  const location = { file: 'main.chpl', line: 4 };
  assert.equal(rest, { kind: 'values', title: 'table', rows: 2, columns: 512, location });
  assert.equal([values[0], values[1], values[512 + 511]], [1, 3, 2046]);
});

test.run();
