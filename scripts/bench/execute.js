import { spawnSync } from 'node:child_process';
import { oneMachine } from '../mpi-installations.js';
import { BenchmarkError } from './compare.js';

/** Runs a command, with any MPI kept to this machine, and gives its output. */
export function execute(command, ...words) {
  const options = { encoding: 'utf8', env: { ...oneMachine, ...process.env } };
  const { error, status, signal, stdout, stderr } = spawnSync(command, words, options);
  if (error) throw new BenchmarkError(`cannot run ${command} (${error.code})`);
  if (status === 0) return stdout;
  const ending = signal ?? `status ${status}`;
  throw new BenchmarkError(`${[command, ...words].join(' ')} ended with ${ending}:\n${stdout}${stderr}`);
}
