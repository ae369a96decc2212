import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';

/** Leaves a file that is up to date alone, and never lets a reader see half of a new one. */
export function writeIfChanged(path, contents) {
  if (existsSync(path) && readFileSync(path).equals(Buffer.from(contents))) return;
  const temporary = `${path}.${process.pid}.tmp`;
  writeFileSync(temporary, contents);
  renameSync(temporary, path);
}
