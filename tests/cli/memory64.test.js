// --memory64 needs Node 24. The tests' plan runs this file on each version.
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { inFreshFolder } from '../support/command.js';

const folder = inFreshFolder(test);

// The ballast is never touched, so it costs nothing, and all that follows it lies above 4 GiB.
const HIGH = `use IO;
var ballast: [1..5 << 30] uint(8);
ballast[5 << 30] = 7;
on Locales[numLocales - 1] {
  var more: [1..5 << 30] uint(8), A: [1..100_000] real, gates: [1..10_000] sync int;
  forall i in A.domain do A[i] = i;
  coforall i in 1..2000 do gates[i + 1].writeEF(if i == 1 then 1 else gates[i].readFE() + 1);
  const file = openTempFile();
  file.writer().write("x" * 100_000);
  on Locales[0] do writeln(ballast[5 << 30], " ", + reduce A, " ", gates[2001].readFE(), " ", file.size);
}`;

if (parseInt(process.versions.node) < 24) {
  test('an older Node says what it lacks, and which has it', () => {
    folder.write({ 'one.chpl': 'writeln(1);' });
    const { status, stderr } = folder.chplw('run', '--memory64', 'one.chpl');
    assert.is(status, 1);
    assert.match(stderr, /^error: .*--memory64.*Node 24/);
    assert.match(stderr, `Node ${process.versions.node} lacks WebAssembly's 64-bit memory`);
  });
} else {
  for (const flags of [[], ['--fast']]) {
    test(`arrays, tasks and files work above 4 GiB ${flags}`, () => {
      folder.write({ 'high.chpl': HIGH });
      const { stdout, stderr } = folder.chplw(
        'run',
        '--memory64',
        ...flags,
        'high.chpl',
        '--',
        '-nl',
        '2',
        '--memLeaks',
      );
      assert.is(stdout + stderr, '7 5.00005e+09 2000 100000\n');
    });
  }
}

test.run();
