import { run } from 'chapel-wasm';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compiled } from '../support/api.js';

const ARRAYS = 'use CTypes; var A = [1, 2], B = [3, 4]; proc exchange() { A <=> B; }';

async function output(source) {
  const { stdout, stderr } = await run(await compiled(`${ARRAYS}\n${source}`));
  return (stdout + stderr).trim();
}

test('arrays exchange their storage when every view has ended', async () => {
  const source = `A[0..0] = 5; { ref Part = B[1..]; Part = 6; }
    const before = c_ptrTo(B[0]); exchange(); writeln(A[..], " ", c_ptrTo(A[0]) == before);`;
  assert.is(await output(source), '3 6 true');
});

const holders = {
  'a reference': 'ref Part = A[0..0]; exchange(); writeln(Part);',
  'a formal': 'proc show(const ref Part) { A <=> B; writeln(Part); } show(A[0..0]);',
  'a coroutine': `iter twice() { ref Part = A[0..0]; yield Part[0]; yield Part[0]; }
    for (i, x) in zip(0..1, twice()) do if i == 0 then exchange(); else writeln(x);`,
  'another task': `var made, swapped: sync bool;
    cobegin {
      { ref Part = A[0..0]; made.writeEF(true); swapped.readFE(); writeln(Part); }
      { made.readFE(); exchange(); swapped.writeEF(true); }
    }`,
};

for (const [holder, source] of Object.entries(holders)) {
  test(`a view in ${holder} sees what a swap puts in its array`, async () => assert.is(await output(source), '3'));
}

test.run();
