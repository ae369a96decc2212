import { chmodSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { suite } from 'uvu';
import * as assert from 'uvu/assert';
import { hpcc } from '../../dist/cli/bench/hpcc.js';
import { checkMemory } from '../../dist/cli/bench/limits.js';
import { inFreshFolder } from '../support/command.js';
import { command, run, usableInstallations } from '../support/mpi.js';

const test = suite('chplw bench');
const { chplw, path, read, write } = inFreshFolder(test);
const [mpi] = usableInstallations();
const benchmarks = new URL('../../benchmarks/', import.meta.url);

const bench = (words) => chplw('bench', ...words.split(' '));
const summaryOf = (text) => Object.fromEntries([...text.matchAll(/^(\w+)=(\S+)$/gm)].map(([, key, x]) => [key, +x]));
const RATES = [
  ...['HPL_Tflops', 'StarDGEMM_Gflops', 'SingleDGEMM_Gflops', 'StarSTREAM_Triad', 'SingleSTREAM_Copy', 'PTRANS_GBs'],
  ...['MPIRandomAccess_GUPs', 'StarRandomAccess_GUPs', 'MPIFFT_Gflops', 'StarFFT_Gflops'],
  ...['RandomlyOrderedRingLatency_usec', 'MinPingPongBandwidth_GBytes'],
];

function assertComplete({ status, stdout, stderr }) {
  assert.is(status, 0, stderr);
  assert.match(stderr, /^\[7\/7\] ring/m);
  assert.match(stdout, /^Departures from the official rules:\n- [^]*\nEnd of Summary section\.\n$/);
  const summary = summaryOf(stdout);
  assert.is(summary.Success, 1);
  for (const name of RATES) assert.ok(summary[name] > 0, name);
  return summary;
}

test('all of hpcc validates on three locales, and its JSON file holds the summary', () => {
  const result = bench('hpcc --size 101 --json out.json -- -nl 3 --blockSize=9 --randomRings=1 --lookAhead=2000');
  const summary = assertComplete(result);
  const json = JSON.parse(read('out.json'));
  assert.equal([json.format, json.suite, json.locales, json.size, json.success], [1, 'hpcc', 3, 101, true]);
  assert.equal(json.summary, summary);
  assert.equal(json.kernels[0].configs, { blockSize: 9, order: 101 });
  assert.match(json.departures.join('\n'), /holds back 2000 updates[^]*Only 1 of the 30[^]*share one process/);
  assert.equal(readdirSync(path()), ['out.json']);
  const flops = (2 / 3) * 101 ** 3 + 1.5 * 101 ** 2;
  assert.ok(Math.abs((summary.HPL_Tflops * 1e12 * summary.HPL_time) / flops - 1) < 1e-4);
  assert.ok(Math.abs((summary.PTRANS_GBs * 1e9 * summary.PTRANS_time) / (8 * 50 ** 2) - 1) < 1e-4);
});

test('the spread parts validate on grids of each shape, with blocks that are whole, ragged or missing', () => {
  for (const [locales, size, blockSize, rows] of [
    [1, 40, 20, 1],
    [4, 75, 16, 2],
    [6, 25, 128, 2],
  ]) {
    const { status, stdout, stderr } = bench(
      `hpcc hpl ptrans fft randomaccess --size ${size} -- -nl ${locales} --blockSize=${blockSize}`,
    );
    assert.is(status, 0, stderr);
    const { Success, HPL_nprow, DGEMM_N } = summaryOf(stdout);
    assert.equal([Success, HPL_nprow, DGEMM_N], [1, rows, undefined]);
    assert.match(stdout, 'lacks dgemm, stream, ring');
  }
});

test('the sizes are those that the reference suite chooses', () => {
  const sizesFor = (size, locales) => {
    const setup = { size, locales, given: {}, machine: { cores: 8 } };
    const [, dgemm, stream, ptrans, table, fft] = hpcc.kernels.map((one) => one.plan(one.defaults, setup).configs);
    return [dgemm.order, stream.length, ptrans.order, table.logSize, table.logOwnSize, fft.logSize, fft.logOwnSize];
  };
  assert.equal(sizesFor(4000, 2), [1632, 2666666, 2000, 23, 22, 20, 20]);
  assert.equal(sizesFor(1000, 3), [332, 111111, 500, 19, 18, 16, 16]);
  assert.equal(sizesFor(1337, 4), [385, 148964, 668, 20, 18, 17, 16]);
});

test('the default size fits small and large machines', () => {
  for (const [cores, memoryBytes, locales] of [
    [2, 5e8, 1],
    [128, 1e12, 1],
    [64, 8e9, 16],
  ]) {
    const setup = { locales, given: {}, machine: { cores, memoryBytes } };
    for (const kernel of hpcc.kernels)
      assert.not.throws(() => checkMemory('', kernel.plan(kernel.defaults, setup), setup));
  }
});

test('every kernel of prk validates on several locales, and takes the configs that it has', () => {
  const sizes = '--length=101 --order=19 --tile=4 --rows=70 --columns=3 --logSide=3 --cells=10 --particles=51';
  const { status, stdout, stderr } = bench(`prk --json out.json -- -nl 3 --iterations=2 ${sizes}`);
  assert.is(status, 0, stderr);
  assert.match(stdout, /^nstream +[\d.]+ MB\/s\nstencil +[\d.]+ MFlop\/s\n(.*\n){4}pic +[\d.]+ million particles.*\n$/);
  const { kernels } = JSON.parse(read('out.json'));
  assert.ok(kernels.every(({ validates, figures }) => validates && figures.rate > 0));
  assert.equal(kernels[4].configs, { rows: 70, columns: 3, iterations: 2 });
});

test("a kernel's name runs it alone", () => {
  assert.match(bench('prk p2p -- --rows=30 --columns=20').stdout, /^p2p +[\d.]+ MFlop\/s\n$/);
});

test('bad input gets one line, before any work', () => {
  for (const [words, message] of [
    ['hpcc lu', /hpcc has no kernel named 'lu': choose from hpl, dgemm/],
    ['hpcc --size 3000000', /hpl needs [\d,.]+ GB of memory.*give a smaller --size/],
    ['hpcc --size 9 -- -nl 4', /--size must be at least 16/],
    ['prk -- --logSide=40', /sparse needs .* of memory/],
    ['hpcc -- -nl 2 --launcher=no-such-launcher', /cannot start the launcher 'no-such-launcher'/],
    ['prk nstream -- --order=5', /no config named 'order'/],
    ['prk -- --iterations=0', /'iterations' must be positive/],
    ['prk pic -- --cells=7', /pic needs --cells to be even/],
    ['prk --json missing/out.json', /cannot write 'missing\/out.json': no such file/],
    ['prk --json .', /--json needs the name of a file/],
  ]) {
    const { status, stdout, stderr } = bench(words);
    assert.equal([status, stdout, stderr.split('\n').length], [1, '', 2], `${words}: ${stderr}`);
    assert.match(stderr, message);
  }
});

test('a size that the machine holds, but no locale, asks for more locales', () => {
  const setup = { locales: 2, machine: { memoryBytes: 1e12 } };
  assert.throws(() => checkMemory('hpl', { bytesPerLocale: 5e9 }, setup, ''), /5 GB of memory on a locale.*-nl/);
});

test("HPL's check finds a solution that is slightly wrong", () => {
  const source = readFileSync(new URL('hpcc/hpl.chpl', benchmarks), 'utf8');
  write({ 'wrong.chpl': source.replace('scaledResidual(X);', 'scaledResidual(X * (1 + 1e-9));') });
  const folders = ['', 'hpcc'].flatMap((name) => ['-M', new URL(name, benchmarks).pathname]);
  const { status, stdout } = chplw('run', 'wrong.chpl', ...folders, '--', '--order=30', '--blockSize=8', '-nl', '2');
  assert.is(status, 1);
  assert.match(stdout, 'validates: false');
});

if (mpi) {
  test('all of hpcc validates over MPI', async () => {
    const words = ['bench', 'hpcc', '--size', '150', '--', '-nl', '2', `--launcher=${mpi.mpirun}`, '--randomRings=1'];
    assert.is(assertComplete(await run([process.execPath, command, ...words])).CommWorldProcs, 2);
  });

  /** Runs two parts under a launcher that runs this script in their place. */
  const benchWithScript = (script) => {
    write({ launcher: `#!/bin/sh\n${script}\n` });
    chmodSync(path('launcher'), 0o755);
    return bench('hpcc hpl fft --size 50 --json out.json -- -nl 2 --launcher=./launcher');
  };

  test('a wrong result fails the run, and the other parts still run', () => {
    const { status, stdout, stderr } = benchWithScript('echo "validates: false"');
    assert.equal([status, summaryOf(stdout).Success, JSON.parse(read('out.json')).success], [1, 0, false]);
    assert.match(stderr, /error: hpl gave a wrong result[^]*error: fft gave a wrong result/);
  });

  test('a program that ends before its check stops the run', () => {
    const { status, stdout, stderr } = benchWithScript('true');
    assert.equal([status, summaryOf(stdout).Success], [1, 0]);
    assert.match(stderr, /error: hpl did not run to its end\n$/);
  });

  test('a signal ends the program too, and leaves no JSON file', () => {
    const { status, stdout } = benchWithScript('kill -TERM $PPID; exec sleep 100');
    assert.equal([status, stdout, existsSync(path('out.json'))], [143, '', false]);
  });
}

test.run();
