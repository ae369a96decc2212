/** Finds the row of the table for what a worker is about to do with another locale, and notes the elements. */
import { workerWords } from '../../abi/layout.js';
import { INDEX_COUNT_BITS } from '../../abi/profile.js';
import { wordAt } from '../memory.js';
import type { Counts } from '../transport/counts.js';
import type { Extents } from './extents.js';
import { HIGH, LOW, SECOND_HIGH, SECOND_LOW, type TallyTable } from './tally-table.js';

/** A row, and for how long it is the right one. */
export interface Entry {
  readonly marker: number;
  readonly context: number;
  readonly locale: number;
  readonly stamp: number;
  readonly start: number;
  readonly end: number;
  readonly row: number;
  /** 0 if the addresses are not those of a distributed array. */
  readonly elementBytes: number;
  /** Otherwise, how many indices the program gives. */
  readonly indexCount: number;
}

const CACHED_ENTRIES = 1024;
const HALF = 2 ** 32;

export class Tally {
  private readonly numbers: Float64Array;
  private readonly cache = new Array<Entry | undefined>(CACHED_ENTRIES).fill(undefined);
  private readonly marker: number;
  private readonly indices: number;
  private readonly stamp: Int32Array;
  /** The elements still to pass before one is sampled. */
  private countdown = 1;

  constructor(
    private readonly table: TallyTable,
    private readonly extents: Extents,
    private readonly counts: Counts,
    private readonly words: Int32Array,
    workerState: number,
  ) {
    this.numbers = table.numbers;
    this.stamp = counts.stamp;
    this.marker = wordAt(workerState + workerWords.marker) | 0;
    this.indices = wordAt(workerState + workerWords.indices);
  }

  entryFor(locale: number, address: number): Entry {
    const marker = this.words[this.marker];
    const context = this.words[this.marker + 1];
    const slot = ((marker >> INDEX_COUNT_BITS) + locale * 37) & (CACHED_ENTRIES - 1);
    const entry = this.cache[slot];
    return entry !== undefined &&
      entry.marker === marker &&
      entry.context === context &&
      entry.locale === locale &&
      entry.stamp === this.stamp[0] &&
      address >= entry.start &&
      address < entry.end
      ? entry
      : (this.cache[slot] = this.newEntry(marker, context, locale, address));
  }

  /**
   * Gives the way to count an access quickly: if the entry is still right, and the access is not to be sampled or to
   * widen the range. That is nearly every access of a loop that scatters, so it is one function, of constants.
   */
  quickCounter(kind: number): (entry: Entry | undefined, address: number) => boolean {
    const { words, marker, stamp, numbers } = this;
    return (entry, address) => {
      if (entry === undefined || entry.marker !== words[marker] || entry.context !== words[marker + 1]) return false;
      const { row } = entry;
      const offset = address - entry.start;
      const isInside = entry.elementBytes !== 0 && offset >= numbers[row + LOW] && offset <= numbers[row + HIGH];
      if (!isInside || entry.stamp !== stamp[0] || this.countdown === 1) return false;
      this.countdown--;
      numbers[row + kind]++;
      return true;
    };
  }

  private newEntry(marker: number, context: number, locale: number, address: number): Entry {
    const stamp = Atomics.load(this.stamp, 0);
    const { phase, isCounted } = this.counts.period;
    const { start, end, extent } = this.extents.spanAround(locale, address);
    const key = { marker, context, phase, isCounted: Number(isCounted), to: locale };
    const { row, isWhole } = this.table.rowFor(key, extent);
    const elementBytes = extent && isWhole ? extent.elementBytes : 0;
    const indexCount = isWhole && !extent ? marker % 2 ** INDEX_COUNT_BITS : 0;
    return { marker, context, locale, stamp, start, end, row: row | 0, elementBytes: elementBytes | 0, indexCount };
  }

  add({ row }: Entry, kind: number, count: number): void {
    this.numbers[row + kind] += count;
  }

  /** Notes the element at an address. One outside the entry's span is none. */
  touch(entry: Entry, address: number): void {
    const { row, elementBytes, start } = entry;
    if (elementBytes === 0) return entry.indexCount > 0 ? this.touchGiven(row) : undefined;
    if (address < start || address >= entry.end) return;
    const offset = address - start;
    this.widen(row + LOW, row + HIGH, offset);
    if (--this.countdown === 0) this.countdown = this.table.sample(row, offset, 0);
  }

  private touchGiven(row: number): void {
    const { words, indices } = this;
    const first = (words[indices] >>> 0) + words[indices + 1] * HALF;
    const second = (words[indices + 2] >>> 0) + words[indices + 3] * HALF;
    this.widen(row + LOW, row + HIGH, first);
    this.widen(row + SECOND_LOW, row + SECOND_HIGH, second);
    if (--this.countdown === 0) this.countdown = this.table.sample(row, first, second);
  }

  /** Notes the elements of a bulk copy, and gives their number. `addressAt` takes the position of a byte in the copy. */
  touchAll(entry: Entry, bytes: number, addressAt: (position: number) => number): number {
    const { row, elementBytes, start, end } = entry;
    if (elementBytes === 0) {
      this.touch(entry, addressAt(0));
      return 1;
    }
    const count = Math.ceil(bytes / elementBytes);
    const offsetOf = (element: number) => Math.max(start, Math.min(addressAt(element * elementBytes), end - 1)) - start;
    for (const element of [0, count - 1]) this.widen(row + LOW, row + HIGH, offsetOf(element));
    let next = this.countdown - 1;
    while (next < count) next += this.table.sample(row, offsetOf(next), 0);
    this.countdown = next - count + 1;
    return count;
  }

  private widen(low: number, high: number, value: number): void {
    const { numbers } = this;
    if (value < numbers[low]) numbers[low] = value;
    if (value > numbers[high]) numbers[high] = value;
  }
}
