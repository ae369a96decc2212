import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { fstatSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { test } from 'uvu';
import { beginFileSession, NodeFiles } from '../../dist/runtime/host/node-files.js';
import '../support/own-cache.js';

const command = fileURLToPath(new URL('../../bin/chplw.js', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'chplw-files-'));
test.after(() => rmSync(folder, { recursive: true }));

function program(name, source) {
  writeFileSync(join(folder, name), source);
  return [command, 'run', name];
}

test('a writer that is open when the program exits loses only what a mark holds back', () => {
  const source = `use IO;
    const w = openWriter("left.txt");
    for i in 1..3 do w.writeln(i);
    w.mark();
    w.write("not committed");
    exit(3);`;
  assert.equal(spawnSync(process.execPath, program('exits.chpl', source), { cwd: folder }).status, 3);
  assert.equal(readFileSync(join(folder, 'left.txt'), 'utf8'), '1\n2\n3\n');
});

test('a program prompts, and answers a line, while its input is still open', async () => {
  const source = 'use IO; write("n? "); writeln(2 * readln(int));';
  const child = spawn(process.execPath, program('asks.chpl', source), { cwd: folder, timeout: 60_000 });
  let output = '';
  child.stdout.on('data', (text) => {
    if ((output += text) === 'n? ') child.stdin.write('21\n');
  });
  assert.deepEqual(await once(child, 'close'), [0, null]);
  assert.equal(output, 'n? 42\n');
});

test('workers share descriptors, refuse any other, and the end of the run closes them', () => {
  const session = beginFileSession('empty');
  const [first, second] = [new NodeFiles(session.shared), new NodeFiles(session.shared)];
  first.changeDirectory(folder);
  const descriptor = second.open('shared.txt', 'w');
  first.write(descriptor, Buffer.from('ab'), 0);
  assert.equal(readFileSync(join(folder, 'shared.txt'), 'utf8'), 'ab');
  assert.equal(first.read(0, new Uint8Array(1), undefined), 0);

  const other = new NodeFiles(beginFileSession('empty').shared);
  assert.throws(() => other.size(descriptor), { code: 'EBADF' });
  session.end();
  assert.throws(() => fstatSync(descriptor), { code: 'EBADF' });
});

test.run();
