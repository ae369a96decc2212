// Names the build by all that decides what a program compiles to. The cache of `chplw run` is keyed on that name.
import { createHash } from 'node:crypto';
import { readFileSync, rmSync } from 'node:fs';
import { writeIfChanged } from './write.js';

const path = 'dist/bundle/identity';

/** A build that is under way, or has failed, has no name, and so uses no cache. */
export function removeIdentity() {
  rmSync(path, { force: true });
}

export function buildIdentity() {
  const hash = createHash('sha256');
  const parts = ['bundle/command.cjs', 'bundle/compiler.cjs', 'bundle/binaryen.cjs', 'lib/index.json'];
  for (const part of [...parts, 'lib/build-record.json']) hash.update(readFileSync(`dist/${part}`));
  writeIfChanged(path, hash.digest('hex'));
}
