/** Runs jobs in several processes. A process has the job's folder as its own, and can be stopped whatever it is doing. */
import { fork, type ChildProcess } from 'node:child_process';
import { join } from 'node:path';
import type { Job } from './cases.js';

export interface Outcome {
  /** What the compiler and then the program printed, on both streams. */
  readonly output: Uint8Array;
  /** Missing if the job was stopped. */
  readonly status?: number;
  readonly stopped?: 'time-out' | 'crash';
}

export interface PoolOptions {
  readonly bundleFolder: string;
  readonly processes: number;
  readonly seconds: number;
}

function runJob(child: ChildProcess, job: Job, seconds: number): Promise<Outcome> {
  return new Promise((resolve) => {
    const end = (outcome: Outcome) => {
      clearTimeout(timer);
      child.off('message', end).off('exit', crashed);
      resolve(outcome);
    };
    const crashed = () => end({ output: new Uint8Array(), stopped: 'crash' });
    const timer = setTimeout(() => end({ output: new Uint8Array(), stopped: 'time-out' }), seconds * 1000);
    child.on('message', end).on('exit', crashed).send(job);
  });
}

export async function runJobs<T extends Job>(
  jobs: readonly T[],
  options: PoolOptions,
  report: (job: T, outcome: Outcome) => void,
): Promise<void> {
  const queue = jobs.values();
  const work = async () => {
    let child: ChildProcess | undefined;
    for (const job of queue) {
      child ??= fork(join(options.bundleFolder, 'tester.cjs'), {
        serialization: 'advanced',
        stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
        execArgv: [],
      });
      const outcome = await runJob(child, job, options.seconds);
      if (outcome.stopped) {
        child.kill('SIGKILL');
        child = undefined;
      }
      report(job, outcome);
    }
    child?.kill('SIGKILL');
  };
  await Promise.all(Array.from({ length: options.processes }, work));
}
