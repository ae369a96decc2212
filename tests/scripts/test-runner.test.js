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
  const [status, output] = runRunner(variables, bodies);
  return [status, output.trimEnd().split('\n').at(-1)];
}

function runRunner(variables, bodies, plan = '', ...words) {
  const folder = mkdtempSync(join(tmpdir(), 'chplw-runner-'));
  try {
    writeFileSync(join(folder, 'package.json'), '{}');
    writeFileSync(join(folder, 'plan.js'), plan);
    bodies.forEach((body, index) => {
      writeFileSync(join(folder, `${index}.test.js`), `const { test } = require(${uvu}); ${body}`);
    });
    const { status, stdout } = spawnSync(process.execPath, [runner, '--folder', folder, '--jobs', '2', ...words], {
      encoding: 'utf8',
      env: { ...process.env, CHPLW_OTHER_NODES: '', ...variables },
    });
    return [status, stdout];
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

test('files run at the same time, and the output of each stays together', () => {
  const meeting = (own, other) => `const fs = require('node:fs');
    test('a', async () => {
      console.error('${own} begins');
      fs.writeFileSync(__dirname + '/${own}', '');
      for (let tries = 0; !fs.existsSync(__dirname + '/${other}'); tries++) {
        if (tries === 6000) throw new Error('alone');
        await new Promise((resolve) => setTimeout(resolve, 10));
      }
      console.error('${own} ends');
    });
    test.run();`;
  const [status, output] = runRunner({}, [meeting('x', 'y'), meeting('y', 'x')]);
  assert.is(status, 0);
  for (const name of 'xy') assert.match(output, `${name} begins\n${name} ends\nok`);
});

test('the plan orders the files, and names those for other versions of Node', () => {
  const plan = "exports.longest = ['2']; exports.alone = ['0']; exports.onEveryNode = ['1'];";
  const variables = { CHPLW_OTHER_NODES: process.execPath, CI: 'true' };
  const [status, output] = runRunner(variables, [passing, passing, passing], plan, '--jobs', '1');
  assert.equal(output.match(/\d\.test\.js( on Node)?/g), ['2.test.js', '1.test.js', '1.test.js on Node', '0.test.js']);
  assert.match(output, /may not skip under CI: the runs on Node .*\n4 passed, 1 failed\n$/);
  assert.is(status, 1);
});

test.run();
