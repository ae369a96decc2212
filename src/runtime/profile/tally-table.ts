/** One worker's counts of its communication, a row for each access, and an even sample of the elements that it reached. */
import {
  INDEX_COUNT_BITS,
  NO_MARKER,
  tallyNames,
  UNKNOWN_CONTEXT,
  type Indices,
  type Traffic,
} from '../../abi/profile.js';
import { geometryFields, indicesAt, readRecord, type Geometry } from './extents.js';

const ROWS = 8192;
/** As the table fills, new rows first lose their callers and indices, and then their places. So the totals stay exact. */
const [WHOLE_ROWS, PLACED_ROWS] = [6144, 7168];
const MOST_ELEMENTS = 1 << 14;

/** The marker is the whole word, with its count of indices. */
const keyFields = ['marker', 'context', 'phase', 'isCounted', 'to'] as const;
export type RowKey = Record<(typeof keyFields)[number], number>;

// Numbers of a row. The bounds are offsets of bytes in an extent, or else the indices that the program gave.
export const [GETS, PUTS, ATOMICS, CALLS, BYTES, CACHED, PREFETCHED, AGGREGATED] = tallyNames.keys();
export const [LOW, HIGH, SECOND_LOW, SECOND_HIGH] = [8, 9, 10, 11];
const KEY = 12;
const GEOMETRY = KEY + keyFields.length;
const ROW_NUMBERS = GEOMETRY + geometryFields.length;

// The header, then the rows, then for each element its row and two indices
const [ROW_COUNT, ELEMENT_COUNT, HALVINGS, FIRST_ROW] = [0, 1, 2, 3];
const FIRST_ELEMENT = FIRST_ROW + ROWS * ROW_NUMBERS;

/** Its pages cost nothing until they are touched. */
export const createTallyBuffer = (): SharedArrayBuffer =>
  new SharedArrayBuffer((FIRST_ELEMENT + 3 * MOST_ELEMENTS) * 8);

export class TallyTable {
  readonly numbers: Float64Array;
  private readonly rows = new Map<string, number>();

  constructor(buffer: SharedArrayBuffer) {
    this.numbers = new Float64Array(buffer);
  }

  /** Gives where the row starts in `numbers`, and whether it has kept its geometry and indices. */
  rowFor(key: RowKey, geometry?: Geometry): { row: number; isWhole: boolean } {
    const whole = this.find(WHOLE_ROWS, key, geometry);
    if (whole !== undefined) return { row: whole, isWhole: true };
    const marker = (key.marker >> INDEX_COUNT_BITS) << INDEX_COUNT_BITS;
    const row =
      this.find(PLACED_ROWS, { ...key, marker, context: UNKNOWN_CONTEXT }) ??
      this.find(ROWS, { ...key, marker: NO_MARKER, context: UNKNOWN_CONTEXT });
    return { row: row ?? FIRST_ELEMENT - ROW_NUMBERS, isWhole: false };
  }

  private find(limit: number, key: RowKey, geometry?: Geometry): number | undefined {
    const { numbers } = this;
    const values = [
      ...keyFields.map((name) => key[name]),
      ...(geometry ? geometryFields.map((name) => geometry[name]) : []),
    ];
    const text = values.join();
    const known = this.rows.get(text);
    if (known !== undefined || numbers[ROW_COUNT] >= limit) return known;
    const row = FIRST_ROW + numbers[ROW_COUNT] * ROW_NUMBERS;
    numbers.set([Infinity, -Infinity, Infinity, -Infinity, ...values], row + LOW);
    numbers[ROW_COUNT]++;
    this.rows.set(text, row);
    return row;
  }

  /** Gives how many elements later the next should be taken. That varies, so that it cannot keep step with a loop. */
  sample(row: number, first: number, second: number): number {
    const { numbers } = this;
    const at = FIRST_ELEMENT + 3 * numbers[ELEMENT_COUNT];
    numbers[at] = row;
    numbers[at + 1] = first;
    numbers[at + 2] = second;
    if (++numbers[ELEMENT_COUNT] === MOST_ELEMENTS) this.halve();
    return 1 + ((Math.random() * (2 * 2 ** numbers[HALVINGS] - 1)) | 0);
  }

  private halve(): void {
    const { numbers } = this;
    for (let kept = 0; kept < MOST_ELEMENTS / 2; kept++) {
      const from = FIRST_ELEMENT + 3 * (2 * kept + Math.round(Math.random()));
      for (let part = 0; part < 3; part++) numbers[FIRST_ELEMENT + 3 * kept + part] = numbers[from + part];
    }
    numbers[ELEMENT_COUNT] = MOST_ELEMENTS / 2;
    numbers[HALVINGS]++;
  }

  /** Another thread may call it, even while the worker still runs. */
  read(): Traffic[] {
    const { numbers } = this;
    const sampled = new Map<number, number[]>();
    for (let at = FIRST_ELEMENT; at < FIRST_ELEMENT + 3 * numbers[ELEMENT_COUNT]; at += 3) {
      const places = sampled.get(numbers[at]) ?? [];
      if (places.push(at + 1) === 1) sampled.set(numbers[at], places);
    }
    return Array.from({ length: numbers[ROW_COUNT] }, (_, number) => {
      const row = FIRST_ROW + number * ROW_NUMBERS;
      const key = readRecord(keyFields, numbers, row + KEY);
      const geometry = readRecord(geometryFields, numbers, row + GEOMETRY);
      const indices = (first: number, second: number): Indices =>
        geometry.rank > 0 ? indicesAt(geometry, first) : [first, second].slice(0, key.marker % 2 ** INDEX_COUNT_BITS);
      const elements = (sampled.get(row) ?? []).map((at) => indices(numbers[at], numbers[at + 1]));
      const corners = [LOW, HIGH].map((end) => indices(numbers[row + end], numbers[row + end + 2]));
      return {
        ...key,
        ...readRecord(tallyNames, numbers, row),
        ...(numbers[row + LOW] <= numbers[row + HIGH] && boundsOf(corners, geometry)),
        marker: key.marker >> INDEX_COUNT_BITS,
        isCounted: key.isCounted !== 0,
        array: geometry.rank > 0 ? { marker: geometry.marker, context: geometry.context } : undefined,
        elements,
        weight: 2 ** numbers[HALVINGS],
      };
    });
  }
}

/** Offsets that span several rows of an extent may have reached any of its columns. */
function boundsOf([first, last]: readonly Indices[], geometry: Geometry): Pick<Traffic, 'low' | 'high'> {
  const spansRows = geometry.rank > 1 && first[0] !== last[0];
  const ends = spansRows
    ? [0, geometry.volume * geometry.elementBytes - 1].map((offset, at) => [
        [first, last][at][0],
        indicesAt(geometry, offset)[1],
      ])
    : [first, last];
  const [low, high] = [Math.min, Math.max].map((choose) => ends[0].map((index, at) => choose(index, ends[1][at])));
  return { low, high };
}
