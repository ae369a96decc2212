/**
 * How a thread waits for a link, which can only be polled. It polls without pause for a moment, since in a busy exchange
 * the next message is microseconds away, and then naps for a fixed share of the time that it has waited.
 */
import type { Link, Transfer } from './link.js';

// All in milliseconds
export const EAGER_TIME = 0.2;
const SHORTEST_NAP = 0.02;
const LONGEST_NAP = 2;
const NAP_SHARE = 1 / 8;
/** A long transfer moves only while both ends poll, so they do for as long as it takes at this rate. */
const SLOWEST_BYTES_PER_MILLISECOND = 50_000;
/** To give way and get the core back later than this means that a computation has it, not another thread that polls. */
const LONG_TURN = 0.5;
/** After that, a thread naps for so long in place of giving way: one that wakes gets its core back sooner. */
const WARY_TIME = 50;
/** Polls before the first pause: about the time that an answer takes through shared memory. */
const FIRST_POLLS = 16;

export const napAfter = (quiet: number): number => Math.min(Math.max(quiet * NAP_SHARE, SHORTEST_NAP), LONGEST_NAP);

export class Pacer {
  private readonly neverNotified = new Int32Array(new SharedArrayBuffer(4));
  private waryUntil = 0;
  private polls = 0;

  constructor(
    private readonly link: Link,
    /** Called before each nap, and may end the wait by not returning. */
    private readonly onNap?: () => void,
  ) {}

  nap(milliseconds: number): void {
    this.onNap?.();
    Atomics.wait(this.neverNotified, 0, 0, milliseconds);
  }

  /** Call it after a poll that has found something. */
  hurry(): void {
    this.polls = 0;
  }

  /** Call it after one that has not. The thread that is awaited may need this very core. */
  relax(): void {
    if (++this.polls % FIRST_POLLS !== 0) return;
    const before = performance.now();
    if (before < this.waryUntil) return this.nap(SHORTEST_NAP);
    this.link.giveWay();
    const after = performance.now();
    if (after - before > LONG_TURN) this.waryUntil = after + WARY_TIME;
  }

  /** `meanwhile` does other work, and says whether it found any. */
  finish(transfer: Transfer, bytes: number, meanwhile?: () => boolean): void {
    if (transfer.isDone()) return;
    const patience = EAGER_TIME + bytes / SLOWEST_BYTES_PER_MILLISECOND;
    let since = performance.now();
    this.hurry();
    while (!transfer.isDone()) {
      if (meanwhile?.()) {
        since = performance.now();
        this.hurry();
        continue;
      }
      const quiet = performance.now() - since;
      if (quiet < patience) this.relax();
      else this.nap(napAfter(quiet - patience));
    }
  }
}
