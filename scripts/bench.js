// Compares each Chapel program in benchmarks/ with its C twin, at the sizes in benchmarks/sizes.json.
// For a program without a twin it gives the time of one operation.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Argument, program } from 'commander';
import { BenchmarkError, compare, formatCost, formatRow, heading, readRun } from './bench/compare.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const sizes = JSON.parse(readFileSync('benchmarks/sizes.json', 'utf8'));

program
  .name('npm run bench --')
  .description('Prints median kernel times, the median of the paired ratios Chapel/C, and peak resident memory.')
  .addArgument(new Argument('[names...]', 'the kernels to run, or all').choices(Object.keys(sizes)))
  .option('--runs <count>', 'how many times to run each pair', '5')
  .option('--schedulers <names>', 'run each program under each of these, such as distrib,nemesis,sherwood')
  .parse();
const runs = Number(program.opts().runs);
if (!Number.isInteger(runs) || runs < 1) program.error('error: --runs takes a positive integer');

function execute(command, ...commandArguments) {
  const { error, status, signal, stdout, stderr } = spawnSync(command, commandArguments, { encoding: 'utf8' });
  if (error) throw new BenchmarkError(`cannot run ${command} (${error.code})`);
  if (status === 0) return stdout;
  const ending = signal ?? `status ${status}`;
  throw new BenchmarkError(`${[command, ...commandArguments].join(' ')} ended with ${ending}:\n${stdout}${stderr}`);
}

function measure(name, folder, meter) {
  const chapel = join(folder, `${name}-chapel`);
  const c = join(folder, `${name}-c`);
  execute(process.execPath, 'bin/chplw.js', `benchmarks/${name}.chpl`, '--fast', '-o', chapel);
  const hasTwin = existsSync(`benchmarks/${name}.c`);
  if (hasTwin) execute('gcc', '-O3', '-march=native', '-fopenmp', `benchmarks/${name}.c`, '-o', c, '-lm');
  const options = Object.entries(sizes[name]).map(([option, value]) => `--${option}=${value}`);
  const runner =
    (label, ...command) =>
    () =>
      readRun(label, execute(meter, ...command, ...options));
  for (const scheduler of program.opts().schedulers?.split(',') ?? [undefined]) {
    const label = scheduler ? `${name}/${scheduler}` : name;
    const runChapel = runner(`${name}.chpl`, chapel, ...(scheduler ? [`--scheduler=${scheduler}`] : []));
    console.log(
      hasTwin
        ? formatRow(label, compare(runChapel, runner(`${name}.c`, c), runs))
        : formatCost(label, Array.from({ length: runs }, runChapel)),
    );
  }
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
    const meter = join(folder, 'peak-memory');
    execute('gcc', 'scripts/bench/peak-memory.c', '-o', meter);
    console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.version}, runs: ${runs}`);
    console.log(heading);
    for (const name of program.args.length > 0 ? program.args : Object.keys(sizes)) {
      reportingFailure(() => measure(name, folder, meter));
    }
  });
} finally {
  rmSync(folder, { recursive: true, force: true });
}
