// Runs the programs of tests/chapel through `chplw test`, and makes a test of each verdict.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';

const command = fileURLToPath(new URL('../bin/chplw.js', import.meta.url));
const root = fileURLToPath(new URL('chapel', import.meta.url));

/** The programs of these folders rely on checks, or never reach the passes. */
const NOT_FOR_FAST = ['halts', 'ranges', 'rejected'];

/** These use the most of the host: threads, waiting, files and several memories. */
const FOR_EVERY_NODE = ['errors', 'io', 'tasks', 'locales/remote-data.chpl', 'locales/dist-bulk.chpl'];

function addTests(folders, flags) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [command, 'test', ...flags, ...folders], {
    cwd: root,
    encoding: 'utf8',
    // With CHPLW_DEBUG, messages list lines of lib/.
    env: { ...process.env, CHPLW_DEBUG: undefined },
  });
  const reports = stdout.split(/^(?=\[\d+\/\d+\] )/m);
  const verdicts = reports.flatMap((report) => {
    const [, total, verdict, name] = /^\[\d+\/(\d+)\] (ok|FAILED|future(?:, now passes)?) (.*)/.exec(report) ?? [];
    return verdict ? [{ total: Number(total), verdict, name, report }] : [];
  });
  for (const { verdict, name, report } of verdicts) {
    if (!verdict.startsWith('future')) test(`${name} ${flags.join(' ')}`, () => assert.ok(verdict === 'ok', report));
  }
  const expectedStatus = verdicts.some(({ verdict }) => verdict === 'FAILED') ? 1 : 0;
  if (verdicts.length !== verdicts[0]?.total || status !== expectedStatus) {
    test(`chplw test ${flags.join(' ')}`, () => assert.unreachable(`it broke off with status ${status}\n${stderr}`));
  }
}

const folders = readdirSync(root, { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => name);
if (process.env.CHPLW_IS_OTHER_NODE) {
  addTests(FOR_EVERY_NODE, ['--execopts=--memLeaks', '--compopts=--fast']);
} else {
  addTests(['.'], ['--execopts=--memLeaks']);
  addTests(
    folders.filter((name) => !NOT_FOR_FAST.includes(name)),
    ['--execopts=--memLeaks', '--compopts=--fast'],
  );
}

test.run();
