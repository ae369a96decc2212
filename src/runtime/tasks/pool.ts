/** Which workers are idle, and how they are woken or started. */
import { ANY_WORKER } from './scheduler.js';

const UNSTARTED = 0;
const ASLEEP = 1;
/** Another worker is counting it as awake. Until then it must do nothing, or it could be counted asleep twice. */
const WAKING = 2;
const LOOKING = 3;
const BUSY = 4;

/** Each shared word has a cache line of its own. */
const LINE_WORDS = 16;
/** The low half counts the workers that are awake. The high half counts changes, so that two readings can be compared. */
const AWAKE = 0;
const CHANGE = 1 << 16;
const stateOf = (worker: number) => (worker + 1) * LINE_WORDS;

/** For the workers of all the locales of a process. The first counts as awake from the start. */
export function createPoolBuffer(workers: number): SharedArrayBuffer {
  const words = new Int32Array(new SharedArrayBuffer(stateOf(workers) * 4));
  words[AWAKE] = 1;
  words[stateOf(0)] = BUSY;
  return words.buffer;
}

export class WorkerPool {
  private readonly words: Int32Array;
  private readonly total: number;

  constructor(
    buffer: SharedArrayBuffer,
    /** The number, in the process, of the locale's first worker. */
    private readonly first: number,
    readonly size: number,
    readonly self: number,
    private readonly start: (worker: number) => void,
  ) {
    this.words = new Int32Array(buffer);
    this.total = this.words.length / LINE_WORDS - 1;
  }

  get idleWorkers(): number {
    let count = 0;
    for (let worker = 0; worker < this.size; worker++)
      if (Atomics.load(this.words, stateOf(this.first + worker)) !== BUSY) count++;
    return count;
  }

  set isLooking(isLooking: boolean) {
    Atomics.store(this.words, stateOf(this.first + this.self), isLooking ? LOOKING : BUSY);
  }

  /** Call it after a task is queued. A worker that is awake finds the task by itself. */
  wake(worker: number): void {
    if ((Atomics.load(this.words, AWAKE) & (CHANGE - 1)) >= this.total) return;
    if (worker !== ANY_WORKER) this.rouse(worker);
    else for (let step = 1; step <= this.size && !this.rouse((this.self + step) % this.size); step++);
  }

  private rouse(worker: number): boolean {
    const index = stateOf(this.first + worker);
    const state = Atomics.load(this.words, index);
    if (state > ASLEEP || Atomics.compareExchange(this.words, index, state, WAKING) !== state) return false;
    Atomics.add(this.words, AWAKE, CHANGE + 1);
    Atomics.store(this.words, index, LOOKING);
    if (state === UNSTARTED) this.start(worker);
    else Atomics.notify(this.words, index);
    return true;
  }

  /**
   * Sleeps until it is woken or the time is up, unless `hasWork`. It counts as asleep before it asks, so no wake-up is lost.
   * Gives false at once if every worker is asleep and `isHopeless`.
   */
  sleep(hasWork: () => boolean, milliseconds: () => number, isHopeless: () => boolean): boolean {
    const { words } = this;
    const index = stateOf(this.first + this.self);
    const reading = (Atomics.add(words, AWAKE, CHANGE - 1) + CHANGE - 1) | 0;
    Atomics.store(words, index, ASLEEP);
    if (!hasWork()) {
      if ((reading & (CHANGE - 1)) === 0 && isHopeless() && Atomics.load(words, AWAKE) === reading) return false;
      Atomics.wait(words, index, ASLEEP, milliseconds());
    }
    if (Atomics.compareExchange(words, index, ASLEEP, LOOKING) === ASLEEP) Atomics.add(words, AWAKE, CHANGE + 1);
    else while (Atomics.load(words, index) === WAKING) Atomics.wait(words, index, WAKING, 1);
    return true;
  }
}
