// Times the compiler: the command from its start to its end, a compiler that is kept warm, and programs that grow.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Option, program } from 'commander';
import { COLD_COMPILATIONS, CompilerThread } from '../dist/cli/compile.js';
import { parseCommandLine } from '../dist/cli/options.js';
import { BenchmarkError } from './bench/compare.js';
import { execute } from './bench/execute.js';
import { shapes } from './bench/generated-programs.js';

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

const ownPrograms = [
  ['examples/hello.chpl'],
  ['examples/pi.chpl'],
  ['examples/heat.chpl'],
  ['benchmarks/stencil.chpl', '--fast'],
  ['examples/distributions.chpl'],
].map(([file, ...flags]) => [inProject(file), ...flags]);

const LINES = [2000, 20_000];

/** A kept compiler goes on getting faster for about this many compilations. */
const WARM_UPS = 5;

program
  .name('npm run bench:compile --')
  .description('Prints median wall times of compiling, with no cache.')
  .argument('[files...]', "programs to time, in place of the project's own and the generated ones")
  .option('--flags <flags>', 'more flags for every compilation, as in --flags=--fast', '')
  .option('--runs <count>', 'how many times to compile each program', '5')
  .addOption(new Option('--only <part>', 'measure just that').choices(['cold', 'warm', 'growth']))
  .addOption(new Option('--shape <shape>', 'generate only such programs').choices(Object.keys(shapes)))
  .parse();
const { only, shape: onlyShape } = program.opts();
const runs = Number(program.opts().runs);
if (!Number.isInteger(runs) || runs < 1) program.error('error: --runs takes a positive integer');
const moreFlags = program.opts().flags.split(' ').filter(Boolean);
const given = program.args.map((file) => [resolve(process.env.INIT_CWD ?? '', file)]);
const folder = mkdtempSync(join(tmpdir(), 'chplw-bench-'));

async function medianMilliseconds(action) {
  const times = [];
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    await action();
    times.push(performance.now() - start);
  }
  return times.sort((a, b) => a - b)[runs >> 1];
}

const coldTime = (words) =>
  medianMilliseconds(() => execute(process.execPath, inProject('bin/chplw.js'), ...words, '-o', join(folder, 'out')));

/** Each compilation follows an edit, so the compiler cannot use its tree of the source again. */
async function warmTimes([file, ...flags]) {
  const copy = join(folder, basename(file));
  const invocation = parseCommandLine([copy, '-M', join(file, '..'), ...flags], '');
  if (invocation.kind === 'done') throw new BenchmarkError(`cannot compile with the flags ${flags.join(' ')}`);
  const compiler = new CompilerThread(inProject('dist/bundle'), COLD_COMPILATIONS);
  const source = readFileSync(file, 'utf8');
  let edits = 0;
  const recompile = async () => {
    writeFileSync(copy, `${source}\n// ${edits++}\n`);
    const { compiled, diagnostics, failure } = await compiler.compile(invocation.flags);
    if (!compiled) throw new BenchmarkError(`${file} does not compile: ${failure ?? diagnostics.at(0)?.message}`);
  };
  await recompile();
  const start = performance.now();
  await recompile();
  const second = performance.now() - start;
  while (edits < WARM_UPS) await recompile();
  return [second, await medianMilliseconds(recompile)];
}

const milliseconds = (time) => (time === undefined ? '' : `${Math.round(time)} ms`);
const printRow = (label, ...cells) => console.log(label.padEnd(36) + cells.map((cell) => cell.padStart(14)).join(''));

async function measurePrograms(programs) {
  printRow('\nprogram'.padEnd(37), 'command', 'second time', 'warm');
  for (const [file, ...flags] of programs) {
    const words = [file, ...flags, ...moreFlags];
    const cold = only === 'warm' ? undefined : await coldTime(words);
    const warm = only === 'cold' ? [] : await warmTimes(words);
    printRow([basename(file), ...words.slice(1)].join(' '), ...[cold, ...warm].map(milliseconds));
  }
}

async function measureGrowth() {
  printRow('\ngenerated program'.padEnd(37), ...LINES.map((lines) => `${lines} lines`), 'ratio');
  for (const shape of onlyShape ? [onlyShape] : Object.keys(shapes)) {
    const file = join(folder, 'generated.chpl');
    const times = [];
    for (const lines of LINES) {
      writeFileSync(file, shapes[shape](lines));
      times.push(await coldTime([file, ...moreFlags]));
    }
    printRow([shape, ...moreFlags].join(' '), ...times.map(milliseconds), (times[1] / times[0]).toFixed(1));
  }
}

try {
  console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.version}, runs: ${runs}`);
  if (only !== 'growth') await measurePrograms(given.length > 0 ? given : ownPrograms);
  if (only === 'growth' || (!only && given.length === 0)) await measureGrowth();
} catch (error) {
  if (!(error instanceof BenchmarkError) && error.code !== 'ENOENT') throw error;
  console.error(`error: ${error.message.trimEnd()}`);
  process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
