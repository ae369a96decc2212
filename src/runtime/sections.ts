/** Finds sections in the bytes of a module, which this engine need not be able to compile. */
import { Reader } from './instructions.js';

const HEADER_BYTES = 8;

export const sectionKinds = { custom: 0, type: 1, function: 3, code: 10 };

export interface Section {
  readonly kind: number;
  /** Where its length is, and its contents after that. */
  readonly head: number;
  readonly start: number;
  readonly end: number;
}

export function sectionsOf(bytes: Uint8Array): Section[] {
  const sections = [];
  for (const reader = new Reader(bytes, HEADER_BYTES); reader.at < bytes.length;) {
    const kind = reader.byte();
    const head = reader.at;
    const end = reader.end();
    sections.push({ kind, head, start: reader.at, end });
    reader.at = end;
  }
  return sections;
}

/** Gives 'cut short' if the sections do not end where the bytes do. */
export function findCustomSection(bytes: Uint8Array, name: string): Uint8Array | 'cut short' | undefined {
  const sections = sectionsOf(bytes);
  if ((sections.at(-1)?.end ?? HEADER_BYTES) !== bytes.length) return 'cut short';
  for (const { start, end } of sections.filter(({ kind }) => kind === sectionKinds.custom)) {
    const reader = new Reader(bytes, start);
    const contents = reader.end();
    if (new TextDecoder().decode(bytes.subarray(reader.at, contents)) === name) return bytes.subarray(contents, end);
  }
  return undefined;
}
