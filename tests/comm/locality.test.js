import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { inFreshFolder } from '../support/command.js';

const { chplw, write } = inFreshFolder(test);

const domains = {
  'an unused on': 'S; config const leaves = false; if leaves then on Locales[numLocales - 1] do writeln()',
  block: 'S dmapped new blockDist(S)',
  cyclic: 'S dmapped new cyclicDist(S.low)',
  'block-cyclic': 'S dmapped new blockCycDist(S.low, (8, 8))',
  stencil: 'S dmapped new stencilDist(S, fluff = (1, 1))',
};

const nests = [
  ['forall (i, j) in D do A[i, j] = B[i, j] + 2 * C[i, j];', /: vectorized/],
  ['forall (i, j) in D do for k in 1..n do C[i, j] += A[i, k] * B[k, j];', /matrix product/],
  ['for (i, j) in D do B[i, j] = A[i, j] + 1;', /: vectorized/],
  ['for j in 1..n do for i in 1..n do A[i, j] = B[i, j] * 3;', /interchanged/],
  ['forall (i, j) in D do B[j, i] += A[i, j];', /run in tiles/],
  ['forall (i, j) in D do C.localAccess[i, j] = A.localAccess[i, j] * 5;', /: vectorized/],
  ['forall (i, j) in D do local do A[i, j] -= B[i, j];', /: vectorized/],
  [
    'coforall loc in Locales do on loc do for box in D.localSubdomains() do forall (i, j) in box do A[i, j] *= 2;',
    /: vectorized/,
  ],
  ['proc halve(ref X: [] real, Y: [] real) { forall (i, j) in X.domain do X[i, j] = Y[i, j] / 2; }', /: vectorized/],
];

for (const [at, [name, domain]] of Object.entries(domains).entries()) {
  const flags = at % 2 === 0 ? [] : ['--fast'];
  test(`the passes on nests apply with ${name} ${flags}`, () => {
    const prelude = `use BlockDist, CyclicDist, BlockCycDist, StencilDist; config const n = 40; const S = {1..n, 1..n}, D = ${domain}; var A, B, C: [D] real;`;
    write({ 'main.chpl': [prelude, ...nests.map(([nest]) => nest), 'halve(A, B); writeln(A, C);'].join('\n') });
    const { status, stderr } = chplw('main.chpl', '--report-loops', ...flags);
    assert.is(status, 0, stderr);
    nests.forEach(([nest, wanted], line) => {
      const notes = stderr.split('\n').filter((note) => note.startsWith(`main.chpl:${line + 2}: note: `));
      assert.match(notes.join('\n'), wanted, `${nest}\n${notes.join('\n')}`);
      assert.not.match(notes.join('\n'), /not vectorized/);
    });
  });
}

test.run();
