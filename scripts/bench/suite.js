// Which programs benchmarks/ holds, and how they are built and run.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execute } from './execute.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const source = (file) => join(root, 'benchmarks', file);

export const sizes = JSON.parse(readFileSync(source('sizes.json'), 'utf8'));
export const tinySizes = JSON.parse(readFileSync(source('tiny-sizes.json'), 'utf8'));

export const TASKS = ['treesum', 'quicksort', 'spawn', 'ring'];
export const ABSTRACTIONS = 'abstractions';
/** The compiler was not tuned on these, so they show how well its gains carry over. */
export const UNTUNED = ['kmeans', 'options', 'life', 'gradient', 'edits'];
export const KERNELS = Object.keys(sizes).filter((name) => ![...TASKS, ...UNTUNED, ABSTRACTIONS].includes(name));

export const hasTwin = (name) => existsSync(source(`${name}.c`));

/** Whether -sdistributed=true spreads the program's arrays over the locales. */
export const canDistribute = (name) => /\bspread\(/.test(readFileSync(source(`${name}.chpl`), 'utf8'));

export const asOptions = (size) => Object.entries(size).map(([option, value]) => `--${option}=${value}`);

/** Gives the path of the executable. */
export function buildChapel(name, folder, ...flags) {
  const output = join(folder, [name, ...flags].join('').replaceAll('=', '-'));
  execute(process.execPath, join(root, 'bin/chplw.js'), source(`${name}.chpl`), ...flags, '-o', output);
  return output;
}

export function buildTwin(name, folder) {
  const output = join(folder, `${name}-c`);
  execute('gcc', '-O3', '-march=native', '-fopenmp', source(`${name}.c`), '-o', output, '-lm');
  return output;
}

/** Gives a command that runs another and prints its peak memory. */
export function buildMeter(folder) {
  const output = join(folder, 'peak-memory');
  execute('gcc', join(root, 'scripts/bench/peak-memory.c'), '-o', output);
  return output;
}
