// How a job starts and ends.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { command, compile, run, scratch, start, usableInstallations } from '../support/mpi.js';

const folder = fileURLToPath(new URL('.', import.meta.url));
const launcher = () => compile(folder, ['job.chpl']).path;
const job = (...words) => [process.execPath, launcher(), ...words];
const usable = usableInstallations();

/** The launcher may end a moment before the processes that it has killed. */
async function assertNothingLeft({ processes }) {
  for (let tries = 0; tries < 100 && processes().length > 0; tries++) await setTimeout(50);
  assert.is(processes().length, 0);
}

function assertRefused({ status, stdout, stderr }, message) {
  assert.is(stdout, '');
  assert.match(stderr, message);
  assert.is(stderr.match(/error: /g).length, 1, stderr);
  assert.is(status, 1);
}

for (const { name, mpirun } of usable) {
  const under = (count, ...words) => [mpirun, '-n', String(count), ...job(...words)];

  test(`${name}: output is in causal order, and another locale's counts can be read`, async () => {
    const lines = [...Array(80).keys(), 'ab'.repeat(50_000), 7, 0];
    const outcome = await run(job('-nl', '4', `--launcher=${mpirun}`, '--what=talk', '--memLeaks'));
    assert.equal(outcome, { status: 0, stdout: `${lines.join('\n')}\n`, stderr: '' });
  });

  test(`${name}: large boxes arrive whole, by direct copies and by messages`, async () => {
    for (const CHPLW_DIRECT_COPIES of [undefined, '0']) {
      const outcome = await run(under(2, '--what=boxes'), { env: { CHPLW_DIRECT_COPIES } });
      assert.equal(outcome, { status: 0, stdout: 'true\n', stderr: '' });
    }
  });

  test(`${name}: a halt amid messages ends every locale, and open files are written`, async () => {
    const started = start(under(3, '--what=halt'));
    const { status, stdout, stderr } = await started.ended;
    assert.match(stderr, /^job\.chpl:\d+: error: halt reached - enough\n$/);
    assert.equal([status, stdout], [1, 'before\n']);
    assert.is(readFileSync(join(scratch, 'left-open.txt'), 'utf8'), 'kept');
    writeFileSync(join(scratch, 'left-open.txt'), '');
    await assertNothingLeft(started);
  });

  test(`${name}: exit on another locale gives the status, while locale 0 waits for input`, async () => {
    assert.equal(await run(under(2, '--what=exit'), { input: null }), { status: 7, stdout: '', stderr: '' });
  });

  test(`${name}: a killed process ends the others`, async () => {
    const started = start(under(3, '--what=wait'));
    await started.hasPrinted('waiting');
    const isRank = (variable) => /^(PMI|OMPI_COMM_WORLD)_RANK=2$/.test(variable);
    process.kill(started.processes().find(({ variables }) => variables.some(isRank)).id, 'SIGKILL');
    assert.is.not((await started.ended).status, 0);
    await assertNothingLeft(started);
  });

  test(`${name}: an interrupt ends every locale, and waiting is no deadlock`, async () => {
    const started = start(job('-nl', '2', `--launcher=${mpirun}`, '--what=wait'));
    await started.hasPrinted('waiting');
    started.child.kill('SIGINT');
    const { status, stderr } = await started.ended;
    // MPICH's launcher gives 0 after an interrupt, whatever its processes give.
    if (name === 'MPICH') assert.match(stderr, /error: interrupted\n/);
    else assert.is.not(status, 0);
    assert.not.match(stderr, 'deadlock');
    await assertNothingLeft(started);
  });

  test(`${name}: a process that cannot join the others ends them`, async () => {
    const lacking = ['env', `CHPLW_KOFFI=${scratch}`, ...job()];
    const started = start([mpirun, '-n', '1', ...lacking, ':', '-n', '1', ...job()]);
    assertRefused(await started.ended, /run 'npm install koffi'/);
    await assertNothingLeft(started);
  });

  test(`${name}: the library leaves alone a C heap that cannot grow`, async () => {
    const preloaded = [process.execPath, '--require', join(folder, 'full-heap.cjs'), launcher()];
    assert.equal(await run([mpirun, '-n', '1', ...preloaded]), { status: 0, stdout: '0 of 1\n', stderr: '' });
  });

  test(`${name}: a -nl that disagrees with the launcher is reported once`, async () => {
    assertRefused(await run(under(2, '-nl', '3')), /started 2 processes.*leave out -nl, or give the launcher -n 3/);
  });
}

// These do not depend on the kind of MPI.
for (const { mpirun } of usable.slice(0, 1)) {
  test('--memLeaks counts the blocks of every locale', async () => {
    assertRefused(await run([mpirun, '-n', '2', ...job('--what=leak', '--memLeaks')]), /1 block of memory was never/);
  });

  test('locales may have different numbers of workers', async () => {
    const having = (workers) => [
      '-n',
      '1',
      'env',
      `CHPL_RT_NUM_THREADS_PER_LOCALE=${workers}`,
      ...job('--what=free', '--memLeaks'),
    ];
    const outcome = await run([mpirun, ...having(1), ':', ...having(3)]);
    assert.equal(outcome, { status: 0, stdout: '1 100\n3 100\n', stderr: '' });
  });

  test('--help is printed once', async () => {
    const { status, stdout } = await run([mpirun, '-n', '2', ...job('--help')]);
    assert.equal([status, stdout.match(/Usage:/g).length], [0, 1]);
  });

  test('chplw run takes a program that never leaves locale 0', async () => {
    writeFileSync(join(scratch, 'alone.chpl'), 'writeln(numLocales);');
    const file = `${compile(scratch, ['alone.chpl']).path}.wasm`;
    const outcome = await run([mpirun, '-n', '3', process.execPath, command, 'run', file]);
    assert.equal(outcome, { status: 0, stdout: '3\n', stderr: '' });
  });

  test('processes with different programs do not start', async () => {
    writeFileSync(join(scratch, 'alone.chpl'), 'writeln(numLocales);');
    const other = [process.execPath, compile(scratch, ['alone.chpl']).path];
    assertRefused(await run([mpirun, '-n', '1', ...job(), ':', '-n', '1', ...other]), /on locale 1 differs/);
  });

  test('what is missing is named, with what to do', async () => {
    const first = { PMI_RANK: '0', PMI_SIZE: '2' };
    assertRefused(
      await run(job(), { env: { ...first, CHPLW_MPI_LIBRARY: 'libnothing.so' } }),
      /cannot load an MPI library \(libnothing\.so.*install MPICH or Open MPI/,
    );
    assertRefused(await run(job('-nl', '2', '--launcher=no-mpirun')), /'no-mpirun': there is no such command; install/);
  });
}

if (usable.length > 1) {
  test("a library of another MPI than the launcher's is refused", async () => {
    const env = { CHPLW_MPI_LIBRARY: 'libmpich.so.12' };
    const { status, stdout, stderr } = await run([usable[1].mpirun, '-n', '2', ...job()], { env });
    assert.equal([status, stdout], [1, '']);
    assert.match(stderr, /started 2 processes, but libmpich\.so\.12 sees 1: set CHPLW_MPI_LIBRARY/);
  });
}

test.run();
