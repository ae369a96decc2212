/** Finds a custom section in the bytes of a module, which this engine need not be able to compile. */

const HEADER_BYTES = 8;
const CUSTOM = 0;

/** Gives 'cut short' if the sections do not end where the bytes do. */
export function findCustomSection(bytes: Uint8Array, name: string): Uint8Array | 'cut short' | undefined {
  let at = HEADER_BYTES;
  const readNumber = () => {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = bytes[at++] ?? 0;
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  };
  let found: Uint8Array | undefined;
  while (at < bytes.length) {
    const kind = bytes[at++];
    const end = readNumber() + at;
    if (kind === CUSTOM && end <= bytes.length) {
      const contents = readNumber() + at;
      if (new TextDecoder().decode(bytes.subarray(at, contents)) === name) found ??= bytes.subarray(contents, end);
    }
    at = end;
  }
  return at === bytes.length ? found : 'cut short';
}
