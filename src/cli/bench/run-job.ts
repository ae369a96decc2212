/** Runs one benchmark with `chplw run`, in a process of its own, and reads what it prints. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { reportLine } from '../report.js';
import { asArguments } from './plan.js';
import type { Job } from './suite.js';

const QUIET_SECONDS = 10;
const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export interface Outcome {
  readonly figures: Record<string, number>;
  unit?: string;
  /** Missing if the program ended before its check. */
  verdict?: boolean;
  endedWell: boolean;
  /** The exit status for a signal that this process got meanwhile, and passed on. */
  interruption?: number;
}

/** Says whether the line is a result: `NAME=VALUE`, or one of those of benchmarks/Harness.chpl. */
function readResult(line: string, outcome: Outcome): boolean {
  let match;
  if ((match = /^(\w+)=(\S+)$/.exec(line))) outcome.figures[match[1]] = Number(match[2]);
  else if ((match = /^rate: (\S+) (.+)$/.exec(line))) [outcome.figures.rate, outcome.unit] = [+match[1], match[2]];
  else if ((match = /^kernel time: (\S+) s$/.exec(line))) outcome.figures.seconds = Number(match[1]);
  else if ((match = /^validates: (true|false)$/.exec(line))) outcome.verdict = match[1] === 'true';
  return match !== null;
}

/** The program is compiled from the package and kept in the cache, so a cluster needs no folder that it does not have. */
export async function runJob(job: Job, runtimeArguments: readonly string[], bundleFolder: string): Promise<Outcome> {
  const folder = join(bundleFolder, '..', '..', 'benchmarks');
  const compilation = ['--fast', ...job.compilerFlags, '-M', folder, join(folder, job.file)];
  const words = ['run', ...compilation, '--', ...asArguments(job.configs), ...runtimeArguments];
  const child = spawn(process.execPath, [join(bundleFolder, 'start.cjs'), ...words], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });

  const outcome: Outcome = { figures: {}, endedWell: false };
  const start = performance.now();
  const reminder = setInterval(
    () => reportLine(`      still running after ${Math.round((performance.now() - start) / 1000)} s`),
    QUIET_SECONDS * 1000,
  );
  createInterface({ input: child.stdout }).on('line', (line) => {
    if (readResult(line, outcome)) return;
    reportLine(`      ${line}`);
    reminder.refresh();
  });
  const interrupt = (signal: NodeJS.Signals) => {
    outcome.interruption = 128 + constants.signals[signal];
    child.kill('SIGTERM');
  };
  for (const signal of ENDING_SIGNALS) process.on(signal, interrupt);
  try {
    await once(child, 'close');
  } finally {
    clearInterval(reminder);
    for (const signal of ENDING_SIGNALS) process.off(signal, interrupt);
  }
  outcome.endedWell = child.exitCode === 0;
  return outcome;
}
