import { renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { fileErrorCause } from '../runtime/host/node.js';
import { INTERRUPTED_STATUS } from '../runtime/protocol.js';
import { CompileError } from '../syntax/diagnostic.js';

export interface OutputFile {
  readonly path: string;
  readonly contents: Uint8Array | string;
  readonly executable?: boolean;
}

/** Replaces the files only once all of them are written in full. */
export function writeOutputFiles(files: readonly OutputFile[], sources: readonly string[]): void {
  const temporaryOf = (path: string) => `${path}.${process.pid}.tmp`;
  const written: string[] = [];
  const forEachFile = (action: (file: OutputFile) => void) => {
    for (const file of files) {
      try {
        action(file);
      } catch (error) {
        for (const temporary of written) rmSync(temporary, { force: true });
        throw new CompileError(`cannot write '${file.path}': ${fileErrorCause(error)}`);
      }
    }
  };
  forEachFile(({ path }) => checkReplaceable(path, sources));
  // While a listener is there, Ctrl-C waits for this code to end, so it leaves no temporary file.
  if (process.listenerCount('SIGINT') === 0) process.once('SIGINT', () => process.exit(INTERRUPTED_STATUS));
  forEachFile(({ path, contents, executable }) => {
    written.push(temporaryOf(path));
    writeFileSync(temporaryOf(path), contents, { mode: executable ? 0o777 : 0o666 });
  });
  forEachFile(({ path }) => renameSync(temporaryOf(path), path));
}

function checkReplaceable(path: string, sources: readonly string[]): void {
  if (path.endsWith('.chpl')) throw new Error('that is the name of a source file; choose another with -o');
  const existing = statSync(path, { bigint: true, throwIfNoEntry: false });
  if (!existing) return;
  if (!existing.isFile())
    throw new Error(`it is ${existing.isDirectory() ? 'a folder' : 'not a file'}; choose another name with -o`);
  for (const source of sources) {
    const { dev, ino } = statSync(source, { bigint: true });
    if (dev === existing.dev && ino === existing.ino)
      throw new Error('it is a source file; choose another name with -o');
  }
}
