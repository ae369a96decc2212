// Uses the packed package as someone would who has never seen the checkout.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { inFreshFolder } from '../support/command.js';

const folder = inFreshFolder(test);
const root = fileURLToPath(new URL('../..', import.meta.url));

/** On Windows npm is a script, which only a shell can start. */
function npm(cwd, ...words) {
  const shell = process.platform === 'win32';
  const quoted = words.map((word) => (shell ? `"${word}"` : word));
  const { status, stdout, stderr } = spawnSync('npm', quoted, { cwd, shell, encoding: 'utf8' });
  assert.is(status, 0, stderr);
  return stdout;
}

const packed = mkdtempSync(join(tmpdir(), 'chplw-packed-'));
test.before(() => void npm(root, 'pack', '--ignore-scripts', '--pack-destination', packed));
test.after(() => rmSync(packed, { recursive: true }));

/** Gives the package's own folder. */
function install(app) {
  const flags = ['--ignore-scripts', '--prefer-offline', '--omit=optional', '--no-audit', '--no-fund'];
  npm(app, 'install', '--prefix', app, ...flags, join(packed, readdirSync(packed)[0]));
  return join(app, 'node_modules', 'chapel-wasm');
}

test("the installed README's first commands work, and each link of the manual leads to a file", () => {
  const installed = install(folder.path());
  const readme = readFileSync(join(installed, 'README.md'), 'utf8');
  const [, words] = /^npx (chplw [^#\n]*)/m.exec(readme);
  const printed = npm(folder.path(), 'exec', '--no', '--', ...words.trim().split(' '));
  assert.match(printed, /\d/);
  assert.is(npm(installed, 'start', '--silent').replace(/[\d.]+/g, ''), printed.replace(/[\d.]+/g, ''));

  const pages = readdirSync(installed, { recursive: true }).filter((path) => path.endsWith('.md'));
  assert.ok(pages.includes(join('docs', 'reference', 'README.md')));
  for (const page of pages) {
    const prose = readFileSync(join(installed, page), 'utf8').replace(/```[^]*?```|`[^`\n]*`/g, '');
    for (const [, file] of prose.matchAll(/\]\((?!https?:)([^)#]+)/g))
      assert.ok(existsSync(join(installed, dirname(page), file)), `${page}: ${file}`);
  }
});

test('the package needs no other, holds Binaryen once, and has the licences of what it bundles', async () => {
  const installed = install(folder.path());
  const paths = readdirSync(folder.path('node_modules'), { recursive: true });
  assert.equal(
    paths.filter((path) => path.endsWith('package.json')),
    [join('chapel-wasm', 'package.json')],
  );
  assert.is(paths.filter((path) => /binaryen.*wasm/.test(path)).length, 1);
  assert.ok(paths.reduce((bytes, path) => bytes + statSync(folder.path('node_modules', path)).size, 0) < 40e6);
  const licences = readFileSync(join(installed, 'dist/bundle/licences.txt'), 'utf8');
  for (const name of ['binaryen', 'commander', 'nearley', 'ws', '@codemirror/view'])
    assert.match(licences, `\n${name} `);

  const server = spawn(process.execPath, [join(installed, 'bin/chplw.js'), 'serve', '--port', '0']);
  try {
    const [address] = /http\S+/.exec(await once(server.stdout, 'data'));
    for (const file of ['', 'compiler.js', 'binaryen.wasm.gzip', 'library.json.gzip'])
      assert.is((await fetch(address.replace('localhost', '127.0.0.1') + file, { method: 'HEAD' })).status, 200, file);
  } finally {
    server.kill();
  }
  const site = folder.node(join(installed, 'bin/chplw.js'), join(installed, 'examples/hello.chpl'), '--target=web');
  assert.equal([site.stderr, existsSync(folder.path('hello/index.html'))], ['', true]);
});

test('the packed package runs a parallel program by the command and by the API, with its types', () => {
  folder.write({
    'my app/package.json': '{ "type": "module", "private": true }',
    'my app/sum.chpl': `export proc total(A: [] real) do return + reduce A;
      coforall loc in Locales do on loc do if here.id == 1 then writeln(+ reduce [i in 1..1000] i, " on ", here.id);`,
    'my app/main.ts': `import { compile } from 'chapel-wasm';
      import { load } from 'chapel-wasm/runtime';
      import type { Exports } from './sum.js';
      declare const process: { argv: string[] };
      const { bytes } = await compile(process.argv[2]);
      const library = await load<Exports>(bytes ?? new Uint8Array(), { locales: 2 });
      const total: number = await library.exports.total(Float64Array.of(1, 2));
      console.log(total, (await library.close()).stdout.trim());
      // @ts-expect-error It takes no strings.
      export const wrong = () => library.exports.total('1');`,
  });
  const app = folder.path('my app');
  install(app);

  npm(app, 'exec', '--no', '--', 'chplw', 'sum.chpl');
  assert.is(folder.node('my app/sum', '-nl', '2').stdout, '500500 on 1\n');

  const tsc = createRequire(import.meta.url).resolve('typescript/lib/tsc.js');
  assert.is(folder.node(tsc, '--strict', '--module', 'nodenext', '--target', 'es2022', 'my app/main.ts').stdout, '');
  const { stdout, stderr } = folder.node('my app/main.js', String(folder.read('my app/sum.chpl')));
  assert.is(stdout + stderr, '3 500500 on 1\n');
});

test('hello world and the runtime stay small, and the runtime holds no compiler', () => {
  folder.write({ 'hello.chpl': 'writeln("Hello, world!");' });
  folder.chplw('hello.chpl', '--target=web', '-o', 'site');
  assert.ok(statSync(folder.path('site/hello.wasm')).size <= 30_000);
  assert.ok(statSync(folder.path('site/runtime.js')).size <= 150_000);
  assert.not.match(String(folder.read('site/runtime.js')), /binaryen|nearley/i);
});

test.run();
