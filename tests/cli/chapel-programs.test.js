import { once } from 'node:events';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { inFreshFolder } from '../support/command.js';

const { chplw, node, read, startChplw, write } = inFreshFolder(test);

function assertRefused({ status, stdout, stderr }, message) {
  assert.match(stderr, message);
  assert.not.match(stderr, /^\s+at /m);
  assert.equal([status, stdout], [1, '']);
}

test('a launcher takes configs, and refuses bad arguments before the program starts', () => {
  write({
    'main.chpl': 'enum tone { soft, loud } config const n: int(8) = 1, t = tone.soft; writeln(n, " ", t);',
  });
  assert.is(chplw('main.chpl', '-o', 'out').status, 0);
  assert.is(node('out').stdout, '1 soft\n');
  assert.is(node('out', '--n=-5', '-st=loud', '-nl', '1').stdout, '-5 loud\n');
  assert.match(node('out', '--help').stdout, 'n: int(8)');
  assertRefused(node('out', '--n=five'), /error: .*five/);
  assertRefused(node('out', '--n=300'), /error: .*300/);
  assertRefused(node('out', '--t=shrill'), /error: .*shrill/);
  assertRefused(node('out', '--m=1'), "no config named 'm'");
  assertRefused(node('out', '--scheduler=fair'), "no scheduler named 'fair': choose from distrib, nemesis, sherwood");
});

test('an error in the source leaves the output as it was', () => {
  write({ 'syntax.chpl': '\nvar x = ;', 'types.chpl': '\nvar x: int = "one";', out: 'launcher', 'out.wasm': 'module' });
  assertRefused(chplw('syntax.chpl', '-o', 'out'), /^syntax.chpl:2: error: syntax error/);
  assertRefused(chplw('types.chpl', '-o', 'out'), /^types.chpl:2: error: .*'string'/);
  assertRefused(chplw('missing.chpl', '-o', 'out'), /^error: cannot read 'missing.chpl'/);
  assert.equal([String(read('out')), String(read('out.wasm'))], ['launcher', 'module']);
});

test('-s sets params, types and defaults', () => {
  write({ 'main.chpl': 'config param p = 1; config type t = int; config const c = 1; writeln((p, p: t, c));' });
  assert.is(chplw('run', 'main.chpl', '-sp=2+3', '-s', 't=real', '-sc=7').stdout, '(5, 5.0, 7)\n');
  assertRefused(chplw('run', 'main.chpl', '-sq=1'), /error: .*'q'/);
});

test('-M adds a folder of modules, and a missing module names those searched', () => {
  write({ 'main.chpl': 'use Extra; writeln(answer);', 'more/Extra.chpl': 'const answer = 42;', 'other/notes.txt': '' });
  assert.is(chplw('run', 'main.chpl', '-M', 'more').stdout, '42\n');
  assertRefused(chplw('run', 'main.chpl', '-M', 'other'), /^main.chpl:1: error: .*'Extra'.*other/);
});

test('a halt ends with status 1, after what was written', () => {
  write({ 'main.chpl': 'write("partial");\nsync begin halt("enough");' });
  const { status, stdout, stderr } = chplw('run', 'main.chpl');
  assert.equal([status, stdout, stderr], [1, 'partial', 'main.chpl:2: error: halt reached - enough\n']);
});

test('a halt ends the program while another task waits for input', async () => {
  write({ 'main.chpl': 'use IO, Time; begin on Locales[1] { sleep(0.3); halt("enough"); } stdin.readLine(string);' });
  assert.equal(await once(startChplw('run', 'main.chpl', '--', '-nl', '2'), 'exit'), [1, null]);
});

// Windows cannot send a signal that a process can handle.
(process.platform === 'win32' ? test.skip : test)('Ctrl-C lists the waiting tasks', async () => {
  write({
    'main.chpl': `use Time; var gate: sync int, started: atomic int;
      for 1..3 do begin { started.add(1); gate.readFE(); }
      started.waitFor(3); sleep(0.5); writeln("ready"); sleep(100);`,
  });
  const child = startChplw('run', 'main.chpl');
  let errors = '';
  child.stderr.on('data', (chunk) => (errors += chunk));
  child.stdout.once('data', () => child.kill('SIGINT'));
  const [status] = await once(child, 'close');
  assert.match(errors, "main.chpl:2: note: 3 tasks wait for 'gate' to be full\n");
  assert.is(status, 130);
});

test.run();
