/** The records of a locale's tasks. A task is its record's number, and 0 is no task. */
import { lock, unlock } from '../lock.js';
import { wordAt } from '../memory.js';

export const MOST_TASKS = 1 << 22;
export const NO_TASK = 0;
/** The entry of the task that runs the program's `main`. */
export const MAIN_ENTRY = -1;

/** A record fills one cache line. */
const RECORD_SHIFT = 4;

// Words of a record
export const NEXT = 0;
export const PREVIOUS = 1;
/** The group and the environment are unsigned indices of the memory's words. */
export const GROUP = 2;
export const ENTRY = 3;
export const ENVIRONMENT = 4;
export const INDEX = 5;
/** The outermost of the frames that it has left in the heap, while it is set aside. */
export const FRAMES = 6;
export const SYNC_SCOPE = 7;
export const FLAGS = 8;
/** The worker that last had it. */
export const HOME = 9;
/** A `Waiting`, and for a deadlock's report the position and the text of what it waits for. */
export const WAITING = 10;
export const POSITION = 11;
export const TEXT = 14;
export const TEXT_LENGTH = 15;
/** In place of the text, for a task that sleeps. */
const DEADLINE = 14;
export const GROUP_LOCALE = 12;
export const SCOPE_LOCALE = 13;

export const NOT_WAITING = 0;
export const FOR_VARIABLE = 1;
export const FOR_TASKS = 2;
export const FOR_TIME = 3;

// Words of record 0
const LOCK = 0;
const UNUSED = 1;
const FREE_BATCHES = 2;

/** Workers take and return free records so many at a time. */
const BATCH = 256;

export const recordOf = (task: number): number => task << RECORD_SHIFT;

/** Its pages cost nothing until they are touched. */
export function createTaskTable(): SharedArrayBuffer {
  return new SharedArrayBuffer((recordOf(MOST_TASKS) + MOST_TASKS) * 4);
}

export class TaskTable {
  readonly words: Int32Array;
  /** Each task's `currentLocales`, for which its record has no room. */
  readonly targets: Int32Array;
  private readonly reals: Float64Array;
  private readonly free: number[] = [];

  constructor(buffer: SharedArrayBuffer) {
    this.words = new Int32Array(buffer);
    this.targets = this.words.subarray(recordOf(MOST_TASKS));
    this.reals = new Float64Array(buffer);
  }

  /** Gives NO_TASK if the table is full. The caller sets what the task inherits. */
  create(group: number, entry: number, environment: number, index: number): number {
    const { words } = this;
    const task = this.free.pop() ?? this.refill();
    if (task === NO_TASK) return task;
    const record = recordOf(task);
    words[record + GROUP] = group;
    words[record + ENTRY] = entry;
    words[record + ENVIRONMENT] = wordAt(environment);
    words[record + INDEX] = index;
    words[record + FRAMES] = 0;
    return task;
  }

  release(task: number): void {
    if (this.free.push(task) < 2 * BATCH) return;
    const { words } = this;
    const batch = this.free.splice(0, BATCH);
    batch.forEach((one, at) => (words[recordOf(one) + NEXT] = batch[at + 1] ?? NO_TASK));
    lock(words, LOCK);
    words[recordOf(batch[0]) + PREVIOUS] = words[FREE_BATCHES];
    words[FREE_BATCHES] = batch[0];
    unlock(words, LOCK);
  }

  private refill(): number {
    const { words, free } = this;
    lock(words, LOCK);
    const batch = words[FREE_BATCHES];
    if (batch !== NO_TASK) {
      words[FREE_BATCHES] = words[recordOf(batch) + PREVIOUS];
      for (let one = batch; one !== NO_TASK; one = words[recordOf(one) + NEXT]) free.push(one);
    } else if (words[UNUSED] + BATCH < MOST_TASKS) {
      for (let one = (words[UNUSED] += BATCH); free.length < BATCH; one--) free.push(one);
    }
    unlock(words, LOCK);
    return free.pop() ?? NO_TASK;
  }

  deadline(task: number): number {
    return this.reals[(recordOf(task) + DEADLINE) >> 1];
  }

  setDeadline(task: number, time: number): void {
    this.reals[(recordOf(task) + DEADLINE) >> 1] = time;
  }

  *waiting(): Generator<number> {
    for (let task = 1; task <= this.words[UNUSED]; task++)
      if (this.words[recordOf(task) + WAITING] !== NOT_WAITING) yield task;
  }
}
