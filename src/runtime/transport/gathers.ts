/** Reads of single elements, scattered over the locales, that go to each locale together. */
import { wordAt, type MemoryAccess } from '../memory.js';

const HALF = 2 ** 32;

export const wordsPerItem = (itemBytes: number): number => Math.ceil(itemBytes / 4);

/** On the locale that has the addresses. One that lies outside the memory is skipped: the loop will not use its value. */
export function readItems(
  { bytes, words }: MemoryAccess,
  addresses: Float64Array,
  itemBytes: number,
  into: Int32Array,
): void {
  const width = wordsPerItem(itemBytes);
  const intoBytes = new Uint8Array(into.buffer, into.byteOffset, into.byteLength);
  for (let item = 0; item < addresses.length; item++) {
    const address = addresses[item];
    if (address + itemBytes > bytes.length) continue;
    if (((address | itemBytes) & 3) === 0) {
      const first = wordAt(address);
      for (let word = 0; word < width; word++) into[item * width + word] = words[first + word];
    } else for (let byte = 0; byte < itemBytes; byte++) intoBytes[item * width * 4 + byte] = bytes[address + byte];
  }
}

export class Gatherer {
  private addresses = new Float64Array(0);
  /** The word at which each of the addresses came, and its value goes. */
  private places = new Uint32Array(0);
  private values = new Int32Array(0);

  constructor(
    private readonly memory: MemoryAccess,
    private readonly localeCount: number,
    private readonly localeShift: number,
    private readonly fetch: (locale: number, addresses: Float64Array, itemBytes: number, into: Int32Array) => void,
  ) {}

  /** Replaces each of `count` wide pointers, `step` bytes apart, with the item that it points at. */
  gather(first: number, count: number, step: number, itemBytes: number): void {
    const { words } = this.memory;
    const [start, stride, width] = [wordAt(first), step / 4, wordsPerItem(itemBytes)];
    if (this.addresses.length < count)
      [this.addresses, this.places] = [new Float64Array(count), new Uint32Array(count)];
    if (this.values.length < count * width) this.values = new Int32Array(count * width);
    const { addresses, places, values, localeCount } = this;
    const shift = this.localeShift - 32;

    // A counting sort by locale. A wild one counts as the last.
    const ends = new Int32Array(localeCount + 2);
    const localeAt = (word: number) => Math.min(words[word + 1] >>> shift, localeCount);
    for (let item = 0; item < count; item++) ends[localeAt(start + item * stride) + 1]++;
    for (let locale = 0; locale < localeCount; locale++) ends[locale + 1] += ends[locale];
    for (let item = 0, word = start; item < count; item++, word += stride) {
      const at = ends[localeAt(word)]++;
      addresses[at] = (words[word] >>> 0) + (words[word + 1] & ((1 << shift) - 1)) * HALF;
      places[at] = word;
    }
    for (let locale = 0, from = 0; locale < localeCount; from = ends[locale++]) {
      const to = ends[locale];
      if (to > from)
        this.fetch(locale, addresses.subarray(from, to), itemBytes, values.subarray(from * width, to * width));
    }
    for (let at = 0; at < ends[localeCount - 1]; at++)
      for (let word = 0; word < width; word++) words[places[at] + word] = values[at * width + word];
  }
}
