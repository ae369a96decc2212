/** Text files as editors save them: the sources that the compiler reads, and a program's files of configs. */

/** A byte that is no part of valid UTF-8 is kept as this character plus its value. No valid text has one of those. */
const STRAY_BASE = 0xdc00;
export const STRAY = /[\udc80-\udcff]/u;

export const strayByte = (character: string): number => character.charCodeAt(0) - STRAY_BASE;

const SEQUENCE =
  /[^\x80-\xff]+|[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|\xf4[\x80-\x8f]|[\xf1-\xf3][\x80-\xbf])[\x80-\xbf]{2}|([^])/g;

/** Nothing if the bytes are not in that encoding. A byte-order mark is dropped. */
export function decodeStrictly(bytes: Uint8Array, encoding = 'utf-8'): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function withStrays(bytes: Uint8Array): string {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  return Array.from(bytes, (byte) => String.fromCharCode(byte))
    .join('')
    .replace(SEQUENCE, ({ length }, stray: string | undefined, at: number) =>
      stray ? String.fromCharCode(STRAY_BASE + bytes[at]) : decoder.decode(bytes.subarray(at, at + length)),
    )
    .replace(/^\ufeff/, '');
}

/** The text with a line feed at each line's end, or why the bytes are not text. */
export function decodeTextFile(bytes: Uint8Array): string | { readonly fault: string } {
  const [first, second, third, fourth] = bytes;
  const isLittle = first === 0xff && second === 0xfe;
  if ((isLittle && third === 0 && fourth === 0) || (first === 0 && second === 0 && third === 0xfe))
    return { fault: 'the file is in UTF-32: save it as UTF-8' };
  const isWide = isLittle || (first === 0xfe && second === 0xff);
  if (!isWide && bytes.length > 1 && (first === 0) !== (second === 0))
    return { fault: 'the file may be UTF-16 without a byte-order mark, or may not be text: save it as UTF-8' };
  const text = isWide
    ? decodeStrictly(bytes, isLittle ? 'utf-16le' : 'utf-16be')
    : (decodeStrictly(bytes) ?? withStrays(bytes));
  if (text === undefined) return { fault: 'the file starts as UTF-16, but is cut short or damaged' };
  return text.replace(text.includes('\n') ? /\r\n/g : /\r/g, '\n');
}
