/** Each locale's counts of the communication that it starts. */

/** In the order in which lib/ asks for them. */
export const Count = { get: 0, put: 1, atomic: 2, call: 3, getHit: 4, getMiss: 5, putHit: 6, putMiss: 7 } as const;

const WORDS = 16;
const IS_COUNTING = 15;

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
  /** The low half of this locale's word, which is quicker to test. */
  private readonly isCounting: Int32Array;

  constructor(
    buffer: SharedArrayBuffer,
    private readonly here: number,
  ) {
    this.words = new BigInt64Array(buffer);
    this.isCounting = new Int32Array(buffer, (here * WORDS + IS_COUNTING) * BigInt64Array.BYTES_PER_ELEMENT, 1);
  }

  add(kind: number): void {
    if (this.isCounting[0] !== 0) Atomics.add(this.words, this.here * WORDS + kind, 1n);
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
