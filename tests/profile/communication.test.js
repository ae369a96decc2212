import { readFileSync } from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { adviceFor } from '../../dist/profile/analysis/advice.js';
import { compilation } from '../support/api.js';
import { countedIn, everyKind, lineOf, named, profiled } from '../support/profile.js';

for (const options of [{}, { fast: true }, { commOpts: false, cacheRemote: false }]) {
  test(`the totals are those of CommDiagnostics, with ${JSON.stringify(options)}`, async () => {
    const { stdout, profile } = await profiled(everyKind, { ...options, locales: 3 });
    assert.is(stdout, `${countedIn(profile)}\n`);
    const { totals, variables, pairs, accesses } = profile.communication;
    for (const rows of [variables, pairs, accesses])
      assert.is(
        rows.reduce((sum, { remoteOps }) => sum + remoteOps, 0),
        totals.remoteOps,
      );
  });
}

test('phases hold what was done between their tags, on every locale', async () => {
  const { phases } = (await profiled(everyKind, { locales: 2 })).profile;
  const [spread, single] = phases.map(({ communication }) => communication.variables);
  assert.equal(
    phases.map(({ name }) => name),
    ['spread', 'single'],
  );
  assert.equal(
    [named(spread, 'B').prefetched, named(spread, 'C').aggregated > 0, named(spread, 'total')?.atomics ?? 0],
    [4000, true, 0],
  );
  assert.is(named(single, 'total').atomics, 1);
  assert.equal(
    named(single, 'box').fields.map(({ field, aggregated }) => [field, aggregated]),
    [['size', 1]],
  );
});

test('tags without end share the last phase', async () => {
  const { phases } = (await profiled('use VisualDebug; for i in 1..500 do tagVdebug(i: string);')).profile;
  assert.equal([phases.length, phases.at(-1).name], [32, 'later phases']);
});

test('an access has its variable, field, loops, locales and indices, through formals and aliases', async () => {
  const source = `use BlockDist;
    record point { var x, y: int; }
    record mesh { var points = blockDist.createArray({1..8, 1..8}, point); }
    var m: mesh, Near: [10..19] int;
    proc total(const ref P) {
      var sum = 0;
      for i in 6..7 do sum += P[i, 3].y; // far
      return sum;
    }
    for 1..5 do
      total(m.points);
    on Locales[1] {
      ref alias = Near;
      for i in 12..14 do alias[i] = i; // near
    }`;
  const { profile } = await profiled(source, { locales: 2, commOpts: false, cacheRemote: false });
  const { accesses, variables } = profile.communication;
  const at = (text) => accesses.find(({ line, indices }) => line === lineOf(source, text) && indices);
  const describe = ({ variable, field, nest, pairs: [{ from, to }], indices }) => [
    variable,
    field,
    nest.map(({ line }) => line),
    from,
    to,
    indices,
  ];
  assert.equal(describe(at('// far')), ['m', 'points.y', [10, 7], 0, 1, { low: [6, 3], high: [7, 3] }]);
  assert.equal(describe(at('// near')), ['Near', '', [14], 1, 0, { low: [12], high: [14] }]);
  assert.equal([at('// far').gets, at('// near').puts], [10, 3]);
  assert.equal(
    named(variables, 'm').heat.cells.flatMap((count, cell) => (count ? [[cell, count]] : [])),
    [
      [0, 5],
      [1, 5],
    ],
  );
});

test('local accesses are counted, and variables that are not followed are joined', async () => {
  const source = `use BlockDist;
    var A, B = blockDist.createArray({1..1000}, real);
    forall a in A do a = 1;
    writeln(B[1000]);`;
  const { variables } = (await profiled(source, { locales: 2, fast: true, followed: ['A'] })).profile.communication;
  assert.equal(variables.map(({ variable }) => variable).sort(), ['(no variable)', '(not followed)', 'A']);
  assert.ok(named(variables, 'A').local >= 1000 && named(variables, 'A').local < 1500);
});

test('the copies and the bit reversal of a block and cyclic FFT come first', async () => {
  const source = readFileSync(new URL('fft.chpl', import.meta.url), 'utf8');
  const { stdout, profile } = await profiled(source, { locales: 4, fast: true, commOpts: false });
  const { loops, coverage, accesses } = profile.communication;
  assert.is(stdout, 'true\n');
  assert.equal(
    loops
      .slice(0, 3)
      .map(({ line }) => line)
      .sort(),
    ['// reversal', '// copy out', '// copy back'].map((text) => lineOf(source, text)),
  );
  assert.ok(coverage >= 0.99);
  assert.match(accesses[0].advice[0].remedy, '--no-comm-opts');
});

test("an access that was left has the optimizer's reason, and a remedy", async () => {
  const source = `use BlockDist;
    var A, B = blockDist.createArray({1..5000}, int), next: atomic int;
    forall i in A.domain do A[i] = B[5001 - i] + next.read();`;
  const { accesses } = (await profiled(source, { locales: 2 })).profile.communication;
  const { advice } = named(
    accesses.filter(({ line }) => line === 3),
    'B',
  );
  assert.ok(advice.length === 1 && /'B'.*the loop synchronizes/.test(advice[0].reason) && advice[0].remedy);
  assert.match(named(accesses, 'next').advice[0].reason, 'an atomic that is read');
});

test('every obstacle that the passes on communication can name has a remedy', () => {
  const reasons = ['prefetch', 'gather', 'defer-atomics', 'batch-obstacles'].flatMap((pass) => {
    const text = readFileSync(new URL(`../../src/passes/comm/${pass}.ts`, import.meta.url), 'utf8');
    const found = [...text.replaceAll(/new Error.*/g, '').matchAll(/'((?:the|its?|finding) [^'\n]+)'[;):,\n]/g)].map(
      ([, reason]) => reason,
    );
    return pass.startsWith('batch') ? found.map((reason) => `not buffered, since ${reason}`) : found;
  });
  assert.ok(reasons.length > 12);
  assert.equal(
    reasons.filter((reason) => !adviceFor(reason).remedy),
    [],
  );
});

test('a build without profiling has none of it', async () => {
  const [plain, marked] = await Promise.all(
    [false, true].map((profile) => compilation(everyKind, { profile, wat: true })),
  );
  const signs = (wat) =>
    [/hostProfile/, /i64\.store offset=48\s+\(global\.get \$workerState/].map((sign) => sign.test(wat));
  assert.equal(
    [signs(plain.wat), signs(marked.wat)],
    [
      [false, false],
      [true, true],
    ],
  );
});

test.run();
