// Runs each program of benchmarks/communication on two locales: unoptimized, automatic, and with the libraries.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Argument, program } from 'commander';
import { BenchmarkError, median, readRun } from './bench/compare.js';
import { execute } from './bench/execute.js';
import { installations, isInstalled } from './mpi-installations.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const SOURCES = 'benchmarks/communication';
const kernels = readdirSync(SOURCES)
  .filter((file) => /^[a-z]+\.chpl$/.test(file))
  .map((file) => basename(file, '.chpl'));

/** The flags that each build adds to --fast. */
const builds = {
  unoptimized: ['--no-comm-opts', '--no-cache-remote'],
  automatic: [],
  library: ['--no-comm-opts', '-suseLibrary=true'],
  withoutPasses: ['--no-comm-opts'],
};
const versions = ['unoptimized', 'automatic', 'library'];

program
  .name('npm run bench:comm --')
  .description('Prints the median time and the messages of one pass of each kernel, and the peak resident memory.')
  .addArgument(new Argument('[names...]', 'the kernels to run, or all').choices(kernels))
  .option('--runs <count>', 'how many times to run each version', '3')
  .option('--execopts <words>', 'arguments for the programs, such as --tableSize=1000000', '')
  .option('--in-process', 'run both locales in one process, not under MPI')
  .option('--skip <versions>', `leave out some of ${versions.join(', ')} and one-locale, separated by commas`, '')
  .parse();
const runs = Number(program.opts().runs);
if (!Number.isInteger(runs) || runs < 1) program.error('error: --runs takes a positive integer');
const execopts = program.opts().execopts.split(' ').filter(Boolean);
const skipped = program.opts().skip.split(',').filter(Boolean);
for (const name of skipped)
  if (![...versions, 'one-locale'].includes(name)) program.error(`error: --skip: there is no version named '${name}'`);

const line = (name, version, ...cells) =>
  name.padEnd(12) + version.padEnd(12) + cells.map((cell) => cell.padStart(12)).join('');

/** Runs the commands in turn, so that a drift in the machine's speed falls on all. Memory is that of the largest process. */
function measure(commands) {
  const rounds = Array.from({ length: runs }, () =>
    commands.map(({ label, words }) => {
      const output = execute(...words);
      const peaks = [...output.matchAll(/^peak memory: (\d+) bytes$/gm)].map(([, bytes]) => Number(bytes));
      const messages = Number(/^messages: (\d+)$/m.exec(output)?.[1]);
      return { seconds: readRun(label, output).seconds, messages, bytes: Math.max(...peaks) };
    }),
  );
  return commands.map((_, at) => {
    const middle = (key) => median(rounds.map((round) => round[at][key]));
    return { seconds: middle('seconds'), messages: middle('messages'), bytes: middle('bytes') };
  });
}

function benchmark(name, folder, meter, mpi) {
  const built = new Set();
  const command = (build, locales) => {
    const file = join(folder, `${name}-${build}`);
    if (!built.has(build))
      execute(process.execPath, 'bin/chplw.js', `${SOURCES}/${name}.chpl`, '--fast', ...builds[build], '-o', file);
    built.add(build);
    const launcher = mpi && locales > 1 ? [mpi.mpirun, '-n', String(locales)] : [];
    return { label: `${name} (${build})`, words: [...launcher, meter, file, '-nl', String(locales), ...execopts] };
  };
  const chosen = versions.filter((version) => !skipped.includes(version));
  const times = {};
  measure(chosen.map((version) => command(version, 2))).forEach(({ seconds, messages, bytes }, at) => {
    times[chosen[at]] = seconds;
    console.log(line(name, chosen[at], (seconds * 1e3).toFixed(2), messages.toFixed(0), (bytes / 1e6).toFixed(0)));
  });
  const ratios = [
    ['unoptimized', 'automatic'],
    ['automatic', 'library'],
  ]
    .filter((pair) => pair.every((version) => version in times))
    .map(([slow, fast]) => `${slow}/${fast} ${(times[slow] / times[fast]).toFixed(2)}`);
  if (!skipped.includes('one-locale')) {
    const [automatic, without] = measure([command('automatic', 1), command('withoutPasses', 1)]);
    ratios.push(`on one locale, automatic/--no-comm-opts ${(automatic.seconds / without.seconds).toFixed(2)}`);
  }
  console.log(name.padEnd(12) + ratios.join('; '));
}

/** One kernel's failure does not keep the others from being measured. */
function reportingFailure(step) {
  try {
    step();
  } catch (error) {
    if (!(error instanceof BenchmarkError)) throw error;
    console.error(`error: ${error.message.trimEnd()}`);
    process.exitCode = 1;
  }
}

const folder = mkdtempSync(join(tmpdir(), 'chplw-bench-'));
try {
  reportingFailure(() => {
    const { inProcess } = program.opts();
    const mpi = inProcess ? undefined : installations.find(isInstalled);
    if (!inProcess && !mpi)
      throw new BenchmarkError("found no MPI: install Debian's mpich or openmpi-bin, or pass --in-process");
    const meter = join(folder, 'peak-memory');
    execute('gcc', 'scripts/bench/peak-memory.c', '-o', meter);
    const machine = `${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.version}`;
    console.log(`${machine}, ${mpi?.name ?? 'one process'}, runs: ${runs}`);
    console.log(line('kernel', 'version', 'ms', 'messages', 'peak MB'));
    for (const name of program.args.length > 0 ? program.args : kernels)
      reportingFailure(() => benchmark(name, folder, meter, mpi));
  });
} finally {
  rmSync(folder, { recursive: true, force: true });
}
