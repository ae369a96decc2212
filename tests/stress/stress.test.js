import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';

const script = fileURLToPath(new URL('../../scripts/stress.js', import.meta.url));

test('no scheduler loses or repeats a task, and no block is corrupted', () => {
  const { status, stdout, stderr } = spawnSync(process.execPath, [script, '--runs', '2'], { encoding: 'utf8' });
  const counts = ['distrib', 'nemesis', 'sherwood'].map((name) => `${name}: 2 passed, 0 failed\n`);
  assert.fixture(stdout + stderr, counts.join(''));
  assert.is(status, 0);
});

test.run();
