// Faults of the machine. Those of pipes, Ctrl-C, the cache and the program's memory are tested with their features.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { forbidSpeculation } from '../../dist/runtime/host/node-engine.js';
import { NodeHost } from '../../dist/runtime/host/node.js';
import { runProgram } from '../../dist/runtime/run.js';
import { compiled } from '../support/api.js';
import { inFreshFolder } from '../support/command.js';

const test = suite();
const { chplw, path, read, write } = inFreshFolder(test);

/** In the script, `chplw` is the command. */
function shell(script) {
  const command = `chplw() { '${process.execPath}' '${resolve('bin/chplw.js')}' "$@"; }; ${script}`;
  const env = { ...process.env, CHPLW_DEBUG: undefined };
  const { status, stdout, stderr } = spawnSync('sh', ['-c', command], { cwd: path(), env, encoding: 'utf8' });
  return [status, stdout, stderr];
}

test('a full disk under standard output ends the program', () => {
  write({ 'a.chpl': 'while true do writeln("more");' });
  assert.equal(shell('chplw run a.chpl > /dev/full'), [
    1,
    '',
    "error: cannot write the program's output: no space left on device\n",
  ]);
});

test('a full disk under a file is an error that can be caught, and is reported for one that was left open', () => {
  write({
    'a.chpl': `use IO;
      try { const w = openWriter("/dev/full"); w.write("x"); w.close(); } catch e { writeln(e.message().find("space") >= 0); }
      const left = openWriter("/dev/full");
      left.write("y");
      writeln("written before");
      exit(0);`,
  });
  const { status, stdout, stderr } = chplw('run', 'a.chpl');
  assert.equal([status, stdout], [1, 'true\nwritten before\n']);
  assert.match(stderr, /^error: cannot write a file that was left open: .*space/);
});

test('output that does not fit leaves the old files, and no others', () => {
  write({ 'a.chpl': 'writeln(1);', a: 'old', 'a.wasm': 'old' });
  const [status, , stderr] = shell(`trap '' XFSZ; ulimit -f 40; chplw a.chpl`);
  assert.equal([status, stderr], [1, "error: cannot write 'a': file too large\n"]);
  assert.equal([readdirSync(path()).sort(), `${read('a')} ${read('a.wasm')}`], [['a', 'a.chpl', 'a.wasm'], 'old old']);
});

// Even root can make no file in /sys.
test('a folder that cannot be written is named, and a program in one still runs', () => {
  write({ 'a.chpl': 'writeln(1);' });
  assert.match(chplw('a.chpl', '-o', '/sys/a').stderr, /^error: cannot write '\/sys\/a.wasm': [a-z -]+\n$/);
  assert.equal(shell(`source=$PWD/a.chpl; cd /sys; export CHPLW_CACHE_DIR=/sys/cache; chplw run "$source"`), [
    0,
    '1\n',
    '',
  ]);
});

test('a worker that dies ends the run', async () => {
  forbidSpeculation();
  const request = { bytes: await compiled('writeln(1);'), fileName: 'a', programName: 'a', arguments: [] };
  for (const [script, cause] of [
    ['process.exit(7)', 'it stopped with code 7'],
    ['throw new Error("broken")', 'broken'],
  ]) {
    const host = new NodeHost(script);
    let written = '';
    host.write = (_, bytes) => ((written += Buffer.from(bytes)), true);
    assert.equal([await runProgram(request, host), written], [1, `error: a worker thread failed: ${cause}\n`]);
  }
});

if (existsSync('/dev/full') && existsSync('/sys')) test.run();
else console.log('skipped: the tests of full disks and read-only folders, which need Linux');
