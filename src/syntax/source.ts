import { CompileError } from './diagnostic.js';

const lineFeed = 10;

/** The text of a source file, without a byte-order mark and with CRLF as a line feed. */
export function decodeSource(bytes: Uint8Array, file: string): string {
  const text = decodeUtf8(bytes);
  if (text === undefined) throw new CompileError('the file is not valid UTF-8', { file, line: firstBadLine(bytes) });
  return text.replaceAll('\r\n', '\n');
}

/** Nothing if the bytes are not UTF-8. */
export function decodeUtf8(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function firstBadLine(bytes: Uint8Array): number {
  for (let line = 1, start = 0; ; line++) {
    const end = bytes.indexOf(lineFeed, start);
    if (end < 0 || decodeUtf8(bytes.subarray(start, end)) === undefined) return line;
    start = end + 1;
  }
}
