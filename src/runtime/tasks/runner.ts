import type { WorkerPool } from './pool.js';
import type { Scheduler, Task } from './queues.js';

// Words of a task group
const PENDING = 0;
/** While a task joins this group: that task's own group. */
const JOINED_FROM = 1;
const NO_GROUP = 0;

/** Set in PENDING while the joining task sleeps. One word holds both, since a group may be freed once it counts zero. */
const SLEEPER = 1 << 30;

const JOIN_SPINS = 20_000;
/** A join looks at the queues once in so many spins. */
const JOIN_LOOK_INTERVAL = 256;
const JOIN_NAP_MILLISECONDS = 1;
const YIELDS_PER_NAP = 2048;
/** When workers outnumber cores, the task that is awaited may need this core. */
const CROWDED_YIELDS_PER_NAP = 64;
const YIELD_NAP_MILLISECONDS = 0.02;
const SLEEP_SLICE_MILLISECONDS = 20;

/** Starts, runs and waits for tasks on one worker. A task keeps its worker's stack until it ends. */
export class TaskRunner {
  private currentGroup = NO_GROUP;
  private yields = 0;
  private readonly neverNotified = new Int32Array(new SharedArrayBuffer(4));

  constructor(
    private readonly memory: Int32Array,
    private readonly scheduler: Scheduler,
    private readonly pool: WorkerPool,
    private readonly call: (entry: number, environment: number, index: number) => void,
  ) {}

  /** The life of every worker but the first. */
  serve(): never {
    const hasWork = () => !this.scheduler.isEmpty();
    for (;;) {
      const task = this.scheduler.take(this.pool.self);
      if (task) this.run(task);
      else this.pool.idle(hasWork);
    }
  }

  /** How many tasks a forall should use, of the `limit` that it would on an idle locale. */
  forallTasks(limit: number): number {
    return Math.max(1, limit - Math.max(0, this.pool.otherTasks));
  }

  spawn(groupPointer: number, entry: number, environment: number, index: number): void {
    const task = { group: groupPointer >>> 2, entry, environment, index };
    Atomics.add(this.memory, task.group + PENDING, 1);
    this.pool.countTasks(1);
    if (this.scheduler.put(this.pool.self, task)) this.pool.wakeAny();
    else this.run(task);
  }

  /** Each index goes to the same worker every time, if that is idle, so that it finds its data in its cache. */
  forall(groupPointer: number, entry: number, environment: number, tasks: number): void {
    const { memory, pool } = this;
    const group = groupPointer >>> 2;
    memory[group + PENDING] = tasks - 1;
    memory[group + JOINED_FROM] = NO_GROUP;
    pool.countTasks(tasks - 1);
    for (let index = 1; index < tasks; index++) {
      const task = { group, entry, environment, index };
      const worker = (pool.self + index) % pool.regular;
      if (!this.scheduler.put(worker, task)) this.run(task);
      else if (!pool.wake(worker)) pool.wakeAny();
    }
    this.call(entry, environment, 0);
    this.join(groupPointer);
  }

  /**
   * Meanwhile runs the tasks that the group waits for, directly or through other joins. Any other task might wait for
   * what follows this join, and would then never end.
   */
  join(groupPointer: number): void {
    const { memory, pool, scheduler } = this;
    const group = groupPointer >>> 2;
    if (Atomics.load(memory, group + PENDING) === 0) return;
    const isOwn = (other: number) => other === group;
    const isAwaited = (other: number) => {
      while (other !== NO_GROUP && other !== group) other = memory[other + JOINED_FROM];
      return other === group;
    };

    memory[group + JOINED_FROM] = this.currentGroup;
    pool.countTasks(-1);
    for (let spins = 0; Atomics.load(memory, group + PENDING) !== 0; spins++) {
      if (spins < JOIN_SPINS && spins % JOIN_LOOK_INTERVAL !== 0) continue;
      const task = scheduler.take(pool.self, isOwn) ?? scheduler.take(pool.self, isAwaited);
      if (task) {
        this.run(task);
        spins = -1;
      } else if (spins >= JOIN_SPINS) {
        const pending = Atomics.or(memory, group + PENDING, SLEEPER);
        if (pending !== 0) Atomics.wait(memory, group + PENDING, pending | SLEEPER, JOIN_NAP_MILLISECONDS);
        Atomics.and(memory, group + PENDING, ~SLEEPER);
      }
    }
    pool.countTasks(1);
    memory[group + JOINED_FROM] = NO_GROUP;
  }

  /**
   * Queued tasks go to a spare worker where there is one: a task that runs on top of the waiting one keeps that from
   * going on, which is a deadlock if it comes to wait for it in turn.
   */
  yield(): void {
    if (++this.yields < (this.pool.usesSpares ? CROWDED_YIELDS_PER_NAP : YIELDS_PER_NAP)) return;
    this.yields = 0;
    const task = this.scheduler.isEmpty() || this.pool.relieve() ? undefined : this.scheduler.take(this.pool.self);
    if (task) this.run(task);
    else this.nap(YIELD_NAP_MILLISECONDS);
  }

  sleep(seconds: number): void {
    const end = performance.now() + seconds * 1000;
    for (let left = seconds * 1000; left > 0; left = end - performance.now()) {
      if (!this.scheduler.isEmpty()) this.pool.relieve();
      this.nap(Math.min(left, SLEEP_SLICE_MILLISECONDS));
    }
  }

  private nap(milliseconds: number): void {
    Atomics.wait(this.neverNotified, 0, 0, milliseconds);
  }

  private run({ group, entry, environment, index }: Task): void {
    const outer = this.currentGroup;
    this.currentGroup = group;
    this.call(entry, environment, index);
    this.currentGroup = outer;
    this.pool.countTasks(-1);
    if (Atomics.sub(this.memory, group + PENDING, 1) === (SLEEPER | 1)) Atomics.notify(this.memory, group + PENDING);
  }
}
