import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BenchmarkError } from './compare.js';

/** Runs a measurement with a folder of its own, and reports its failure without a stack trace. */
export async function inScratchFolder(measure) {
  const folder = mkdtempSync(join(tmpdir(), 'chplw-bench-'));
  try {
    await measure(folder);
  } catch (error) {
    if (!(error instanceof BenchmarkError)) throw error;
    console.error(`error: ${error.message.trimEnd()}`);
    process.exitCode = 1;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
