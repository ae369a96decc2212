/**
 * The scheduler that never steals. Each worker has a FIFO queue that any worker adds to without a lock, and only it takes
 * from. New tasks go to the workers in turn, and stay with theirs.
 */
import { QUEUE_WORDS, type Scheduler } from './scheduler.js';
import { HOME, NEXT, NO_TASK, recordOf } from './table.js';

// Words of a queue
const HEAD = 0;
const TAIL = 1;

export class NemesisScheduler implements Scheduler {
  private readonly queues: Int32Array;
  private readonly workers: number;
  private turn: number;

  constructor(
    buffer: SharedArrayBuffer,
    private readonly tasks: Int32Array,
    private readonly worker: number,
  ) {
    this.queues = new Int32Array(buffer);
    this.workers = this.queues.length / QUEUE_WORDS;
    this.turn = worker;
  }

  putNew(task: number): number {
    return this.putFor((this.turn = (this.turn + 1) % this.workers), task);
  }

  putFor(worker: number, task: number): number {
    const { queues, tasks } = this;
    tasks[recordOf(task) + NEXT] = NO_TASK;
    const last = Atomics.exchange(queues, worker * QUEUE_WORDS + TAIL, task);
    if (last === NO_TASK) Atomics.store(queues, worker * QUEUE_WORDS + HEAD, task);
    else Atomics.store(tasks, recordOf(last) + NEXT, task);
    return worker;
  }

  putWoken(task: number): number {
    return this.putFor(this.tasks[recordOf(task) + HOME], task);
  }

  putYielded(task: number): number {
    return this.putFor(this.worker, task);
  }

  take(): number {
    const { queues, tasks } = this;
    const queue = this.worker * QUEUE_WORDS;
    const task = Atomics.load(queues, queue + HEAD);
    if (task === NO_TASK) return NO_TASK;
    let next = Atomics.load(tasks, recordOf(task) + NEXT);
    if (next === NO_TASK) {
      Atomics.store(queues, queue + HEAD, NO_TASK);
      if (Atomics.compareExchange(queues, queue + TAIL, task, NO_TASK) === task) return task;
      // Another worker has taken the tail, and is about to link its task.
      while (next === NO_TASK) next = Atomics.load(tasks, recordOf(task) + NEXT);
    }
    Atomics.store(queues, queue + HEAD, next);
    return task;
  }

  takeChild(): number {
    return NO_TASK;
  }

  steal(): number {
    return NO_TASK;
  }

  hasWork(): boolean {
    return Atomics.load(this.queues, this.worker * QUEUE_WORDS + TAIL) !== NO_TASK;
  }

  isEmpty(): boolean {
    for (let worker = 0; worker < this.workers; worker++)
      if (Atomics.load(this.queues, worker * QUEUE_WORDS + TAIL) !== NO_TASK) return false;
    return true;
  }
}
