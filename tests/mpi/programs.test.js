// The programs of tests/chapel/locales print the same under each MPI as in one process. One sends only messages.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { findCases } from '../../dist/cli/test/cases.js';
import { compile, run, usableInstallations } from '../support/mpi.js';

const cases = findCases([fileURLToPath(new URL('../chapel/locales', import.meta.url))]);

for (const { name: mpi, mpirun } of usableInstallations()) {
  for (const { name, folder, compilerWords, programWords, input, good, isFuture } of cases) {
    if (isFuture) continue;
    test(`${basename(name)} under ${mpi}`, async () => {
      const { path, warnings } = compile(folder, compilerWords);
      const locales = programWords[0] === '-nl' ? programWords[1] : '1';
      // A launcher forwards the two streams separately, so they are joined before it sees them.
      const joined = ['sh', '-c', 'exec "$@" 2>&1', 'sh', process.execPath, path, '--memLeaks', ...programWords];
      const { status, stdout, stderr } = await run([mpirun, '-n', locales, ...joined], {
        cwd: folder,
        env: { CHPLW_DIRECT_COPIES: mpi === 'MPICH' ? undefined : '0' },
        input: input && readFileSync(input),
      });
      const expected = readFileSync(good, 'utf8');
      assert.fixture(warnings + stdout + stderr, expected);
      assert.is(status, /^\S*: error: /m.test(expected) ? 1 : 0);
    });
  }
}

test.run();
