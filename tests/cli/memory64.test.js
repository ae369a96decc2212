// --memory64 needs Node 24. On an older one, CHPLW_NEWER_NODE names the program that runs those tests.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { inFreshFolder } from '../support/command.js';

const folder = inFreshFolder(test);
const isNewEnough = parseInt(process.versions.node) >= 24;
const newerNode = isNewEnough ? process.execPath : process.env.CHPLW_NEWER_NODE;
const command = fileURLToPath(new URL('../../bin/chplw.js', import.meta.url));
const chplw = (...words) => spawnSync(newerNode, [command, ...words], { cwd: folder.path(), encoding: 'utf8' });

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

if (!isNewEnough) {
  test('an older Node says which it needs', () => {
    folder.write({ 'one.chpl': 'writeln(1);' });
    const { status, stderr } = folder.chplw('run', '--memory64', 'one.chpl');
    assert.is(status, 1);
    assert.match(stderr, /^error: .*--memory64.*Node 24/);
  });
}

if (newerNode) {
  for (const flags of [[], ['--fast']]) {
    test(`arrays, tasks and files work above 4 GiB ${flags}`, () => {
      folder.write({ 'high.chpl': HIGH });
      const { stdout, stderr } = chplw('run', '--memory64', ...flags, 'high.chpl', '--', '-nl', '2', '--memLeaks');
      assert.is(stdout + stderr, '7 5.00005e+09 2000 100000\n');
    });
  }
} else console.log('skipped: the tests of --memory64, which need Node 24 or CHPLW_NEWER_NODE');

test.run();
