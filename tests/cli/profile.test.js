import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { command, run, scratch, start, usableInstallations } from '../support/mpi.js';
import { countedIn, everyKind } from '../support/profile.js';

const profile = (...words) => [process.execPath, command, 'profile', ...words];
const read = (...path) => readFileSync(join(scratch, ...path), 'utf8');
const profileIn = (folder) => JSON.parse(read(folder, 'profile.json'));

writeFileSync(join(scratch, 'kinds.chpl'), everyKind);
writeFileSync(
  join(scratch, 'ends.chpl'),
  `use FileSystem, IO;
  config const halts = true;
  var far = 1;
  on Locales[numLocales - 1] {
    far += 1;
    if halts { here.chdir("/"); halt("stop"); }
    writeln("waiting");
    stdout.flush();
    while true do far += 1;
  }`,
);

function assertHasProfileSoFar(folder, status) {
  const written = profileIn(folder);
  assert.is(written.status, status);
  assert.ok(written.communication.variables.find(({ variable }) => variable === 'far').gets > 0);
}

test('it prints a summary, and writes a page, a profile and four spreadsheets', async () => {
  const { status, stdout } = await run(profile('--fast', 'kinds.chpl', '--', '-nl', '2'));
  assert.is(status, 0);
  assert.match(
    stdout,
    /^\d+ \d+ \d+ \d+\n\nProfile of kinds: .* on 2 locales[^]*Messages by variable[^]*kinds-profile.report.html\n$/,
  );
  assert.is(
    readdirSync(join(scratch, 'kinds-profile')).sort().join(' '),
    'blame.csv loops.csv pairs.csv profile.json report.html variables.csv',
  );
  assert.is(profileIn('kinds-profile').version, 1);
  for (const [name, start] of [
    ['variables', 'variable,remote_ops'],
    ['blame', 'variable,blame_percent'],
    ['loops', 'loop,remote_ops'],
    ['pairs', 'from,to,remote_ops'],
  ]) {
    const [header, ...rows] = read('kinds-profile', `${name}.csv`).trimEnd().split('\n');
    const costs = rows.map((row) => Number(row.split(',')[start.split(',').length - 1]));
    assert.ok(header.startsWith(`${start},`) && costs.length > 0);
    assert.equal(
      costs,
      costs.toSorted((a, b) => b - a),
    );
  }
});

test('a halt leaves the profile so far, where it was asked for', async () => {
  const { status, stderr } = await run(profile('--out', 'deep/halted', 'ends.chpl', '--', '-nl', '2'));
  assert.equal([status, stderr], [1, 'ends.chpl:6: error: halt reached - stop\n']);
  assertHasProfileSoFar('deep/halted', 1);
});

test('so does an interrupt, and pulse sampling records a part of the time', async () => {
  const started = start(profile('--out=stopped', 'ends.chpl', '--', '-nl', '2', '--halts=false'));
  await started.hasPrinted('waiting');
  started.child.kill('SIGINT');
  assert.is((await started.ended).status, 130);
  assertHasProfileSoFar('stopped', 130);

  writeFileSync(
    join(scratch, 'steady.chpl'),
    'use Time; var far: atomic int; on Locales[1] do for 1..200 { far.add(1); sleep(0.001); }',
  );
  await run(profile('--pulse=5,45', 'steady.chpl', '--', '-nl', '2'));
  const { recordedShare, communication } = profileIn('steady-profile');
  assert.ok(recordedShare < 1 && communication.totals.atomics < 200);
});

test('what cannot be done is refused before the run', async () => {
  mkdirSync(join(scratch, 'taken/report.html'), { recursive: true });
  for (const [words, message] of [
    [['--out', 'kinds.chpl'], /cannot write the profile to 'kinds.chpl': it is not a folder/],
    [['--out', 'kinds.chpl/inside'], /cannot write the profile to 'kinds.chpl.inside'/],
    [['--out', 'taken'], /its 'report.html' is not a file/],
    [['--out', 'unmade', '--follow', 'A,missing'], /no variable named 'missing'/],
    [['--pulse', '10'], /two numbers of milliseconds/],
    [['--watch'], /takes no --watch/],
    [['kinds.wasm'], /needs the program's .chpl files/],
  ]) {
    const { status, stdout, stderr } = await run(profile(...words, 'kinds.chpl'));
    assert.equal([status, stdout], [1, '']);
    assert.match(stderr, message);
  }
  assert.not.ok(existsSync(join(scratch, 'unmade')));
});

for (const { name, mpirun } of usableInstallations()) {
  const underMpi = (out, file, ...words) =>
    profile('--out', out, file, '--', '-nl', '2', `--launcher=${mpirun}`, ...words);

  test(`${name}: one profile covers every process, and agrees with CommDiagnostics`, async () => {
    const { status, stdout } = await run(underMpi(mpirun, 'kinds.chpl'));
    const written = profileIn(mpirun);
    assert.equal([status, stdout.split('\n')[0], stdout.match(/Profile of/g).length], [0, countedIn(written), 1]);
    assert.is(written.phases[0].communication.variables.find(({ variable }) => variable === 'B').prefetched, 4000);
  });

  test(`${name}: a halt and an interrupt leave the profile so far`, async () => {
    assert.is((await run(underMpi(`${mpirun}-halted`, 'ends.chpl'))).status, 1);
    assertHasProfileSoFar(`${mpirun}-halted`, 1);
    const started = start(underMpi(`${mpirun}-stopped`, 'ends.chpl', '--halts=false'), {
      env: { OMPI_MCA_odls_base_sigkill_timeout: undefined },
    });
    await started.hasPrinted('waiting');
    started.child.kill('SIGINT');
    await started.ended;
    assertHasProfileSoFar(`${mpirun}-stopped`, 130);
  });
}

test.run();
