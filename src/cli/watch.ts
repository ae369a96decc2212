/** `--watch`: does something again whenever a source changes. */
import { spawn, type ChildProcess } from 'node:child_process';
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { isSameInput, presentInput, type Inputs } from './inputs.js';
import { writeOutputFiles } from './output-files.js';
import { reportLine } from './report.js';

/**
 * The paths are polled. They are few, and a path, unlike a notice of the system, also follows a file that is saved by
 * a rename, that lies behind a link or on another machine, or whose folder does not exist yet.
 */
const POLL_MILLISECONDS = 40;

/** A file system's clock may be this coarse, so a younger file can change and keep its times. */
const CLOCK_MILLISECONDS = 2500;

/** How long a program may take to end when it is asked to, as a launcher that has its own processes to stop. */
const GRACE_MILLISECONDS = 2000;

export function announce(text: string): void {
  reportLine(`[watch] ${text}`);
}

function statusOf(path: string): { stamp: string; isYoung: boolean } {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    return { stamp: `${ino} ${size} ${mtimeMs} ${ctimeMs}`, isYoung: Date.now() - ctimeMs < CLOCK_MILLISECONDS };
  } catch {
    return { stamp: 'none', isYoung: false };
  }
}

/** Gives a path whose contents are no longer those of the inputs, once they have stayed the same for one poll. */
async function nextChange(inputs: Inputs): Promise<string> {
  const [seen, compared] = [new Map<string, string>(), new Map<string, string>()];
  for (;;) {
    await delay(POLL_MILLISECONDS);
    for (const [path, input] of inputs) {
      const { stamp, isYoung } = statusOf(path);
      const isSteady = seen.get(path) === stamp;
      seen.set(path, stamp);
      if (!isSteady || compared.get(path) === stamp) continue;
      if (!isSameInput(input, presentInput(path))) return path;
      if (!isYoung) compared.set(path, stamp);
    }
  }
}

/** Runs one program at a time, each in a process of its own, which can be stopped whatever it is doing. */
export class Runs {
  private folder: string | undefined;
  private current: { readonly child: ChildProcess; readonly ended: Promise<unknown> } | undefined;
  private isClosed = false;

  /** `command` is the script of chplw. */
  constructor(private readonly command: string) {}

  start(name: string, bytes: Uint8Array, words: readonly string[]): void {
    if (this.isClosed) return;
    const path = join((this.folder ??= mkdtempSync(join(tmpdir(), 'chplw-watch-'))), `${name}.wasm`);
    writeOutputFiles([{ path, contents: bytes }], []);
    const child = spawn(process.execPath, [this.command, 'run', path, '--', ...words], { stdio: 'inherit' });
    const ended = new Promise<string>((resolve) => {
      child.once('exit', (status, signal) => resolve(`ended with ${signal ?? `status ${status}`}`));
      child.on('error', ({ message }) => resolve(`could not run: ${message}`));
    }).then((how) => child.killed || announce(`the program ${how}; waiting for a change`));
    this.current = { child, ended };
  }

  async stop(): Promise<void> {
    const { current } = this;
    if (!current) return;
    current.child.kill('SIGTERM');
    const timer = setTimeout(() => current.child.kill('SIGKILL'), GRACE_MILLISECONDS);
    await current.ended;
    clearTimeout(timer);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.stop();
    if (this.folder) rmSync(this.folder, { recursive: true, force: true });
  }
}

/** Ends only by a signal, and gives the status that a shell expects for it. `round` gives what it read. */
export async function watch(round: () => Promise<Inputs>, runs: Runs): Promise<number> {
  const signalled = new Promise<number>((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const)
      process.on(signal, () => resolve(128 + constants.signals[signal]));
  });
  const repeat = async (): Promise<never> => {
    for (;;) {
      const path = await nextChange(await round());
      await runs.stop();
      announce(`${path} has changed`);
    }
  };
  try {
    return await Promise.race([signalled, repeat()]);
  } finally {
    await runs.close();
  }
}
