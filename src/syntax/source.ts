import { decodeTextFile } from '../abi/text.js';
import { CompileError } from './diagnostic.js';
import { MOST_SOURCE_BYTES } from './limits.js';

/** The text of a source file. Bytes that are not UTF-8 stay in it, since they do no harm in a comment. */
export function decodeSource(bytes: Uint8Array, file: string): string {
  if (bytes.length > MOST_SOURCE_BYTES)
    throw new CompileError(`a file can have at most ${MOST_SOURCE_BYTES >> 20} MiB: split it into modules`, {
      file,
      line: 1,
    });
  const text = decodeTextFile(bytes);
  if (typeof text !== 'string') throw new CompileError(text.fault, { file, line: 1 });
  return text;
}
