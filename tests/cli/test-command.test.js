import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { inFreshFolder } from '../support/command.js';

const { chplw, write } = inFreshFolder(test);

const sum = 'config param p = 0; config const c = 0; writeln(p + c);';
const verdicts = (output) => output.match(/(?<=^\[\d+\/\d+\] ).*/gm).map((line) => line.replaceAll('\\', '/'));

test('side files say how each test is compiled, run and judged', () => {
  write({
    'grid.chpl': sum,
    'grid.compopts': '-sp=10\n# a comment\n-sp=20\n',
    'grid.execopts': '--c=1\n--c=2\n',
    'grid.1-1.good': '11\n',
    'grid.1-2.good': '12\n',
    'grid.2-1.good': '21\n',
    'grid.good': '22\n',
    'input.chpl': 'use IO; config const word = ""; writeln(word, read(int));',
    'input.execopts': '--word="a b" # named.good\n',
    'input.stdin': '7\n',
    'named.good': 'a b7\n',
    'locales.chpl': 'writeln(numLocales);',
    'locales.numlocales': '1\n',
    'locales.good': '1\n',
    'helper.chpl': 'no test',
    'helper.notest': '',
    'shared/COMPOPTS': '-sp=3\n',
    'shared/EXECOPTS': '--c=4\n',
    'shared/sum.chpl': sum,
    'shared/sum.good': '7\n',
    'skipped/NOTEST': '',
    'skipped/sum.chpl': sum,
  });
  const { status, stdout } = chplw('test', '--jobs', '1', '.');
  const grid = ['1-1', '1-2', '2-1', '2-2'].map((numbers) => `grid.chpl (${numbers})`);
  assert.equal(
    verdicts(stdout),
    [...grid, 'input.chpl', 'locales.chpl', 'shared/sum.chpl'].map((name) => `ok ${name}`),
  );
  assert.match(stdout, /\n7 passed, 0 failed\n$/);
  assert.is(status, 0);
});

test('a failure shows its diff or its cause', () => {
  write({ 'differs.chpl': sum, 'differs.good': '4\n', 'lonely.chpl': sum });
  const { status, stdout } = chplw('test', '--jobs', '1', '--compopts=-sp=1', '--execopts=--c=2', '.');
  assert.match(stdout, /FAILED differs.chpl\n--- differs.good\n\+\+\+ output\n@@.*\n-4\n\+3\n/);
  assert.match(stdout, /FAILED lonely.chpl\nthere is no lonely.good\n0 passed, 2 failed\n$/);
  assert.is(status, 1);
});

test('a future counts neither way', () => {
  write({ 'a.chpl': sum, 'a.good': '1\n', 'a.future': '', 'b.chpl': sum, 'b.good': '0\n', 'b.future': '' });
  const { status, stdout } = chplw('test', '--jobs', '1', '.');
  assert.equal(verdicts(stdout), ['future a.chpl', 'future, now passes b.chpl']);
  assert.match(stdout, /\n2 known to fail\n0 passed, 0 failed\n$/);
  assert.is(status, 0);
});

test('an endless test is stopped, and the next one still gets its turn', () => {
  write({ 'a.chpl': 'while true {}', 'a.good': '', 'b.chpl': 'while true {}', 'b.good': '' });
  const { status, stdout } = chplw('test', '--jobs', '1', '--timeout', '1', '.');
  assert.match(stdout, /a.chpl\nit was stopped after 1 s\n.*b.chpl\nit was stopped after 1 s\n0 passed, 2 failed\n$/);
  assert.is(status, 1);
});

test('a path with no tests is an error', () => {
  write({ 'empty/notes.txt': '' });
  for (const [path, message] of [
    ['missing', "cannot read 'missing': no such file or folder"],
    ['empty', 'there are no tests in empty'],
    ['empty/notes.txt', "'empty/notes.txt' is neither a folder nor a .chpl file"],
  ]) {
    const { status, stderr } = chplw('test', path);
    assert.equal([status, stderr], [1, `error: ${message}\n`]);
  }
});

test.run();
