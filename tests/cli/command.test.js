import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseCommandLine } from '../../dist/cli/options.js';
import { excerpt } from '../../dist/cli/report.js';
import '../support/own-cache.js';

const command = fileURLToPath(new URL('../../bin/chplw.js', import.meta.url));

const echo = `config "M" "word" "string"
func @main() {
  %text = slot 64
  %length = host hostConfigValue 0:i32, %text, 64
  host hostWrite 1:i32, %text, %length
}`;
const write = 'host hostWrite 1:i32, @text, 2';
const withText = (body) => `global @text 2 align 1 = "790a"\nfunc @main() {\n${body}\n}`;

let folder;
test.before.each(() => {
  folder = mkdtempSync(join(tmpdir(), 'chplw-'));
  writeFileSync(join(folder, 'echo.ir'), echo);
});
test.after.each(() => rmSync(folder, { recursive: true }));

const node = (...words) => spawnSync(process.execPath, words, { cwd: folder, encoding: 'utf8' });
const chplw = (...words) => node(command, ...words);

test('the flags of the compiler', () => {
  const words = 'run --fast -sa=1 -s b=x=y --set c -M one -Mtwo --dump-ir a.chpl b.chpl -- --fast -- x'.split(' ');
  const { kind, flags, arguments: rest } = parseCommandLine(words, '0');
  assert.equal([kind, flags.files, flags.modulePaths], ['run', ['a.chpl', 'b.chpl'], ['one', 'two']]);
  assert.equal(Object.fromEntries(flags.settings), { a: '1', b: 'x=y', c: 'true' });
  assert.equal([flags.checks, flags.dumpAfter, rest], [false, 'optimize', ['--fast', '--', 'x']]);
  const checks = (...given) => parseCommandLine([...given, 'a.chpl'], '0').flags.checks;
  assert.equal([checks(), checks('--no-checks'), checks('--checks', '--fast')], [true, false, true]);
});

test('an excerpt marks the column', () => {
  assert.equal(excerpt('a\n\tb c\n', { line: 2, column: 4 }), ['    2 | \tb c', '      | \t  ^']);
});

test('a program runs directly, by its launcher in either kind of package, and as a .wasm file', () => {
  assert.is(chplw('run', 'echo.ir', '--', '--word=one').stdout, 'one');
  assert.is(chplw('echo.ir').status, 0);
  assert.equal(readdirSync(folder).sort(), ['echo', 'echo.ir', 'echo.wasm']);
  assert.is(node('echo', '--word', 'two').stdout, 'two');
  assert.match(node('echo', '--help').stdout, 'word: string');
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  assert.is(node('echo', '-sword=three').stdout, 'three');
  assert.is(chplw('run', 'echo.wasm', '--', '--word=four').stdout, 'four');
});

test('a failed compile leaves files as they were', () => {
  writeFileSync(join(folder, 'bad.ir'), 'func');
  writeFileSync(join(folder, 'out.wasm'), 'old');
  mkdirSync(join(folder, 'out'));
  const cases = [
    [['bad.ir', '-o', 'out'], 'not valid IR'],
    [['echo.ir', '-o', 'out'], 'it is a folder'],
    [['echo.ir', '-o', './echo.ir'], 'it is a source file'],
    [['echo.ir', '--dump-ir=nothing'], "no pass named 'nothing'"],
    [['run', 'missing.wasm'], "cannot read 'missing.wasm'"],
  ];
  for (const [words, message] of cases) {
    const { status, stderr } = chplw(...words);
    assert.match(stderr, /^error: .*\n$/);
    assert.match(stderr, message);
    assert.is(status, 1);
  }
  assert.equal(readdirSync(folder).sort(), ['bad.ir', 'echo.ir', 'out', 'out.wasm']);
  assert.is(readFileSync(join(folder, 'out.wasm'), 'utf8'), 'old');
  assert.is(readFileSync(join(folder, 'echo.ir'), 'utf8'), echo);
});

test('the stages can be shown', () => {
  const { stdout, stderr } = chplw('echo.ir', '--dump-ir=lower', '--emit=wat', '--print-passes');
  assert.match(stdout, /^\/\/ after lower\n[^]*func @main[^]*\(module/);
  assert.match(stderr, /emit +[\d.]+ ms/);
  assert.equal(readdirSync(folder), ['echo.ir']);
});

function start(body) {
  writeFileSync(join(folder, 'endless.ir'), withText(body));
  return spawn(process.execPath, [command, 'run', 'endless.ir'], { cwd: folder, timeout: 60_000 });
}

test('output appears while the program computes', async () => {
  const child = start(`${write}\nloop {\n}`);
  const [chunk] = await once(child.stdout, 'data');
  child.kill();
  await once(child, 'close');
  assert.is(String(chunk), 'y\n');
});

test('a closed pipe ends the program quietly', async () => {
  const child = start(`loop {\n${write}\n}`);
  let errors = '';
  child.stderr.on('data', (chunk) => (errors += chunk));
  child.stdout.once('data', () => child.stdout.destroy());
  const [status] = await once(child, 'close');
  assert.equal([status, errors], [141, '']);
});

test.run();
