/**
 * The schedulers that steal. Each queue is a locked list, whose owners take the newest task and whose thieves the oldest.
 * `distrib` has a queue for each worker, and steals one task at a time. `sherwood` has one for each group of workers,
 * and steals a task for each worker of the group.
 */
import { lock, unlock } from '../lock.js';
import { ANY_WORKER, QUEUE_WORDS, type Scheduler } from './scheduler.js';
import { GROUP, NEXT, NO_TASK, PREVIOUS, recordOf } from './table.js';

// Words of a queue. NEXT leads from the newest task to the oldest.
const LOCK = 0;
const NEWEST = 1;
const OLDEST = 2;
/** Changes whenever the queue ceases to be empty. */
const REFILLS = 3;

export class StealingScheduler implements Scheduler {
  private readonly queues: Int32Array;
  private readonly count: number;
  private readonly own: number;
  private readonly seen: Int32Array;
  private victim = 0;

  constructor(
    buffer: SharedArrayBuffer,
    private readonly tasks: Int32Array,
    worker: number,
    private readonly workersPerQueue: number,
  ) {
    this.queues = new Int32Array(buffer);
    this.count = Math.ceil(this.queues.length / QUEUE_WORDS / workersPerQueue);
    this.own = this.queueOf(worker);
    this.seen = new Int32Array(this.count);
  }

  private queueOf(worker: number): number {
    return Math.floor(worker / this.workersPerQueue) * QUEUE_WORDS;
  }

  /** Adds the task at one end. `inward` is the link that leads from that end into the list. */
  private add(queue: number, task: number, end: number, inward: number): void {
    const { queues, tasks } = this;
    const outward = NEXT + PREVIOUS - inward;
    lock(queues, queue + LOCK);
    const neighbour = queues[queue + end];
    tasks[recordOf(task) + inward] = neighbour;
    tasks[recordOf(task) + outward] = NO_TASK;
    if (neighbour !== NO_TASK) tasks[recordOf(neighbour) + outward] = task;
    else {
      queues[queue + NEWEST + OLDEST - end] = task;
      queues[queue + REFILLS]++;
    }
    queues[queue + end] = task;
    unlock(queues, queue + LOCK);
  }

  /** With a group, only a task of that group. */
  private remove(queue: number, end: number, inward: number, group: number): number {
    const { queues, tasks } = this;
    lock(queues, queue + LOCK);
    let task = queues[queue + end];
    if (task !== NO_TASK && (group === 0 || tasks[recordOf(task) + GROUP] >>> 0 === group)) {
      const neighbour = (queues[queue + end] = tasks[recordOf(task) + inward]);
      if (neighbour !== NO_TASK) tasks[recordOf(neighbour) + NEXT + PREVIOUS - inward] = NO_TASK;
      else queues[queue + NEWEST + OLDEST - end] = NO_TASK;
    } else task = NO_TASK;
    unlock(queues, queue + LOCK);
    return task;
  }

  putNew(task: number): number {
    this.add(this.own, task, NEWEST, NEXT);
    return ANY_WORKER;
  }

  putFor(worker: number, task: number): number {
    this.add(this.queueOf(worker), task, NEWEST, NEXT);
    return ANY_WORKER;
  }

  putWoken(task: number): number {
    return this.putNew(task);
  }

  putYielded(task: number): number {
    this.add(this.own, task, OLDEST, PREVIOUS);
    return ANY_WORKER;
  }

  take(): number {
    return Atomics.load(this.queues, this.own + NEWEST) === NO_TASK ? NO_TASK : this.remove(this.own, NEWEST, NEXT, 0);
  }

  takeChild(group: number): number {
    return this.remove(this.own, NEWEST, NEXT, group);
  }

  steal(isPatient: boolean): number {
    const { queues, seen } = this;
    for (let tries = 0; tries < this.count; tries++) {
      const victim = (this.victim = (this.victim + 1) % this.count);
      const queue = victim * QUEUE_WORDS;
      if (queue === this.own || Atomics.load(queues, queue + OLDEST) === NO_TASK) continue;
      const isFresh = seen[victim] !== queues[queue + REFILLS];
      seen[victim] = queues[queue + REFILLS];
      const task = isPatient && isFresh ? NO_TASK : this.remove(queue, OLDEST, PREVIOUS, 0);
      if (task === NO_TASK) continue;
      for (let more = 1; more < this.workersPerQueue; more++) {
        const other = this.remove(queue, OLDEST, PREVIOUS, 0);
        if (other !== NO_TASK) this.putNew(other);
      }
      return task;
    }
    return NO_TASK;
  }

  hasWork(): boolean {
    return !this.isEmpty();
  }

  isEmpty(): boolean {
    for (let queue = 0; queue < this.count; queue++)
      if (Atomics.load(this.queues, queue * QUEUE_WORDS + NEWEST) !== NO_TASK) return false;
    return true;
  }
}
