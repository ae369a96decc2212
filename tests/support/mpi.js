// Compiles programs into a folder of their own, and runs them under each MPI that is installed.
import { spawn, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { installations, isInstalled, oneMachine } from '../../scripts/mpi-installations.js';
import './own-cache.js';

export const command = fileURLToPath(new URL('../../bin/chplw.js', import.meta.url));
export const scratch = mkdtempSync(join(tmpdir(), 'chplw-mpi-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** Says which tests are skipped, in the form that scripts/test.js looks for. */
export function usableInstallations() {
  try {
    createRequire(import.meta.url)('koffi');
  } catch {
    console.log('skipped: the tests of MPI, since the optional package koffi is not installed');
    return [];
  }
  const usable = installations.filter(isInstalled);
  for (const { name, mpirun, debianPackage } of installations.filter((one) => !usable.includes(one)))
    console.log(`skipped: the tests under ${name}, since there is no ${mpirun} (Debian's package ${debianPackage})`);
  return usable;
}

// With CHPLW_DEBUG, messages list lines of lib/. Open MPI would add a paragraph to a halt, and pause before it ends.
const environment = {
  ...process.env,
  ...oneMachine,
  CHPLW_DEBUG: undefined,
  OMPI_MCA_orte_execute_quiet: '1',
  OMPI_MCA_odls_base_sigkill_timeout: '0',
};

const launchers = new Map();

/** Gives the path of the launcher. Each program is compiled once. */
export function compile(folder, words) {
  const key = JSON.stringify([folder, words]);
  if (!launchers.has(key)) {
    const path = join(scratch, `program${launchers.size}`);
    const options = { cwd: folder, env: environment, encoding: 'utf8' };
    const { status, stderr } = spawnSync(process.execPath, [command, ...words, '-o', path], options);
    if (status !== 0) throw new Error(stderr);
    launchers.set(key, { path, warnings: stderr });
  }
  return launchers.get(key);
}

/** A job's processes are known by a variable that they all inherit. */
export function start([file, ...words], { cwd = scratch, env = {}, input = '', timeout = 120_000 } = {}) {
  const mark = randomUUID();
  const child = spawn(file, words, { cwd, env: { ...environment, ...env, CHPLW_TEST_JOB: mark }, timeout });
  const printed = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'])
    child[stream].setEncoding('utf8').on('data', (text) => (printed[stream] += text));
  child.stdin.on('error', () => {});
  if (input !== null) child.stdin.end(input);
  const ended = once(child, 'close').then(([status, signal]) => ({ ...printed, status: status ?? signal }));
  return {
    child,
    ended,
    processes: () => listProcesses().filter(({ variables }) => variables.includes(`CHPLW_TEST_JOB=${mark}`)),
    printed,
    async hasPrinted(text, stream = 'stdout') {
      while (!(text instanceof RegExp ? text.test(printed[stream]) : printed[stream].includes(text)))
        if (!Array.isArray(await Promise.race([once(child[stream], 'data'), ended])))
          throw new Error(`the job ended early:\n${printed.stdout}${printed.stderr}`);
    },
  };
}

export const run = (words, options) => start(words, options).ended;

function listProcesses() {
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .flatMap((name) => {
      try {
        return [{ id: Number(name), variables: readFileSync(`/proc/${name}/environ`, 'latin1').split('\0') }];
      } catch {
        return [];
      }
    });
}
