// Compares `chplw bench hpcc` with the reference HPCC, at one size and on two MPI processes of one thread each.
import { readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { program } from 'commander';
import { BenchmarkError, median } from './bench/compare.js';
import { execute } from './bench/execute.js';
import { inScratchFolder } from './bench/folder.js';
import { installations, isInstalled } from './mpi-installations.js';

const command = fileURLToPath(new URL('../bin/chplw.js', import.meta.url));
/** Debian's example of an input file, in which each line starts with a value. */
const EXAMPLE_INPUT = '/usr/share/doc/hpcc/examples/_hpccinf.txt';
const BLOCK_SIZE = 128;

/** Each figure's name in the summary, and what it is multiplied by for the table. */
const RATES = [
  { label: 'HPL, GFlop/s', name: 'HPL_Tflops', scale: 1000 },
  { label: 'DGEMM, GFlop/s a process', name: 'StarDGEMM_Gflops' },
  { label: 'STREAM triad, GB/s a process', name: 'StarSTREAM_Triad' },
  { label: 'PTRANS, GB/s', name: 'PTRANS_GBs' },
  { label: 'RandomAccess, GUP/s', name: 'MPIRandomAccess_GUPs' },
  { label: 'FFT, GFlop/s', name: 'MPIFFT_Gflops' },
  { label: 'Random ring, GB/s', name: 'RandomlyOrderedRingBandwidth_GBytes' },
  { label: 'Random ring, µs (less is better)', name: 'RandomlyOrderedRingLatency_usec' },
];
/** The two suites must agree on these, or their rates are not of the same work. */
const SIZES = [
  ...['HPL_N', 'HPL_NB', 'HPL_nprow', 'HPL_npcol', 'DGEMM_N', 'STREAM_VectorSize'],
  ...['PTRANS_n', 'PTRANS_nb', 'MPIRandomAccess_N', 'MPIFFT_N'],
];

program
  .name('npm run bench:hpcc --')
  .description("Prints the median rates of chplw and of Debian's hpcc, and the median of their paired ratios.")
  .option('--runs <count>', 'how many times to run each pair', '3')
  .option('--size <order>', "the order of HPL's matrix", '4000')
  .parse();
const [runs, size] = ['runs', 'size'].map((name) => Number(program.opts()[name]));
if (!Number.isInteger(runs) || runs < 1) program.error('error: --runs takes a positive integer');
if (!Number.isInteger(size) || size < 100) program.error('error: --size takes an integer of at least 100');

function readSummary(label, text) {
  const summary = Object.fromEntries([...text.matchAll(/^(\w+)=(\S+)$/gm)].map(([, name, value]) => [name, +value]));
  if (summary.Success !== 1) throw new BenchmarkError(`${label} does not validate:\n${text}`);
  return summary;
}

function findBlas() {
  let path;
  try {
    path = /libblas\S* => (\S+)/.exec(execute('ldd', '/usr/bin/hpcc'))[1];
  } catch {
    throw new BenchmarkError("found no hpcc: install Debian's hpcc and libopenblas0-serial");
  }
  const blas = realpathSync(path);
  if (!blas.includes('openblas')) throw new BenchmarkError(`hpcc uses ${blas}: install Debian's libopenblas0-serial`);
  return blas;
}

function writeReferenceInput() {
  const values = { Ns: size, NBs: BLOCK_SIZE, Ps: 1, Qs: 2 };
  const example = readFileSync(EXAMPLE_INPUT, 'utf8');
  writeFileSync(
    'hpccinf.txt',
    example.replace(/^\d+ +(Ns|NBs|Ps|Qs)$/gm, (_, name) => `${values[name]} ${name}`),
  );
}

// Debian builds hpcc for Open MPI.
function runReference() {
  rmSync('hpccoutf.txt', { force: true });
  execute('mpirun.openmpi', '-n', '2', '/usr/bin/hpcc');
  return readSummary('hpcc', readFileSync('hpccoutf.txt', 'utf8'));
}

function runChapel() {
  const words = ['bench', 'hpcc', '--size', String(size), '--', '-nl', '2', '--launcher=mpirun.mpich'];
  return readSummary('chplw bench hpcc', execute(process.execPath, command, ...words));
}

function printTable(pairs) {
  const rows = RATES.map(({ label, name, scale = 1 }) => {
    const figure = (valueOf) => String(Number(median(pairs.map(valueOf)).toPrecision(3)));
    const rates = ['chapel', 'reference'].map((side) => figure((pair) => scale * pair[side][name]));
    return [label, ...rates, figure(({ chapel, reference }) => chapel[name] / reference[name])];
  });
  const table = [['Part', 'Chapel', 'hpcc', 'Chapel / hpcc'], ...rows];
  const widths = table[0].map((_, column) => Math.max(...table.map((row) => row[column].length)));
  const rule = widths.map((width, column) => (column === 0 ? '-'.repeat(width) : ':'.padStart(width, '-')));
  for (const row of table.toSpliced(1, 0, rule))
    console.log(
      `| ${row.map((cell, at) => (at === 0 ? cell.padEnd(widths[at]) : cell.padStart(widths[at]))).join(' | ')} |`,
    );
}

await inScratchFolder((folder) => {
  const missing = installations.find((installation) => !isInstalled(installation));
  if (missing) throw new BenchmarkError(`found no ${missing.mpirun}: install Debian's ${missing.debianPackage}`);
  console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.version}, ${findBlas()}`);
  Object.assign(process.env, { CHPL_RT_NUM_THREADS_PER_LOCALE: '1', OPENBLAS_NUM_THREADS: '1', OMP_NUM_THREADS: '1' });
  process.chdir(folder);
  writeReferenceInput();
  const pairs = Array.from({ length: runs }, (_, run) => {
    console.error(`run ${run + 1} of ${runs}`);
    // They take turns to go first, so that a drift in the machine's speed falls on both.
    const pair =
      run % 2 === 0
        ? { chapel: runChapel(), reference: runReference() }
        : { reference: runReference(), chapel: runChapel() };
    const other = SIZES.find((name) => pair.chapel[name] !== pair.reference[name]);
    if (other) throw new BenchmarkError(`${other} is ${pair.chapel[other]}, but ${pair.reference[other]} for hpcc`);
    return pair;
  });
  printTable(pairs);
});
