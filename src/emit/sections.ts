/** Custom sections that can be written only once the code has its place. */

function withLength(bytes: Uint8Array): Uint8Array {
  const digits: number[] = [];
  for (let rest = bytes.length; rest > 0 || digits.length === 0; rest >>>= 7)
    digits.push((rest & 127) | (rest > 127 ? 128 : 0));
  return joined([Uint8Array.from(digits), bytes]);
}

export function joined(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

/** With `isCounted`, the text has its length before it. */
export function customSection(name: string, text: string, isCounted = false): Uint8Array {
  const [title, contents] = [name, text].map((one) => new TextEncoder().encode(one));
  return joined([
    Uint8Array.of(0),
    withLength(joined([withLength(title), isCounted ? withLength(contents) : contents])),
  ]);
}
