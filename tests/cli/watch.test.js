import { once } from 'node:events';
import { existsSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { inFreshFolder } from '../support/command.js';

const folder = inFreshFolder(test);

/** `until` waits for a text in what has been printed since it last found one. */
async function watching(words, script) {
  const child = folder.startChplw(...words);
  // This comes only when every process that shares the streams has ended.
  const closed = once(child, 'close');
  let printed = '';
  let notice = () => {};
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => notice((printed += text)));
  const until = async (text) => {
    while (!printed.includes(text)) {
      const hasEnded = await Promise.race([new Promise((resolve) => (notice = () => resolve(false))), closed]);
      assert.not(hasEnded, `no '${text}' in: ${printed}`);
    }
    printed = printed.slice(printed.indexOf(text) + text.length);
  };
  try {
    await script(until);
  } finally {
    child.kill('SIGINT');
    await closed;
  }
  if (process.platform !== 'win32') assert.equal(await closed, [130, null]);
}

test('compiling follows edits, renames and new modules, and outlives errors', () =>
  watching(['--watch', 'main.chpl', '-M', 'far'], async (until) => {
    const holds = async (word) => {
      await until('compiled in');
      assert.ok(folder.read('main.wasm').includes(word), word);
    };
    await until("cannot read 'main.chpl'");
    folder.write({ 'main.chpl': 'use M; writeln(word);' });
    await until("cannot find a module or enum named 'M'");
    folder.write({ 'far/M.chpl': 'param word = "first";' });
    await holds('first');
    for (const word of ['other', 'third']) {
      folder.write({ saved: `param word = "${word}";` });
      renameSync(folder.path('saved'), folder.path('far/M.chpl'));
      await holds(word);
    }
    folder.write({ 'M.chpl': 'param word = ;' });
    await until('M.chpl:1: error: ');
    assert.ok(folder.read('main.wasm').includes('third'));
    rmSync(folder.path('M.chpl'));
    await holds('third');
  }));

test('running stops the program before, and Ctrl-C leaves no process and no file', async () => {
  const endless = (word) => `use IO; config const n = 0; writeln("${word} ", n); stdout.flush(); while true {}`;
  folder.write({ 'main.chpl': endless('first'), 'temporary/other': '' });
  const { TMPDIR } = process.env;
  process.env.TMPDIR = folder.path('temporary');
  try {
    await watching(['run', '--watch', 'main.chpl', '--', '--n=7'], async (until) => {
      await until('first 7');
      folder.write({ 'main.chpl': 'config const n = 0; exit(n - 4);' });
      await until('the program ended with status 3');
      folder.write({ 'main.chpl': endless('last') });
      await until('last 7');
    });
  } finally {
    if (TMPDIR === undefined) delete process.env.TMPDIR;
    else process.env.TMPDIR = TMPDIR;
  }
  assert.equal([readdirSync(folder.path('temporary')), existsSync(folder.path('main.wasm'))], [['other'], false]);
});

test('a compiled program cannot be watched', () => {
  assert.match(folder.chplw('run', '--watch', 'a.wasm').stderr, /^error: 'a.wasm' is compiled already/);
});

test.run();
