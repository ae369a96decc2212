/**
 * Which workers of a locale are idle, and how they are woken or started.
 *
 * The regular workers come first, one for each core. The spare ones after them run only when a task that waits holds
 * a worker while other tasks have none.
 */

export const SPARE_WORKERS = 62;

const UNSTARTED = 0;
const STARTING = 1;
const BUSY = 2;
const SPINNING = 3;
const SLEEPING = 4;

/** About a fifth of a millisecond: longer than the serial code between two parallel loops usually takes. */
const IDLE_SPINS = 20_000;

/** Each shared word has a cache line of its own. */
const LINE_WORDS = 16;
const ACTIVE_TASKS = 0;
const stateOf = (worker: number) => (worker + 1) * LINE_WORDS;

export function createPoolBuffer(regular: number): SharedArrayBuffer {
  return new SharedArrayBuffer(stateOf(regular + SPARE_WORKERS) * 4);
}

export class WorkerPool {
  private readonly words: Int32Array;

  /** Enters the calling worker, `self`, as busy. */
  constructor(
    buffer: SharedArrayBuffer,
    readonly regular: number,
    readonly self: number,
    private readonly start: (worker: number) => void,
  ) {
    this.words = new Int32Array(buffer);
    Atomics.store(this.words, stateOf(self), BUSY);
  }

  /** The tasks, besides the main one, that are queued or running, less those that wait in a join. */
  get otherTasks(): number {
    return Atomics.load(this.words, ACTIVE_TASKS);
  }

  countTasks(change: number): void {
    Atomics.add(this.words, ACTIVE_TASKS, change);
  }

  get usesSpares(): boolean {
    return Atomics.load(this.words, stateOf(this.regular)) !== UNSTARTED;
  }

  /** Makes an idle worker look for a task. False if it was not idle. */
  wake(worker: number): boolean {
    const index = stateOf(worker);
    for (;;) {
      const state = Atomics.load(this.words, index);
      if (state === BUSY || state === STARTING) return false;
      if (Atomics.compareExchange(this.words, index, state, state === UNSTARTED ? STARTING : BUSY) !== state) continue;
      if (state === UNSTARTED) this.start(worker);
      else if (state === SLEEPING) Atomics.notify(this.words, index);
      return true;
    }
  }

  wakeAny(): boolean {
    for (let worker = 0; worker < this.regular; worker++) if (this.wake(worker)) return true;
    return false;
  }

  /** Sees to it that one more worker will look for a task, a spare one if need be. False if all of them are busy. */
  relieve(): boolean {
    for (let worker = 0; worker < this.regular + SPARE_WORKERS; worker++) {
      if (Atomics.load(this.words, stateOf(worker)) === STARTING || this.wake(worker)) return true;
    }
    return false;
  }

  /** Returns when there may be a task. The worker is marked idle before it asks, so no wake-up is lost. */
  idle(hasWork: () => boolean): void {
    const { words } = this;
    const index = stateOf(this.self);
    Atomics.store(words, index, SPINNING);
    if (hasWork()) {
      // A wake-up that came meanwhile was for another task, and is passed on.
      if (Atomics.exchange(words, index, BUSY) === BUSY) this.wakeAny();
      return;
    }
    const spins = this.self < this.regular ? IDLE_SPINS : 0;
    for (let spin = 0; spin < spins; spin++) if (Atomics.load(words, index) === BUSY) return;
    Atomics.compareExchange(words, index, SPINNING, SLEEPING);
    while (Atomics.load(words, index) === SLEEPING) Atomics.wait(words, index, SLEEPING);
  }
}
