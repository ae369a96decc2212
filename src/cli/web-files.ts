/** The static sites that the command writes: a program's page, and the playground. */
import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileErrorCause } from '../runtime/host/node.js';
import { CompileError } from '../syntax/diagnostic.js';
import type { Compiled } from './compile.js';
import { writeOutputFiles, type OutputFile } from './output-files.js';

/** Below the folder of the bundles' parent, as the build writes them. */
export const playgroundFolder = (bundleFolder: string): string => join(bundleFolder, '..', 'browser');
const pageFolder = (bundleFolder: string) => join(bundleFolder, '..', 'page');

export const realmPage = (bundleFolder: string): string => readFileSync(join(bundleFolder, 'realm.html'), 'utf8');

const filesOf = (folder: string): OutputFile[] =>
  readdirSync(folder).map((path) => ({ path, contents: readFileSync(join(folder, path)) }));

function writeSite(folder: string, files: readonly OutputFile[], sources: readonly string[]): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new CompileError(`cannot make the folder '${folder}': ${fileErrorCause(error)}`);
  }
  writeOutputFiles(
    files.map((file) => ({ ...file, path: join(folder, file.path) })),
    sources,
  );
}

export function writePlayground(bundleFolder: string, folder: string): void {
  writeSite(folder, filesOf(playgroundFolder(bundleFolder)), []);
}

export function writePage(
  bundleFolder: string,
  folder: string,
  name: string,
  { bytes, declarations, sources }: Compiled,
): void {
  const escaped = name.replace(/[<>&"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
  const files = filesOf(pageFolder(bundleFolder)).map((file) =>
    file.path === 'index.html'
      ? { ...file, contents: String(file.contents).replaceAll('{{name}}', () => escaped) }
      : file,
  );
  files.push({ path: `${name}.wasm`, contents: bytes });
  if (declarations !== undefined) files.push({ path: `${name}.d.ts`, contents: declarations });
  writeSite(folder, files, sources);
}
