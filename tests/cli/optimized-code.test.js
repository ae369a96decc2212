import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { inFreshFolder } from '../support/command.js';

const { chplw, write } = inFreshFolder(test);

function compiled(source, flag) {
  write({ 'main.chpl': `config const n = 100, s = 3.0;\n${source}` });
  const { status, stdout, stderr } = chplw('main.chpl', '--fast', flag);
  assert.equal([status, stderr], [0, '']);
  return stdout;
}

const triad = 'var A, B, C: [1..n] real; A += B + s * C; writeln(A[n]);';
const stencil = `var A, B: [0..n, 0..n] real;
  forall (i, j) in {1..<n, 1..<n} do A[i, j] = s * (B[i - 1, j] + B[i + 1, j] + B[i, j - 1] + B[i, j + 1]);
  writeln(A[1, 1]);`;

const distributed = `use BlockDist;
  var A, B: [blockDist.createDomain(0..n)] real;
  forall i in A.domain[1..<n] do A[i] = s * (B[i - 1] + B[i + 1]);
  writeln(A[1]);`;

for (const [name, source] of Object.entries({ triad, stencil, 'distributed stencil': distributed })) {
  test(`a ${name} computes on vectors`, () => {
    const text = compiled(source, '--emit=wat');
    for (const operation of ['v128.load', 'f64x2.mul', 'f64x2.add', 'v128.store'])
      assert.ok(text.includes(operation), `there is no ${operation}`);
  });
}

/** The names of the functions that `update` can reach. It calls itself, so that it is not inlined away. */
function reachedBy(statement) {
  const text = compiled(
    `proc update(ref A: [] real, B: [] real, C: [] real, times: int): void {
       ${statement}
       if times > 1 then update(A, B, C, times - 1);
     }
     var A, B, C: [1..n] real; update(A, B, C, n); writeln(A[n]);`,
    '--dump-ir',
  );
  const bodies = new Map([...text.matchAll(/^func (@[^\s(]+)[^]*?^\}/gm)].map(([body, name]) => [name, body]));
  const reached = new Set([...bodies.keys()].filter((name) => /^@update\b/.test(name)));
  assert.ok(reached.size > 0, 'there is no function for update');
  for (const name of reached) {
    for (const callee of bodies.get(name).match(/@[^\s(,]+/g)) if (bodies.has(callee)) reached.add(callee);
  }
  return [...reached];
}

test('a promoted update allocates nothing, unlike a declared array', () => {
  const allocates = (statement) => reachedBy(statement).some((name) => name.includes('chpl_allocate'));
  assert.is(allocates('A += B + s * C;'), false);
  assert.is(allocates('const T = B + s * C; A += T;'), true);
});

test.run();
