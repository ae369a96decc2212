/** What the threads of one process know together of its messages: enough to pace the polling, and to end in order. */

const CLOSED = 0;
/** The threads that are in the middle of asking or of answering. */
const BUSY = 1;
/** Requests that get no answer: those sent, less those served. Over all locales it sums to those on their way. */
const UNSERVED = 2;
/** Changes with every request, sent or served. */
const ACTIVITY = 3;
/** Whether a worker has looked for requests since the main thread asked. */
const ATTENDED = 4;
const WORDS = 5;

/** A locale's answer when the program ends. */
export interface Standing {
  readonly busy: number;
  readonly unserved: number;
  readonly liveBlocks: number;
}

export function createTrafficBuffer(): SharedArrayBuffer {
  return new SharedArrayBuffer(WORDS * Int32Array.BYTES_PER_ELEMENT);
}

export class Traffic {
  private readonly words: Int32Array;

  constructor(buffer: SharedArrayBuffer) {
    this.words = new Int32Array(buffer);
  }

  /** A direct copy is no request, so it does not make the main thread poll more often. */
  enter(isRequest = true): void {
    Atomics.add(this.words, BUSY, 1);
    if (isRequest) this.words[ACTIVITY]++;
  }

  leave(): void {
    Atomics.sub(this.words, BUSY, 1);
  }

  /** As `enter`, unless the traffic is closed. The thread counts as busy before it looks, so the closer cannot miss it. */
  tryEnter(isRequest = true): boolean {
    this.enter(isRequest);
    if (Atomics.load(this.words, CLOSED) === 0) return true;
    this.leave();
    return false;
  }

  /** From now on this locale answers requests, but makes none. */
  close(): void {
    Atomics.store(this.words, CLOSED, 1);
  }

  addUnserved(change: number): void {
    Atomics.add(this.words, UNSERVED, change);
  }

  get busy(): number {
    return Atomics.load(this.words, BUSY);
  }

  get unserved(): number {
    return Atomics.load(this.words, UNSERVED);
  }

  get activity(): number {
    return Atomics.load(this.words, ACTIVITY);
  }

  attend(): void {
    if (this.words[ATTENDED] === 0) this.words[ATTENDED] = 1;
  }

  takeAttended(): boolean {
    return Atomics.exchange(this.words, ATTENDED, 0) !== 0;
  }
}
