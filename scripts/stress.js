// Runs tests/stress/tasks.chpl on 8 workers under each scheduler, with the seeds from 1 to --runs.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { InvalidArgumentError, program } from 'commander';
import { schedulerNames } from '../dist/runtime/tasks/scheduler.js';

function positive(text) {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number above 0.');
  return Number(text);
}

const { runs, timeout } = program
  .option('--runs <count>', 'how many seeds to run under each scheduler', positive, 10)
  .option('--timeout <seconds>', 'when to stop a run', positive, 60)
  .parse()
  .opts();

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

/** Why the run fails, or nothing if it passes. */
function faultOf(launcher, words) {
  const { status, signal, error, stdout, stderr } = spawnSync(process.execPath, [launcher, ...words], {
    env: { ...process.env, CHPL_RT_NUM_THREADS_PER_LOCALE: '8' },
    encoding: 'utf8',
    timeout: timeout * 1000,
    killSignal: 'SIGKILL',
  });
  if (error) return error.code === 'ETIMEDOUT' ? `it was stopped after ${timeout} s` : error.message;
  if (status === 0 && stderr === '' && /^\d+ tasks ran once each\n$/.test(stdout)) return undefined;
  return `it ended with ${signal ?? `status ${status}`}\n${stdout}${stderr}`.trimEnd();
}

function stress(launcher) {
  const compile = [inProject('bin/chplw.js'), inProject('tests/stress/tasks.chpl'), '-o', launcher];
  if (spawnSync(process.execPath, compile, { stdio: 'inherit' }).status !== 0) return false;
  const failures = schedulerNames.map((scheduler) => {
    let failed = 0;
    for (let seed = 1; seed <= runs; seed++) {
      const words = [`--scheduler=${scheduler}`, `--seed=${seed}`, '--memLeaks'];
      const fault = faultOf(launcher, words);
      if (!fault) continue;
      failed++;
      console.log(`FAILED ${words.join(' ')}: ${fault}`);
    }
    console.log(`${scheduler}: ${runs - failed} passed, ${failed} failed`);
    return failed;
  });
  return failures.every((failed) => failed === 0);
}

const folder = mkdtempSync(join(tmpdir(), 'chplw-stress-'));
try {
  process.exitCode = stress(join(folder, 'tasks')) ? 0 : 1;
} finally {
  rmSync(folder, { recursive: true });
}
