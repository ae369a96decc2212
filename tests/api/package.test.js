// Uses the packed package as someone would who has never seen the checkout.
import { spawnSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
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
  npm(root, 'pack', '--ignore-scripts', '--pack-destination', folder.path());
  const archive = readdirSync(folder.path()).find((name) => name.endsWith('.tgz'));
  npm(
    app,
    'install',
    '--ignore-scripts',
    '--prefer-offline',
    '--omit=optional',
    '--no-audit',
    '--no-fund',
    `../${archive}`,
  );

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
