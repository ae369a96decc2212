/**
 * Rewrites a module that was compiled with --fma for an engine without relaxed SIMD, which allows two roundings anyway.
 *
 *   f64x2.relaxed_madd   =>   local.set $sum; f64x2.mul; local.get $sum; f64x2.add
 */
import type { CallTable, Manifest } from '../abi/manifest.js';
import { encodeNumber, Reader, SIMD_PREFIX } from './instructions.js';
import { sectionKinds, sectionsOf, type Section } from './sections.js';

const [LOCAL_GET, LOCAL_SET, V128] = [0x20, 0x21, 0x7b];
const f32x4 = { neg: 0xe1, add: 0xe4, mul: 0xe6 };
const f64x2 = { neg: 0xed, add: 0xf0, mul: 0xf2 };

/** For relaxed_madd and relaxed_nmadd of each type: the instructions that give the product, and the one that adds. */
const expansions = new Map<number | undefined, { product: number[]; add: number }>([
  [0x105, { product: [f32x4.mul], add: f32x4.add }],
  [0x106, { product: [f32x4.mul, f32x4.neg], add: f32x4.add }],
  [0x107, { product: [f64x2.mul], add: f64x2.add }],
  [0x108, { product: [f64x2.mul, f64x2.neg], add: f64x2.add }],
]);

/** Replaces the bytes from `start` up to `end`. A list of them is in the module's order. */
interface Edit {
  readonly start: number;
  readonly end: number;
  readonly bytes: readonly number[];
}

const growthOf = (edits: readonly Edit[]) =>
  edits.reduce((sum, { start, end, bytes }) => sum + bytes.length - (end - start), 0);

/** A damaged module stays damaged, for the engine to refuse. */
export function unfuse(
  bytes: Uint8Array<ArrayBuffer>,
  manifest: Manifest,
): { bytes: Uint8Array<ArrayBuffer>; manifest: Manifest } {
  const sections = sectionsOf(bytes);
  const [types, functions, code] = [sectionKinds.type, sectionKinds.function, sectionKinds.code].map((wanted) =>
    sections.find(({ kind }) => kind === wanted),
  );
  if (!types || !functions || !code) return { bytes, manifest };

  const parameterCounts = readEntries(bytes, types, (reader) => {
    reader.byte();
    const count = reader.number();
    reader.at += count;
    reader.at = reader.end();
    return count;
  });
  const parameters = readEntries(bytes, functions, (reader) => parameterCounts[reader.number()] ?? 0);
  const inBodies = readEntries(bytes, code, (reader, index) => editFunction(reader, parameters[index] ?? 0, code.end));
  const edits = withLength(code, inBodies.flat());
  return {
    bytes: applyEdits(bytes, edits),
    manifest: { ...manifest, calls: manifest.calls && moveCalls(manifest.calls, edits) },
  };
}

function readEntries<Entry>(
  bytes: Uint8Array,
  { start, end }: Section,
  read: (reader: Reader, index: number) => Entry,
): Entry[] {
  const reader = new Reader(bytes, start);
  const entries: Entry[] = [];
  for (const count = reader.number(); entries.length < count && reader.at < end;)
    entries.push(read(reader, entries.length));
  return entries;
}

/** Adds the edit of the length that stands before the edited bytes. */
function withLength({ head, start, end }: Omit<Section, 'kind'>, edits: readonly Edit[]): Edit[] {
  return [{ start: head, end: start, bytes: encodeNumber(end - start + growthOf(edits)) }, ...edits];
}

function editFunction(reader: Reader, parameters: number, limit: number): Edit[] {
  const head = reader.at;
  const end = Math.min(reader.end(), limit);
  const start = reader.at;
  const groups = reader.number();
  const firstGroup = reader.at;
  let locals = parameters;
  for (let group = 0; group < groups && reader.at < end; group++) {
    locals += reader.number();
    reader.byte();
  }
  const declaring: Edit[] = [
    { start, end: firstGroup, bytes: encodeNumber(groups + 1) },
    { start: reader.at, end: reader.at, bytes: [1, V128] },
  ];

  const sum = encodeNumber(locals);
  const simd = (code: number) => [SIMD_PREFIX, ...encodeNumber(code)];
  const edits: Edit[] = [];
  while (reader.at < end) {
    const { at } = reader;
    const [first, code] = reader.instruction();
    const expansion = first === SIMD_PREFIX && expansions.get(code);
    if (!expansion || reader.at > end) continue;
    const bytes = [LOCAL_SET, ...sum, ...expansion.product.flatMap(simd), LOCAL_GET, ...sum, ...simd(expansion.add)];
    edits.push({ start: at, end: reader.at, bytes });
  }
  reader.at = end;
  return edits.length > 0 ? withLength({ head, start, end }, [...declaring, ...edits]) : [];
}

function applyEdits(bytes: Uint8Array, edits: readonly Edit[]): Uint8Array<ArrayBuffer> {
  const edited = new Uint8Array(bytes.length + growthOf(edits));
  let [read, written] = [0, 0];
  for (const edit of [...edits, { start: bytes.length, end: bytes.length, bytes: [] }]) {
    for (const part of [bytes.subarray(read, edit.start), edit.bytes]) {
      edited.set(part, written);
      written += part.length;
    }
    read = edit.end;
  }
  return edited;
}

/** A halt knows each call by its offset in the module. */
function moveCalls(calls: CallTable, edits: readonly Edit[]): CallTable {
  let [offset, passed] = [0, 0];
  const steps = calls.steps.map((step) => {
    const first = passed;
    offset += step;
    while (passed < edits.length && edits[passed].end <= offset) passed++;
    return step + growthOf(edits.slice(first, passed));
  });
  return { ...calls, steps };
}
