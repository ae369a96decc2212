/** Each locale's counts of the communication that it starts. */
import type { Period } from '../../abi/profile.js';

/** In the order in which lib/ asks for them. */
export const Count = { get: 0, put: 1, atomic: 2, call: 3, getHit: 4, getMiss: 5, putHit: 6, putMiss: 7 } as const;

const WORDS = 16;
/** After the counts come the profiler's stamp and phase. */
const [STAMP, PHASE, IS_COUNTING] = [13, 14, 15];

export function createCountBuffer(locales: number): SharedArrayBuffer {
  return new SharedArrayBuffer(locales * WORDS * BigInt64Array.BYTES_PER_ELEMENT);
}

/** What CommDiagnostics does with the counts of any locale. */
export interface CountControl {
  read(locale: number, kind: number): bigint;
  setCounting(locale: number, isCounting: boolean): void;
  reset(locale: number): void;
  /** For the profiler. */
  setPhase(locale: number, phase: number): void;
}

/** Those of the locales of this process. */
export class Counts implements CountControl {
  private readonly words: BigInt64Array;
  /** The low half of this locale's word, which is quicker to test. */
  private readonly isCounting: Int32Array;
  /** It changes whenever the profiler may have to count an access of this locale in another row. */
  readonly stamp: Int32Array;

  constructor(
    buffer: SharedArrayBuffer,
    private readonly here: number,
  ) {
    this.words = new BigInt64Array(buffer);
    this.isCounting = new Int32Array(buffer, (here * WORDS + IS_COUNTING) * BigInt64Array.BYTES_PER_ELEMENT, 1);
    this.stamp = new Int32Array(buffer, (here * WORDS + STAMP) * BigInt64Array.BYTES_PER_ELEMENT, 1);
  }

  get period(): Period {
    return { phase: Number(this.read(this.here, PHASE)), isCounted: this.isCounting[0] !== 0 };
  }

  renewStamp(locale = this.here): void {
    Atomics.add(this.words, locale * WORDS + STAMP, 1n);
  }

  setPhase(locale: number, phase: number): void {
    Atomics.store(this.words, locale * WORDS + PHASE, BigInt(phase));
    this.renewStamp(locale);
  }

  add(kind: number): void {
    if (this.isCounting[0] !== 0) Atomics.add(this.words, this.here * WORDS + kind, 1n);
  }

  read(locale: number, kind: number): bigint {
    return Atomics.load(this.words, locale * WORDS + kind);
  }

  setCounting(locale: number, isCounting: boolean): void {
    Atomics.store(this.words, locale * WORDS + IS_COUNTING, BigInt(isCounting));
    this.renewStamp(locale);
  }

  reset(locale: number): void {
    this.words.fill(0n, locale * WORDS, locale * WORDS + STAMP);
  }
}
