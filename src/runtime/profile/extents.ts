/**
 * Where the other locales keep the elements of distributed arrays, as far as this locale has learnt it. It learns that
 * before its first access, so an address is traced to its array with no message.
 */
import type { Indices } from '../../abi/profile.js';
import { lock, unlock } from '../lock.js';

const MOST_EXTENTS = 1 << 14;

/** Which array the elements are of, and their indices in its first two dimensions. */
export const geometryFields = [
  'marker',
  'context',
  'rank',
  'volume',
  'elementBytes',
  'firstRow',
  'rowStep',
  'rows',
  'firstColumn',
  'columnStep',
  'columns',
] as const;
export type Geometry = Record<(typeof geometryFields)[number], number>;

/** The key tells the arrays of one locale apart. */
const fields = ['key', 'locale', 'start', ...geometryFields] as const;
export type Extent = Record<(typeof fields)[number], number>;

const [KEY, LOCALE, START] = fields.keys();
const [VOLUME, ELEMENT_BYTES] = [fields.indexOf('volume'), fields.indexOf('elementBytes')];
const [LOCK, COUNT] = [0, 1];
const HEADER_BYTES = 8;

export const createExtentBuffer = (): SharedArrayBuffer =>
  new SharedArrayBuffer(HEADER_BYTES + MOST_EXTENTS * fields.length * 8);

export function readRecord<Name extends string>(names: readonly Name[], numbers: Float64Array, at: number) {
  return Object.fromEntries(names.map((name, offset) => [name, numbers[at + offset]])) as Record<Name, number>;
}

/** The indices of the element that lies so many bytes after the first. */
export function indicesAt(geometry: Geometry, bytes: number): Indices {
  const offset = Math.floor(bytes / geometry.elementBytes);
  const { rank, volume, rows, columns } = geometry;
  const row = Math.floor(geometry.firstRow + Math.floor(offset / (volume / rows)) * geometry.rowStep);
  const column = Math.floor(offset / (volume / rows / columns)) % columns;
  return rank === 1 ? [row] : [row, Math.floor(geometry.firstColumn + column * geometry.columnStep)];
}

/** A stretch of a locale's addresses: an extent, or the gap between two. */
export interface Span {
  readonly start: number;
  readonly end: number;
  readonly extent?: Extent;
}

export class Extents {
  private readonly header: Int32Array;
  private readonly numbers: Float64Array;

  constructor(buffer: SharedArrayBuffer) {
    this.header = new Int32Array(buffer, 0, 2);
    this.numbers = new Float64Array(buffer, HEADER_BYTES);
  }

  /** One that finds no room is left out, and its accesses go by the names in their source. */
  add(extent: Extent): void {
    const { header } = this;
    lock(header, LOCK);
    if (header[COUNT] < MOST_EXTENTS) {
      const values = fields.map((name) => extent[name]);
      this.numbers.set(values, header[COUNT]++ * fields.length);
    }
    unlock(header, LOCK);
  }

  forget(key: number): void {
    const { header, numbers } = this;
    lock(header, LOCK);
    for (let at = (header[COUNT] - 1) * fields.length; at >= 0; at -= fields.length) {
      if (numbers[at + KEY] !== key) continue;
      const last = --header[COUNT] * fields.length;
      numbers.copyWithin(at, last, last + fields.length);
    }
    unlock(header, LOCK);
  }

  spanAround(locale: number, address: number): Span {
    const { header, numbers } = this;
    let [start, end] = [-Infinity, Infinity];
    let extent: Extent | undefined;
    lock(header, LOCK);
    for (let at = 0; at < header[COUNT] * fields.length && !extent; at += fields.length) {
      if (numbers[at + LOCALE] !== locale) continue;
      const low = numbers[at + START];
      const high = low + numbers[at + VOLUME] * numbers[at + ELEMENT_BYTES];
      if (high <= address) start = Math.max(start, high);
      else if (low > address) end = Math.min(end, low);
      else [start, end, extent] = [low, high, readRecord(fields, numbers, at)];
    }
    unlock(header, LOCK);
    return { start, end, extent };
  }
}
