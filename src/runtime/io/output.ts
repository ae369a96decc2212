/**
 * The program's output: one ring of bytes that workers fill and the main thread empties. The ring holds bytes for one
 * descriptor at a time, which keeps standard output and standard error in order.
 */
import { lock, tryLock, unlock } from '../lock.js';

const RING_BYTES = 1 << 20;
const HEADER_BYTES = 64;
/** Up to this length a loop is quicker than making a view to copy from. */
const SHORT_COPY = 48;
/** While output keeps coming, the main thread collects it this often, and workers need not call for it. */
const POLL_MILLISECONDS = 4;

// Words of the header. WRITTEN and TAKEN count bytes, and wrap.
const LOCK = 0;
const WRITTEN = 1;
const TAKEN = 2;
const DESCRIPTOR = 3;
const WATCHED = 4;
const CLOSED = 5;

export function createOutputBuffer(): SharedArrayBuffer {
  return new SharedArrayBuffer(HEADER_BYTES + RING_BYTES);
}

/** Where a worker's output goes. */
export interface OutputSink {
  /** One call's bytes stay together. */
  write(descriptor: number, source: Uint8Array, start: number, length: number): void;
  /** Returns when all that was written has left the process. */
  flush(): void;
}

/** A worker's end. */
export class OutputWriter implements OutputSink {
  private readonly header: Int32Array;
  private readonly ring: Uint8Array;

  constructor(
    buffer: SharedArrayBuffer,
    private readonly callReader: () => void,
  ) {
    this.header = new Int32Array(buffer, 0, HEADER_BYTES / 4);
    this.ring = new Uint8Array(buffer, HEADER_BYTES);
  }

  write(descriptor: number, source: Uint8Array, start: number, length: number): void {
    // The program is ending, and this worker is about to be stopped.
    while (!this.offer(descriptor, source, start, length)) Atomics.wait(this.header, CLOSED, 1);
  }

  /** Writes, unless the output is closed. */
  offer(descriptor: number, source: Uint8Array, start: number, length: number): boolean {
    const { header, ring } = this;
    if (header[CLOSED] !== 0) return false;
    lock(header, LOCK);
    if (header[CLOSED] !== 0) {
      unlock(header, LOCK);
      return false;
    }
    if (header[DESCRIPTOR] !== descriptor) {
      this.flush();
      Atomics.store(header, DESCRIPTOR, descriptor);
    }
    for (let from = start, end = start + length; from < end;) {
      const written = header[WRITTEN];
      const wanted = Math.min(end - from, RING_BYTES / 2);
      this.awaitTaken((written + wanted - RING_BYTES) | 0);
      const at = written & (RING_BYTES - 1);
      const count = Math.min(wanted, RING_BYTES - at);
      if (count > SHORT_COPY) ring.set(source.subarray(from, from + count), at);
      else for (let index = 0; index < count; index++) ring[at + index] = source[from + index];
      Atomics.store(header, WRITTEN, written + count);
      from += count;
    }
    unlock(header, LOCK);
    if (Atomics.load(header, WATCHED) === 0 && Atomics.exchange(header, WATCHED, 1) === 0) this.callReader();
    return true;
  }

  flush(): void {
    this.awaitTaken(Atomics.load(this.header, WRITTEN));
  }

  /** Refuses further writes, and says whether this call was the first. It takes no lock: a trap may have left one held. */
  close(): boolean {
    return Atomics.exchange(this.header, CLOSED, 1) === 0;
  }

  private awaitTaken(goal: number): void {
    for (;;) {
      const taken = Atomics.load(this.header, TAKEN);
      if (((taken - goal) | 0) >= 0) return;
      this.callReader();
      Atomics.wait(this.header, TAKEN, taken);
    }
  }
}

/** The main thread's end. The bytes that `deliver` gets are valid only during the call. */
export class OutputReader {
  private readonly header: Int32Array;
  private readonly ring: Uint8Array;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private stopped = false;

  constructor(
    buffer: SharedArrayBuffer,
    private readonly deliver: (descriptor: number, bytes: Uint8Array) => void,
  ) {
    this.header = new Int32Array(buffer, 0, HEADER_BYTES / 4);
    this.ring = new Uint8Array(buffer, HEADER_BYTES);
  }

  /** Delivers what there is, and keeps looking for as long as more comes. */
  serve(): void {
    clearTimeout(this.timer);
    let busy = this.drain();
    if (!busy) {
      Atomics.store(this.header, WATCHED, 0);
      busy = this.drain();
    }
    if (busy && !this.stopped) this.timer = setTimeout(() => this.serve(), POLL_MILLISECONDS);
  }

  /** Delivers all that was written up to now, and says whether there was any. */
  drain(): boolean {
    const { header, ring } = this;
    const written = Atomics.load(header, WRITTEN);
    const taken = Atomics.load(header, TAKEN);
    if (written === taken || this.stopped) return false;
    const descriptor = Atomics.load(header, DESCRIPTOR);
    const start = taken & (RING_BYTES - 1);
    const end = start + ((written - taken) | 0);
    this.deliver(descriptor, ring.subarray(start, Math.min(end, RING_BYTES)));
    if (end > RING_BYTES && !this.stopped) this.deliver(descriptor, ring.subarray(0, end - RING_BYTES));
    Atomics.store(header, TAKEN, written);
    Atomics.notify(header, TAKEN);
    return true;
  }

  /** Delivers bytes that are not in the ring, after those that are, and not in the middle of a worker's write. */
  insert(descriptor: number, bytes: Uint8Array): void {
    const { header } = this;
    while (!tryLock(header, LOCK)) {
      if (Atomics.load(header, CLOSED) !== 0) return;
      this.drain();
    }
    this.drain();
    if (header[CLOSED] === 0) this.deliver(descriptor, bytes);
    unlock(header, LOCK);
  }

  stop(): void {
    this.stopped = true;
    clearTimeout(this.timer);
  }
}
