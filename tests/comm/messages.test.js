import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { inFreshFolder } from '../support/command.js';

const { chplw, write } = inFreshFolder(test);

const prelude =
  'use Aggregation, BlockDist, CyclicDist; const D = blockDist.createDomain(0..99); var A, B, P: [D] int;';

test('--report-comm says what became of each access', () => {
  const cases = [
    ['forall i in D do A[i] = B[99 - i];', /read of 'B': .*fetched in bulk/],
    ['forall i in D do A[i] = B[P[i]];', /irregular read of 'B': .*gathered a strip/],
    ['forall i in D do A[P[i]] = i;', /write of 'A': .*buffered/],
    ['forall i in D do A[99 - i] += B[i];', /write of 'A': .*in bulk/],
    ['forall i in D { A[i] = 1; B[i] = A[P[i]]; }', /read of 'A': not fetched early, since the same iteration/],
    ['var T: [D] atomic int; forall i in D do T[P[i]].add(1);', /atomic update: buffered/],
    ['forall i in D { T[i].add(1); A[i] = T[0].read(); }', /atomic update: not buffered, since/],
    ['forall i in D do on A[99 - i] do A[99 - i] += 1;', /'on': buffered/],
    ['forall i in D do on A[99 - i] do writeln(i);', /'on': not buffered, since/],
    ['class C { var s = 1; } var c = new C(); forall i in D do A[i] = c.s;', /read of the field 's': made once/],
  ];
  write({ 'main.chpl': [prelude, ...cases.map(([loop]) => loop)].join('\n') });
  const { status, stderr } = chplw('main.chpl', '--report-comm');
  assert.is(status, 0);
  cases.forEach(([, wanted], at) => {
    const notes = stderr.split('\n').filter((line) => line.startsWith(`main.chpl:${at + 2}: note: `));
    assert.match(notes.join('\n'), wanted);
  });
});

for (const [statement, message] of [
  ['A.transposePrefetch();', "'transposePrefetch' needs an array of rank 2"],
  ['var C = cyclicDist.createArray(1..9, int); C.allToAllPrefetch();', 'needs a rectangular array over a blockDist'],
  ['var a = new Aggregator(int, 0);', 'must be at least 1'],
]) {
  test(`${statement} is an error at its line`, () => {
    write({ 'main.chpl': `${prelude}\n${statement}` });
    const { status, stderr } = chplw('run', 'main.chpl');
    assert.is(status, 1);
    assert.match(stderr, new RegExp(`^main.chpl:2: error: .*${message}`));
  });
}

test.run();
