/** One worker's copies of remote memory, in lines. A miss just after the lines of the last one reads further ahead. */

export const LINE_BYTES = 512;
const LINES = 1 << 13;
const MOST_LINES_AHEAD = 64;
/** No locale has more lines, so a line's tag tells its locale. */
const LINES_OF_LOCALE = 2 ** 26;
/** Misses are followed in so many regions at once, for loops that walk several arrays. */
const STREAMS = 8;

export class RemoteCache {
  readonly bytes = new Uint8Array(LINES * LINE_BYTES);
  readonly view = new DataView(this.bytes.buffer);
  private readonly tags = new Float64Array(LINES);
  /** A line is valid only in the era in which it was fetched. */
  private readonly eras = new Float64Array(LINES);
  private era = 1;
  private readonly streams = Array.from({ length: STREAMS }, () => ({ next: -1, lines: 1 }));
  private oldestStream = 0;

  constructor(
    private readonly memoryBytes: number,
    private readonly fetch: (locale: number, remote: number, into: Uint8Array) => void,
  ) {}

  forgetAll(): void {
    this.era++;
  }

  /** Where the address lies in `bytes`, or -1. */
  find(locale: number, address: number): number {
    const line = Math.floor(address / LINE_BYTES);
    const slot = slotOf(locale, line);
    const isHeld = this.eras[slot] === this.era && this.tags[slot] === locale * LINES_OF_LOCALE + line;
    return isHeld ? slot * LINE_BYTES + (address - line * LINE_BYTES) : -1;
  }

  forget(offset: number): void {
    this.eras[Math.floor(offset / LINE_BYTES)] = 0;
  }

  /** As `find`, after a miss. */
  load(locale: number, address: number): number {
    const line = Math.floor(address / LINE_BYTES);
    const [slot, tag] = [slotOf(locale, line), locale * LINES_OF_LOCALE + line];
    const followed = this.streams.find(({ next }) => next === tag);
    const stream = followed ?? this.streams[this.oldestStream++ % STREAMS];
    stream.lines = followed ? Math.min(2 * stream.lines, MOST_LINES_AHEAD) : 1;
    const count = Math.max(1, Math.min(stream.lines, LINES - slot, this.memoryBytes / LINE_BYTES - line));
    stream.next = tag + count;
    this.fetch(locale, line * LINE_BYTES, this.bytes.subarray(slot * LINE_BYTES, (slot + count) * LINE_BYTES));
    for (let ahead = 0; ahead < count; ahead++) {
      this.tags[slot + ahead] = tag + ahead;
      this.eras[slot + ahead] = this.era;
    }
    return slot * LINE_BYTES + (address - line * LINE_BYTES);
  }
}

/** Locales lay out their memories alike, so each starts at a slot of its own. */
const slotOf = (locale: number, line: number) => (line + locale * 2731) & (LINES - 1);
