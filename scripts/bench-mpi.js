// Measures the MPI transport between two processes: a bulk copy against its C twin, and the small operations.
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { program } from 'commander';
import { BenchmarkError, compare } from './bench/compare.js';
import { execute } from './bench/execute.js';
import { inScratchFolder } from './bench/folder.js';
import { installations, isInstalled } from './mpi-installations.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

program
  .name('npm run bench:mpi --')
  .description('Prints the median bandwidths of Chapel and C, and the median of their paired ratios.')
  .option('--runs <count>', 'how many times to run each pair', '5')
  .option('--megabytes <size>', 'the size of the array', '32')
  .parse();
const [runs, megabytes] = ['runs', 'megabytes'].map((name) => Number(program.opts()[name]));
if (!Number.isInteger(runs) || runs < 1) program.error('error: --runs takes a positive integer');
if (!(megabytes >= 0.01 && megabytes <= 1000)) program.error('error: --megabytes takes a number from 0.01 to 1000');

const BYTES_IN_ALL = 4e9;
const length = Math.round((megabytes * 1e6) / 8);
const iterations = Math.ceil(BYTES_IN_ALL / (8 * length));

function measure({ name, mpirun, mpicc }, folder) {
  const run = (file, ...words) => {
    const output = execute(mpirun, '-n', '2', join(folder, file), ...words);
    if (!/^validates: true$/m.test(output)) throw new BenchmarkError(`${file} does not validate:\n${output}`);
    return output;
  };
  const copier = (file) => () => ({
    seconds: Number(/^kernel time: (\S+) s$/m.exec(run(file, `--length=${length}`, `--iterations=${iterations}`))[1]),
  });
  execute(mpicc, '-O3', 'benchmarks/mpi/copy.c', '-o', join(folder, 'twin'));
  const { chapel, c, ratio } = compare({ chapel: copier('copy'), c: copier('twin') }, runs);
  const rate = ({ seconds }) => `${((8 * length * iterations) / seconds / 1e9).toFixed(2)} GB/s`;
  console.log(
    `${name}, copies of ${megabytes} MB: Chapel ${rate(chapel)}, C ${rate(c)}, ratio ${(1 / ratio).toFixed(2)}`,
  );
  console.log(`${name}, µs for each: ${run('latency').split('\n').slice(0, -2).join(', ').replaceAll(':', '')}`);
}

await inScratchFolder((folder) => {
  const present = installations.filter(isInstalled);
  if (present.length === 0) throw new BenchmarkError("found no MPI: install Debian's mpich or openmpi-bin");
  console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.version}, runs: ${runs}`);
  for (const name of ['copy', 'latency'])
    execute(process.execPath, 'bin/chplw.js', `benchmarks/mpi/${name}.chpl`, '--fast', '-o', join(folder, name));
  for (const installation of present) measure(installation, folder);
});
