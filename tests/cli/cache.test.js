import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cachedDataVersionTag } from 'node:v8';
import { fileURLToPath } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { Cache, cacheFolder } from '../../dist/cli/cache.js';
import { tuneForColdCode } from '../../dist/cli/engine.js';
import { presentInput } from '../../dist/cli/inputs.js';
import { parseCommandLine } from '../../dist/cli/options.js';
import { compileScript, storedBytecode } from '../../dist/cli/scripts.js';
import { inFreshFolder } from '../support/command.js';

const folder = inFreshFolder(test);
test.before.each(() => void (process.env.CHPLW_CACHE_DIR = folder.path('cache')));

const entries = () => readdirSync(folder.path('cache')).map((name) => folder.path('cache', name));
const flagsOf = (...words) => parseCommandLine(['run', folder.path('a.chpl'), ...words], '').flags;
const inputsOf = (...names) => new Map(names.map((name) => [folder.path(name), presentInput(folder.path(name))]));
const program = (size = 3) => ({ bytes: new Uint8Array(size).fill(10), mainFile: 'a.chpl', diagnostics: [] });
const newCache = (build = 'one', limits = undefined) => new Cache(folder.path('cache'), build, limits);

test('a second run takes the entry and repeats the warning, until a new file hides a module', () => {
  folder.write({
    'main.chpl': 'use M; compilerWarning("mind"); writeln(word);',
    'far/M.chpl': 'param word = "far";',
  });
  const run = () => folder.chplw('run', 'main.chpl', '-M', 'far');
  const first = run();
  assert.equal([first.stdout, first.stderr], ['far\n', 'main.chpl:1: warning: mind\n']);
  const { ino } = statSync(entries()[0]);
  assert.equal(run().output, first.output);
  assert.equal(
    entries().map((path) => statSync(path).ino),
    [ino],
  );
  folder.write({ 'M.chpl': 'param word = "near";' });
  assert.is(run().stdout, 'near\n');
});

test('--no-cache writes nothing, and runs at the same time leave one whole entry', async () => {
  folder.write({ 'a.ir': 'func @main() {\n}' });
  assert.is(folder.chplw('run', '--no-cache', 'a.ir').status, 0);
  assert.not(existsSync(folder.path('cache')));
  const ends = await Promise.all([1, 2, 3].map(() => once(folder.startChplw('run', 'a.ir'), 'exit')));
  assert.equal([ends.map(([status]) => status), entries().length], [[0, 0, 0], 1]);
  assert.is(folder.chplw('run', 'a.ir').status, 0);
});

test('an entry holds only for its build, its flags and what its compilation found', () => {
  folder.write({ 'a.chpl': 'a', 'M.chpl': 'm' });
  const cache = newCache();
  cache.store(flagsOf('-sn=1'), inputsOf('a.chpl', 'M.chpl', 'N.chpl'), program());
  const find = () => cache.find(flagsOf('-sn=1'));
  assert.equal(find(), program());
  assert.not(newCache('two').find(flagsOf('-sn=1')));
  for (const flag of ['-sn=2', '--fast', '--no-checks', '--no-warnings', '-Mx', '--memory64', '--report-loops'])
    assert.not(cache.find(flagsOf('-sn=1', flag)), flag);
  for (const name of ['a.chpl', 'M.chpl', 'N.chpl']) {
    const before = presentInput(folder.path(name));
    folder.write({ [name]: 'x' });
    assert.not(find(), name);
    rmSync(folder.path(name));
    if (before === 'missing') continue;
    assert.not(find(), name);
    folder.write({ [name]: before });
  }
  assert.ok(find());
});

test('a damaged entry, or one of another format, is not taken and is replaced', () => {
  folder.write({ 'a.chpl': 'a' });
  const cache = newCache();
  const store = () => cache.store(flagsOf(), inputsOf('a.chpl'), program());
  store();
  const [path] = entries();
  const whole = readFileSync(path);
  const damaged = [...whole.keys()].flatMap((at) => [whole.subarray(0, at), whole.with(at, whole[at] ^ 3)]);
  for (const bytes of damaged) {
    writeFileSync(path, bytes);
    assert.not(cache.find(flagsOf()));
  }
  store();
  assert.ok(cache.find(flagsOf()));
});

test('nothing is kept of a source that can be read only once, or where nothing can be written', () => {
  folder.write({ 'a.chpl': 'a' });
  const cache = newCache();
  cache.store(flagsOf(), new Map([...inputsOf('a.chpl'), ['pipe', 'other']]), program());
  assert.not(existsSync(folder.path('cache')));
  folder.write({ cache: 'a file in the place of the folder' });
  cache.store(flagsOf(), inputsOf('a.chpl'), program());
  assert.not(cache.find(flagsOf()));
});

test('the entries used longest ago go first, and other files never', () => {
  for (const limits of [
    { entries: 2, bytes: Infinity },
    { entries: Infinity, bytes: 25_000 },
  ]) {
    rmSync(folder.path('cache'), { recursive: true, force: true });
    mkdirSync(folder.path('cache'));
    folder.write({ 'a.chpl': 'a', 'cache/notes.txt': 'mine' });
    const cache = newCache('one', limits);
    const store = (n) => cache.store(flagsOf(`-sn=${n}`), inputsOf('a.chpl'), program(10_000));
    const has = (n) => cache.find(flagsOf(`-sn=${n}`)) !== undefined;
    [1, 2].forEach(store);
    for (const path of entries()) utimesSync(path, 1000, 1000);
    assert.ok(has(1));
    store(3);
    assert.equal([...[1, 2, 3].map(has), String(folder.read('cache/notes.txt'))], [true, false, true, 'mine']);
  }
});

test("the folder is the platform's own, unless it is given", () => {
  const at = (platform, environment = {}) => cacheFolder(environment, platform, () => '/home/me');
  assert.is(at('linux'), join('/home/me/.cache/chapel-wasm'));
  assert.is(at('linux', { XDG_CACHE_HOME: 'relative' }), at('linux'));
  assert.is(at('linux', { XDG_CACHE_HOME: '/big' }), join('/big/chapel-wasm'));
  assert.is(at('darwin'), join('/home/me/Library/Caches/chapel-wasm'));
  assert.is(at('win32', { LOCALAPPDATA: '/local' }), join('/local/chapel-wasm/Cache'));
  assert.is(at('darwin', { CHPLW_CACHE_DIR: 'here' }), 'here');
});

test("the engine takes the build's bytecode, also after it was tuned, and never for another script", () => {
  const tag = cachedDataVersionTag();
  tuneForColdCode()();
  assert.is(cachedDataVersionTag(), tag);
  const path = fileURLToPath(new URL('../../dist/bundle/compiler.cjs', import.meta.url));
  const source = readFileSync(path, 'utf8');
  assert.is(compileScript(path, source, storedBytecode(path, source)).cachedDataRejected, false);
  assert.not(storedBytecode(path, source.replace(/^\/\/ ./, '// _')));
});

test.run();
