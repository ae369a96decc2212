/** The tasks that sleep, in the order in which they are due. */
import { lock, unlock } from '../lock.js';
import { NEXT, NO_TASK, PREVIOUS, recordOf, type TaskTable } from './table.js';

const LOCK = 0;
const FIRST = 1;
const LAST = 2;

export function createTimerBuffer(): SharedArrayBuffer {
  return new SharedArrayBuffer(3 * 4);
}

/** In milliseconds, the same on every worker. */
export const now = (): number => performance.timeOrigin + performance.now();

export class Timers {
  private readonly words: Int32Array;

  constructor(
    buffer: SharedArrayBuffer,
    private readonly table: TaskTable,
  ) {
    this.words = new Int32Array(buffer);
  }

  get isEmpty(): boolean {
    return Atomics.load(this.words, FIRST) === NO_TASK;
  }

  /** The time until the first is due. */
  get milliseconds(): number {
    if (this.isEmpty) return Infinity;
    lock(this.words, LOCK);
    const first = this.words[FIRST];
    const left = first === NO_TASK ? 0 : this.table.deadline(first) - now();
    unlock(this.words, LOCK);
    return Math.max(left, 0);
  }

  /** The search starts at the end, since a task that sleeps later usually wakes later. */
  add(task: number): void {
    const { words, table } = this;
    const tasks = table.words;
    lock(words, LOCK);
    let [before, after] = [words[LAST], NO_TASK];
    while (before !== NO_TASK && table.deadline(before) > table.deadline(task))
      [before, after] = [tasks[recordOf(before) + PREVIOUS], before];
    tasks[recordOf(task) + PREVIOUS] = before;
    tasks[recordOf(task) + NEXT] = after;
    if (before === NO_TASK) words[FIRST] = task;
    else tasks[recordOf(before) + NEXT] = task;
    if (after === NO_TASK) words[LAST] = task;
    else tasks[recordOf(after) + PREVIOUS] = task;
    unlock(words, LOCK);
  }

  takeDue(): number {
    if (this.isEmpty) return NO_TASK;
    const { words, table } = this;
    lock(words, LOCK);
    const task = words[FIRST] !== NO_TASK && table.deadline(words[FIRST]) <= now() ? words[FIRST] : NO_TASK;
    if (task !== NO_TASK) {
      const next = (words[FIRST] = table.words[recordOf(task) + NEXT]);
      if (next === NO_TASK) words[LAST] = NO_TASK;
      else table.words[recordOf(next) + PREVIOUS] = NO_TASK;
    }
    unlock(words, LOCK);
    return task;
  }
}
