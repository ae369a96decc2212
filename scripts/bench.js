// Compares each Chapel program in benchmarks/ with its C twin, at the sizes in benchmarks/sizes.json.
// For a program without a twin it gives the time of one operation.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Argument, Option, program } from 'commander';
import { chart } from './bench/chart.js';
import { BenchmarkError, compare, exceedsMemory, readRatios, readRun } from './bench/compare.js';
import { execute } from './bench/execute.js';
import * as suite from './bench/suite.js';
import { MEMORY_NOTE, cells, costLine, headings, line, markdown, markdownTable, meanCells } from './bench/table.js';
import { validate } from './bench/validate.js';

const { ABSTRACTIONS, KERNELS, TASKS, UNTUNED, sizes } = suite;

program
  .name('npm run bench --')
  .description(
    'Prints median kernel times, the median of the paired ratios Chapel/C, and peak resident memory. ' +
      'Then, over the plain form, the time on one locale with an unused `on` and with distributed arrays.',
  )
  .addArgument(
    new Argument('[names...]', 'the programs to run; by default all but those of --tasks and --untuned').choices(
      Object.keys(sizes),
    ),
  )
  .option('--tasks', `run the benchmarks of tasks: ${TASKS.join(', ')}`)
  .option('--untuned', `run the kernels on which the compiler was not tuned: ${UNTUNED.join(', ')}`)
  .option('--runs <count>', 'how many times to run each pair', '5')
  .option('--checks', 'also give the time without --fast over that with it')
  .addOption(
    new Option('--distribution <name>', 'of the distributed arrays').choices(suite.DISTRIBUTIONS).default('block'),
  )
  .option('--schedulers <names>', 'run each program under each of these, such as distrib,nemesis,sherwood')
  .option('--out <folder>', 'write benchmarks.md and benchmarks.svg there')
  .addOption(
    new Option('--validate', 'only check the results, at tiny sizes, and on several locales where a program can') //
      .conflicts(['runs', 'checks', 'schedulers', 'out']),
  )
  .parse();
const options = program.opts();
const runs = Number(options.runs);
if (!Number.isInteger(runs) || runs < 1) program.error('error: --runs takes a positive integer');

const forms = ['on', 'distributed', ...(options.checks ? ['checks'] : [])];

function chosenNames() {
  const named = [...new Set([...program.args, ...(options.tasks ? TASKS : []), ...(options.untuned ? UNTUNED : [])])];
  if (named.length > 0) return named;
  return options.validate ? Object.keys(sizes) : [...KERNELS, ABSTRACTIONS];
}

/** One program's failure does not keep the others from being measured. It gives no results. */
function reportingFailure(step) {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof BenchmarkError)) throw error;
    console.error(`error: ${error.message.trimEnd()}`);
    process.exitCode = 1;
    return [];
  }
}

/** Prints a line for each scheduler, and gives the comparisons with C. */
function measure(name, folder, meter) {
  const fast = suite.buildChapel(name, folder, '--fast');
  const twin = suite.hasTwin(name) && suite.buildTwin(name, folder);
  const builders = {
    on: () => suite.buildWithUnusedOn(name, folder, '--fast'),
    distributed: () =>
      suite.canDistribute(name) && suite.buildDistributed(name, folder, options.distribution, '--fast'),
    checks: () => suite.buildChapel(name, folder),
  };
  const others = twin ? forms.map((form) => [form, builders[form]()]).filter(([, path]) => path) : [];
  const runner = (label, command) => () => readRun(label, execute(meter, ...command, ...suite.asOptions(sizes[name])));
  return (options.schedulers?.split(',') ?? [undefined]).flatMap((scheduler) => {
    const label = scheduler ? `${name}/${scheduler}` : name;
    const chapel = (path) => runner(`${name}.chpl`, [path, ...(scheduler ? [`--scheduler=${scheduler}`] : [])]);
    if (!twin) {
      console.log(costLine(label, Array.from({ length: runs }, chapel(fast))));
      return [];
    }
    const runners = {
      ...Object.fromEntries(others.map(([form, path]) => [form, chapel(path)])),
      chapel: chapel(fast),
      c: runner(`${name}.c`, [twin]),
    };
    const result = { name: label, ...compare(runners, runs) };
    console.log(line(cells(result, forms)));
    return [result];
  });
}

function measureKernels(names, folder) {
  const meter = suite.buildMeter(folder);
  console.log(line(headings(forms)));
  const results = names.flatMap((name) => reportingFailure(() => measure(name, folder, meter)));
  if (results.length > 1) console.log(line(meanCells(results, forms)));
  if (results.some(exceedsMemory)) console.log(MEMORY_NOTE);
  return results;
}

/** Prints a table, and gives it as the one item of a list. */
function measureAbstractions(folder) {
  const command = [suite.buildChapel(ABSTRACTIONS, folder, '--fast'), ...suite.asOptions(sizes[ABSTRACTIONS])];
  const outputs = Array.from({ length: runs }, () => execute(...command));
  const rows = readRatios(`${ABSTRACTIONS}.chpl`, outputs).map(({ name, ratio }) => [name, ratio.toFixed(2)]);
  const table = markdown([['Abstraction', 'Over the loop indexed by hand'], ...rows]);
  console.log(`\n${table.trimEnd()}`);
  return [table];
}

function measureAll(names, folder) {
  // npm runs a script in the package's folder, wherever the user stands.
  const out = options.out && resolve(process.env.INIT_CWD ?? '.', options.out);
  if (out) writing(out, () => mkdirSync(out, { recursive: true }));
  const machine = `${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.version}, runs: ${runs}`;
  console.log(machine);
  const kernels = names.filter((name) => name !== ABSTRACTIONS);
  const results = kernels.length > 0 ? measureKernels(kernels, folder) : [];
  const abstractions = names.includes(ABSTRACTIONS) ? reportingFailure(() => measureAbstractions(folder)) : [];
  if (!out) return;
  if (process.exitCode) throw new BenchmarkError(`nothing was written to ${out}, since a program failed`);
  const tables = [...(results.length > 0 ? [markdownTable(results)] : []), ...abstractions];
  writing(out, () => {
    writeFileSync(join(out, 'benchmarks.md'), [`${machine}\n`, ...tables].join('\n'));
    if (results.length > 0) writeFileSync(join(out, 'benchmarks.svg'), chart(results));
  });
}

function writing(folder, step) {
  try {
    step();
  } catch (error) {
    if (!error.syscall) throw error;
    throw new BenchmarkError(`cannot write to ${folder} (${error.code})`);
  }
}

function validateAll(names, folder) {
  for (const name of names) {
    reportingFailure(() =>
      console.log(`${name.padEnd(14)}validates: ${validate(name, folder, options.distribution).join(', ')}`),
    );
  }
}

const folder = mkdtempSync(join(tmpdir(), 'chplw-bench-'));
try {
  reportingFailure(() => (options.validate ? validateAll : measureAll)(chosenNames(), folder));
} finally {
  rmSync(folder, { recursive: true, force: true });
}
