// Which programs benchmarks/ holds, and how they are built and run.
import { existsSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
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

export const DISTRIBUTIONS = ['block', 'cyclic', 'blockCyclic', 'stencil'];

function compile(file, output, flags) {
  execute(process.execPath, join(root, 'bin/chplw.js'), file, ...flags, '-o', output);
  return output;
}

/** Gives the path of the executable. */
export const buildChapel = (name, folder, ...flags) =>
  compile(source(`${name}.chpl`), join(folder, [name, ...flags].join('').replace(/[="]/g, '-')), flags);

export const buildDistributed = (name, folder, distribution, ...flags) =>
  buildChapel(name, folder, ...flags, '-sdistributed=true', `-sdistribution="${distribution}"`);

const UNUSED_ON = `
config const visitsLastLocale = false;
if visitsLastLocale then on Locales[numLocales - 1] do writeln(here.id);
`;

/** Builds a copy of the program that ends in an `on` statement, which never runs. */
export function buildWithUnusedOn(name, folder, ...flags) {
  const copy = join(mkdtempSync(join(folder, 'on-')), name);
  writeFileSync(`${copy}.chpl`, readFileSync(source(`${name}.chpl`), 'utf8') + UNUSED_ON);
  return compile(`${copy}.chpl`, copy, [...flags, '-M', source('')]);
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
