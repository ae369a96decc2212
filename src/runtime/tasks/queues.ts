import { lock, unlock } from '../lock.js';

/** A task that has not started. `group` is the index of its group's first word in the program's memory. */
export interface Task {
  readonly group: number;
  readonly entry: number;
  readonly environment: number;
  readonly index: number;
}

/** Where unstarted tasks wait. This is the scheduling policy: who runs which task next. */
export interface Scheduler {
  /** Offers a task, preferably to that worker. False if there is no room. */
  put(worker: number, task: Task): boolean;
  /** Removes a task for that worker to run; with `accepts`, only one of a group that it accepts. */
  take(worker: number, accepts?: (group: number) => boolean): Task | undefined;
  isEmpty(): boolean;
}

const CAPACITY = 1 << 14;
const TASK_WORDS = 4;
/** A cache line, so that workers do not share one. */
const HEADER_WORDS = 16;
const QUEUE_WORDS = HEADER_WORDS + CAPACITY * TASK_WORDS;

// Words of a queue's header
const LOCK = 0;
const FIRST = 1;
const LENGTH = 2;

export function createQueueBuffer(queues: number): SharedArrayBuffer {
  return new SharedArrayBuffer(queues * QUEUE_WORDS * 4);
}

/** A locked ring for each core. A worker takes the oldest task of its own ring, or else of another's. */
export class StealingScheduler implements Scheduler {
  private readonly words: Int32Array;
  private readonly queues: number;

  constructor(buffer: SharedArrayBuffer) {
    this.words = new Int32Array(buffer);
    this.queues = this.words.length / QUEUE_WORDS;
  }

  put(worker: number, task: Task): boolean {
    const { words } = this;
    const queue = this.queueOf(worker);
    lock(words, queue + LOCK);
    const length = words[queue + LENGTH];
    if (length < CAPACITY) {
      const at = this.place(queue, length);
      words[at] = task.group;
      words[at + 1] = task.entry;
      words[at + 2] = task.environment;
      words[at + 3] = task.index;
      words[queue + LENGTH] = length + 1;
    }
    unlock(words, queue + LOCK);
    return length < CAPACITY;
  }

  take(worker: number, accepts?: (group: number) => boolean): Task | undefined {
    for (let step = 0; step < this.queues; step++) {
      const queue = this.queueOf(worker + step);
      if (Atomics.load(this.words, queue + LENGTH) === 0) continue;
      lock(this.words, queue + LOCK);
      const task = this.remove(queue, accepts);
      unlock(this.words, queue + LOCK);
      if (task) return task;
    }
    return undefined;
  }

  isEmpty(): boolean {
    for (let worker = 0; worker < this.queues; worker++) {
      if (Atomics.load(this.words, this.queueOf(worker) + LENGTH) !== 0) return false;
    }
    return true;
  }

  private remove(queue: number, accepts: ((group: number) => boolean) | undefined): Task | undefined {
    const { words } = this;
    for (let rank = 0; rank < words[queue + LENGTH]; rank++) {
      const at = this.place(queue, rank);
      if (accepts && !accepts(words[at])) continue;
      const task = { group: words[at], entry: words[at + 1], environment: words[at + 2], index: words[at + 3] };
      // The oldest task fills the hole.
      const oldest = this.place(queue, 0);
      for (let word = 0; word < TASK_WORDS; word++) words[at + word] = words[oldest + word];
      words[queue + FIRST] = (words[queue + FIRST] + 1) % CAPACITY;
      words[queue + LENGTH]--;
      return task;
    }
    return undefined;
  }

  private queueOf(worker: number): number {
    return (worker % this.queues) * QUEUE_WORDS;
  }

  private place(queue: number, rank: number): number {
    return queue + HEADER_WORDS + ((this.words[queue + FIRST] + rank) % CAPACITY) * TASK_WORDS;
  }
}
