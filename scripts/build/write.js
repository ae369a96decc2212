import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';

/** Leaves a file that is up to date alone, and never lets a reader see half of a new one. */
export function writeIfChanged(path, text) {
  if (existsSync(path) && readFileSync(path, 'utf8') === text) return;
  const temporary = `${path}.${process.pid}.tmp`;
  writeFileSync(temporary, text);
  renameSync(temporary, path);
}
