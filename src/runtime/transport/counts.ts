/** Each locale's counts of the communication that it starts. */

/** In the order in which lib/ asks for them. */
export const Count = { get: 0, put: 1, atomic: 2, call: 3 } as const;

const WORDS = 8;
const IS_COUNTING = 7;

export function createCountBuffer(locales: number): SharedArrayBuffer {
  return new SharedArrayBuffer(locales * WORDS * BigInt64Array.BYTES_PER_ELEMENT);
}

/** What CommDiagnostics does with the counts of any locale. */
export interface CountControl {
  read(locale: number, kind: number): bigint;
  setCounting(locale: number, isCounting: boolean): void;
  reset(locale: number): void;
}

/** Those of the locales of this process. */
export class Counts implements CountControl {
  private readonly words: BigInt64Array;

  constructor(
    buffer: SharedArrayBuffer,
    private readonly here: number,
  ) {
    this.words = new BigInt64Array(buffer);
  }

  add(kind: number): void {
    const base = this.here * WORDS;
    if (this.words[base + IS_COUNTING] !== 0n) Atomics.add(this.words, base + kind, 1n);
  }

  read(locale: number, kind: number): bigint {
    return Atomics.load(this.words, locale * WORDS + kind);
  }

  setCounting(locale: number, isCounting: boolean): void {
    Atomics.store(this.words, locale * WORDS + IS_COUNTING, BigInt(isCounting));
  }

  reset(locale: number): void {
    this.words.fill(0n, locale * WORDS, locale * WORDS + IS_COUNTING);
  }
}
