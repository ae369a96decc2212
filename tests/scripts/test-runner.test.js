import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';

const runner = fileURLToPath(new URL('../../scripts/test.js', import.meta.url));
const uvu = JSON.stringify(createRequire(import.meta.url).resolve('uvu'));

/** The status and the last line of the runner, over one test file for each body. */
function outcome(...bodies) {
  return outcomeWith({}, bodies);
}

function outcomeWith(variables, bodies) {
  const folder = mkdtempSync(join(tmpdir(), 'chplw-runner-'));
  try {
    writeFileSync(join(folder, 'package.json'), '{}');
    bodies.forEach((body, index) => {
      writeFileSync(join(folder, `${index}.test.js`), `const { test } = require(${uvu}); ${body}`);
    });
    const { status, stdout } = spawnSync(process.execPath, [runner, '--folder', folder], {
      encoding: 'utf8',
      env: { ...process.env, ...variables },
    });
    return [status, stdout.trimEnd().split('\n').at(-1)];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const passing = "test('a', () => {}); test.run();";
const failing = "test('b', () => { throw new Error(); });";

test('the counts of all files are added', () => {
  assert.equal(outcome(passing, passing), [0, '2 passed, 0 failed']);
  assert.equal(outcome(failing + failing + passing), [1, '1 passed, 2 failed']);
});

test('a file that crashes, runs nothing or fails in a hook is a failure', () => {
  const hook = `test.before(() => { throw new Error(); }); ${passing}`;
  assert.equal(outcome('throw new Error();', '', hook), [1, '0 passed, 3 failed']);
});

test('a skip fails only under CI', () => {
  const bodies = [passing, "console.log('skipped: for a reason');"];
  assert.equal(outcomeWith({ CI: '' }, bodies), [0, '1 passed, 0 failed']);
  assert.equal(outcomeWith({ CI: 'true' }, bodies), [1, '1 passed, 1 failed']);
});

test.run();
