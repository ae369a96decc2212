/** What `chplw bench` finds out about the machine, so that it can refuse a run before any work. */
import { accessSync, constants, statSync } from 'node:fs';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { addressingOf, PAGE_BYTES } from '../../abi/layout.js';
import { fileErrorCause } from '../../runtime/host/node.js';
import { CompileError } from '../../syntax/diagnostic.js';
import type { Job, Machine, Setup } from './suite.js';

/** What is left of a locale's memory for arrays, after its stacks and small objects. */
export const LOCALE_BYTES = 0.9 * addressingOf({}).maximumPages * PAGE_BYTES;
/** Node and the runtime, for each locale. */
const OVERHEAD_BYTES = 80e6;
/** Batch systems set these, and a launcher then takes its machines from them. */
const JOB_VARIABLES = ['SLURM_JOB_ID', 'PBS_NODEFILE', 'LSB_JOBID', 'PE_HOSTFILE', 'HYDRA_HOST_FILE'];

export function describeMachine(): Machine {
  return {
    processor: cpus().at(0)?.model ?? 'unknown',
    cores: availableParallelism(),
    memoryBytes: Math.min(totalmem(), process.constrainedMemory() || Infinity),
  };
}

const wordsOf = (launcher: string) => launcher.trim().split(/\s+/);

/** A bare `mpirun`, outside any batch job, starts every process on this machine. */
export function mayUseCluster(launcher: string | undefined): boolean {
  if (launcher === undefined) return false;
  const [command, ...options] = wordsOf(launcher);
  return options.length > 0 || !/mpi(run|exec)[^/]*$/.test(command) || JOB_VARIABLES.some((name) => process.env[name]);
}

export function checkLauncher(launcher: string): void {
  const [command] = wordsOf(launcher);
  const folders = (process.env.PATH ?? '').split(delimiter);
  if ((command.includes('/') ? [command] : folders.map((folder) => join(folder, command))).some(isExecutable)) return;
  throw new CompileError(
    `cannot start the launcher '${command}': there is no such command; install MPI (on Debian, the package mpich or ` +
      'openmpi-bin) and put it on the PATH, or leave out --launcher to run all the locales in one process',
  );
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

const gigabytes = (bytes: number) =>
  bytes < 1e18 ? `${(bytes / 1e9).toLocaleString('en', { maximumFractionDigits: 1 })} GB` : 'over a billion GB';

/** The machines of a cluster are taken to be like this one, and to have a locale each. */
export function checkMemory(name: string, { bytesPerLocale }: Job, setup: Setup, shrinking: string): void {
  const { memoryBytes } = setup.machine;
  const onMachine = (bytesPerLocale + OVERHEAD_BYTES) * (setup.mayUseCluster ? 1 : setup.locales);
  if (onMachine > memoryBytes)
    throw new CompileError(
      `${name} needs ${gigabytes(onMachine)} of memory, and this machine has ${gigabytes(memoryBytes)}: ${shrinking}`,
    );
  if (bytesPerLocale > LOCALE_BYTES)
    throw new CompileError(
      `${name} needs ${gigabytes(bytesPerLocale)} of memory on a locale, which holds ${gigabytes(LOCALE_BYTES)}: ` +
        `${shrinking}, or more locales with -nl`,
    );
}

export function checkWritable(path: string): void {
  try {
    if (path.endsWith('.chpl')) throw new Error('that is the name of a source file');
    if (path === '' || /[\\/]$/.test(path) || statSync(path, { throwIfNoEntry: false })?.isFile() === false)
      throw new Error('--json needs the name of a file');
    accessSync(dirname(path), constants.W_OK);
  } catch (error) {
    throw new CompileError(`cannot write '${path}': ${fileErrorCause(error)}`);
  }
}
