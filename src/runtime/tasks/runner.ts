/**
 * Starts, runs and sets aside tasks, on one worker.
 *
 * A task runs on its worker's stack until it must wait. It then raises the worker's `unwinding` word, and each of its
 * functions returns at once, leaving its frame in the heap. Only after that is the task handed to whoever will wake it,
 * so no other worker can resume a task that is still running.
 */
import { TaskFlag, workerWords } from '../../abi/layout.js';
import { wordAt } from '../memory.js';
import type { Transport } from '../transport/transport.js';
import { JOINER, leaveGroup, NO_GROUP, PARKED, PENDING, resumeJoiner, SLEEPER } from './groups.js';
import type { LocaleTasks } from './locale.js';
import type { WorkerPool } from './pool.js';
import { ANY_WORKER, type Scheduler, type SchedulerSettings } from './scheduler.js';
import {
  ENTRY,
  ENVIRONMENT,
  FLAGS,
  FOR_TASKS,
  FOR_TIME,
  FOR_VARIABLE,
  FRAMES,
  GROUP,
  GROUP_LOCALE,
  HOME,
  INDEX,
  MAIN_ENTRY,
  MOST_TASKS,
  NEXT,
  NO_TASK,
  NOT_WAITING,
  POSITION,
  recordOf,
  SCOPE_LOCALE,
  SYNC_SCOPE,
  TEXT,
  TEXT_LENGTH,
  WAITING,
} from './table.js';
import { now } from './timers.js';

// Words of a list of waiting tasks
const FIRST = 0;
const LAST = 1;

const UNWINDING = workerWords.unwinding >> 2;
const WORKER_FRAMES = workerWords.frames >> 2;
const WORKER_SCOPE = workerWords.syncScope >> 2;
const WORKER_FLAGS = workerWords.taskFlags >> 2;
const WORKER_TARGETS = workerWords.targets >> 2;

const LOOKS_PER_POLL = 64;
const JOIN_NAP_MILLISECONDS = 1;
const YIELDS_PER_NAP = 256;
const NAP_MILLISECONDS = 0.02;
/** Joins that run tasks within tasks go no deeper, so that the worker's stack has room. */
const DEEPEST_NESTING = 512;

export interface RunnerParts {
  readonly locale: LocaleTasks;
  /** The index in the memory's words of the worker's state. */
  readonly state: number;
  readonly settings: SchedulerSettings;
  readonly transport: Transport;
  readonly remote: { fence(): void };
  /** Whether no locale has a task that is ready or asleep. */
  readonly isHopeless: () => boolean;
  readonly call: (entry: number, environment: number, index: number) => void;
  /** These end the program. */
  readonly finish: () => never;
  readonly fail: (cause: 'deadlock' | 'too many tasks', position: number) => never;
}

export class TaskRunner {
  private readonly memory: Int32Array;
  private readonly locale: LocaleTasks;
  private readonly state: number;
  private readonly tasks: Int32Array;
  private readonly targets: Int32Array;
  private readonly scheduler: Scheduler;
  private readonly pool: WorkerPool;
  private current = NO_TASK;
  private nesting = 0;
  /** How many foralls on this worker's stack wait without having been set aside. */
  private holding = 0;
  private yields = 0;
  /** The group, or the list and its lock, for which the task that is unwinding waits. */
  private awaited = 0;
  private guard = 0;
  private readonly neverNotified = new Int32Array(new SharedArrayBuffer(4));

  constructor(private readonly parts: RunnerParts) {
    ({ state: this.state, locale: this.locale } = parts);
    ({ scheduler: this.scheduler, pool: this.pool } = this.locale);
    this.memory = this.locale.memory.words;
    ({ words: this.tasks, targets: this.targets } = this.locale.table);
  }

  /** The life of a worker. The first starts the main task. */
  serve(): never {
    if (this.pool.self === 0 && this.locale.id === 0) this.run(this.create(NO_GROUP, MAIN_ENTRY, 0, 0, 0));
    else this.run(this.awaitTask());
    for (;;) this.run(this.find() || this.awaitTask());
  }

  private find(): number {
    for (let due; (due = this.locale.timers.takeDue()) !== NO_TASK;) this.locale.ready(due);
    return this.scheduler.take() || this.scheduler.steal(true);
  }

  private awaitTask(): number {
    const { scheduler, pool } = this;
    const { timers } = this.locale;
    const { settings, transport, fail, isHopeless } = this.parts;
    pool.isLooking = true;
    for (;;) {
      for (let looks = 0; looks <= settings.backoff; looks++) {
        if (looks % LOOKS_PER_POLL === 0 && transport.poll?.()) looks = 0;
        const task = looks % settings.stealRatio === 0 ? this.find() : scheduler.take();
        if (task === NO_TASK) continue;
        pool.isLooking = false;
        return task;
      }
      if (
        !pool.sleep(
          () => scheduler.hasWork(),
          () => timers.milliseconds,
          isHopeless,
        )
      )
        fail('deadlock', 0);
    }
  }

  private create(
    group: number,
    entry: number,
    environment: number,
    index: number,
    flags: number,
    position = 0,
  ): number {
    const { tasks } = this;
    const task = this.locale.table.create(group, entry, environment, index);
    if (task === NO_TASK) this.parts.fail('too many tasks', position);
    const record = recordOf(task);
    tasks[record + GROUP_LOCALE] = this.locale.id;
    tasks[record + SCOPE_LOCALE] = this.memory[this.state + WORKER_SCOPE + 1];
    tasks[record + SYNC_SCOPE] = this.memory[this.state + WORKER_SCOPE];
    tasks[record + FLAGS] = flags;
    this.targets[task] = this.memory[this.state + WORKER_TARGETS];
    return task;
  }

  /** Runs the task until it ends or waits, on top of whatever this worker is running. */
  private run(task: number): void {
    const { memory, state, tasks } = this;
    const record = recordOf(task);
    const outer = this.current;
    const outerScope = memory[state + WORKER_SCOPE];
    const outerScopeLocale = memory[state + WORKER_SCOPE + 1];
    const outerFlags = memory[state + WORKER_FLAGS];
    const outerTargets = memory[state + WORKER_TARGETS];
    this.current = task;
    memory[state + WORKER_TARGETS] = this.targets[task];
    memory[state + WORKER_SCOPE] = tasks[record + SYNC_SCOPE];
    memory[state + WORKER_SCOPE + 1] = tasks[record + SCOPE_LOCALE];
    memory[state + WORKER_FLAGS] = tasks[record + FLAGS];
    memory[state + WORKER_FRAMES] = tasks[record + FRAMES];
    this.nesting++;
    this.parts.remote.fence();
    this.parts.call(tasks[record + ENTRY], (tasks[record + ENVIRONMENT] >>> 0) * 4, tasks[record + INDEX]);
    this.parts.remote.fence();
    this.nesting--;
    if (memory[state + UNWINDING] === 0) this.retire(task);
    else this.setAside(task);
    this.current = outer;
    memory[state + WORKER_SCOPE] = outerScope;
    memory[state + WORKER_SCOPE + 1] = outerScopeLocale;
    memory[state + WORKER_FLAGS] = outerFlags;
    memory[state + WORKER_TARGETS] = outerTargets;
  }

  private retire(task: number): void {
    const { locale } = this;
    const group = this.tasks[recordOf(task) + GROUP] >>> 0;
    const groupLocale = this.tasks[recordOf(task) + GROUP_LOCALE];
    if (group === NO_GROUP) this.parts.finish();
    locale.table.release(task);
    if (groupLocale === locale.id) leaveGroup(locale, group);
    else this.parts.transport.leaveGroup(groupLocale, group);
  }

  private unwind(reason: number, position: number, awaited = 0): void {
    const record = recordOf(this.current);
    this.tasks[record + WAITING] = reason;
    this.tasks[record + POSITION] = position;
    this.awaited = awaited;
    this.memory[this.state + UNWINDING] = 1;
  }

  private setAside(task: number): void {
    const { memory, state, tasks, awaited } = this;
    const record = recordOf(task);
    tasks[record + FRAMES] = memory[state + WORKER_FRAMES];
    tasks[record + SYNC_SCOPE] = memory[state + WORKER_SCOPE];
    tasks[record + SCOPE_LOCALE] = memory[state + WORKER_SCOPE + 1];
    tasks[record + FLAGS] = memory[state + WORKER_FLAGS];
    this.targets[task] = memory[state + WORKER_TARGETS];
    tasks[record + HOME] = this.pool.self;
    memory[state + UNWINDING] = memory[state + WORKER_FRAMES] = 0;
    switch (tasks[record + WAITING]) {
      case FOR_VARIABLE:
        tasks[record + NEXT] = NO_TASK;
        if (memory[awaited + FIRST] === NO_TASK) memory[awaited + FIRST] = task;
        else tasks[recordOf(memory[awaited + LAST]) + NEXT] = task;
        memory[awaited + LAST] = task;
        return void Atomics.store(memory, this.guard, 0);
      case FOR_TASKS:
        memory[awaited + JOINER] = task;
        return Atomics.add(memory, awaited + PENDING, PARKED) === 0 ? resumeJoiner(this.locale, awaited) : undefined;
      case FOR_TIME:
        this.locale.timers.add(task);
        // A sleeping worker must learn how long it may sleep, in case this one goes on to a long task.
        return this.scheduler.hasWork() || this.nesting > 0 ? this.pool.wake(ANY_WORKER) : undefined;
      default: {
        // Otherwise this worker would take the same task again, and never look further.
        const other = this.scheduler.steal(false);
        if (other !== NO_TASK) this.scheduler.putYielded(other);
        return this.pool.wake(this.scheduler.putYielded(task));
      }
    }
  }

  /** Differs from that of every other task that exists, on any locale. */
  get identity(): number {
    return this.locale.id * MOST_TASKS + this.current;
  }

  /** Those that wait, those on this worker's stack, and one for each other busy worker. */
  get running(): number {
    const { pool, locale, nesting } = this;
    return [...locale.table.waiting()].length + nesting + pool.size - pool.idleWorkers - 1;
  }

  get flags(): number {
    return this.memory[this.state + WORKER_FLAGS];
  }

  /** How many tasks a forall should use, of the `limit` that it would on an idle locale. */
  forallTasks(limit: number): number {
    if (this.flags & (TaskFlag.serial | TaskFlag.chunk)) return 1;
    const isMain = this.tasks[recordOf(this.current) + ENTRY] === MAIN_ENTRY;
    return isMain || this.flags & TaskFlag.remote ? limit : Math.min(limit, 1 + this.pool.idleWorkers);
  }

  spawn(groupPointer: number, entry: number, environment: number, position: number, groupLocale: number): void {
    this.parts.remote.fence();
    const { flags } = this;
    const group = wordAt(groupPointer);
    const task = this.create(group, entry, environment, 0, flags & ~(TaskFlag.chunk | TaskFlag.remote), position);
    this.tasks[recordOf(task) + GROUP_LOCALE] = groupLocale;
    if (groupLocale === this.locale.id) Atomics.add(this.memory, group + PENDING, 1);
    else this.parts.transport.enterGroup(groupLocale, group);
    this.pool.wake(this.scheduler.putNew(task));
  }

  /** The remote task is the only one of its group. It is no chunk of a forall there, whatever this one is here. */
  on(groupPointer: number, entry: number, environment: number, locale: number, position: number): void {
    this.parts.remote.fence();
    const { memory, state } = this;
    const group = wordAt(groupPointer);
    memory[group + PENDING] = 1;
    const call = {
      entry,
      environment,
      group,
      scope: memory[state + WORKER_SCOPE],
      scopeLocale: memory[state + WORKER_SCOPE + 1],
      flags: (this.flags & ~TaskFlag.chunk) | TaskFlag.remote,
      targets: memory[state + WORKER_TARGETS],
    };
    if (!this.parts.transport.call(locale, call)) this.parts.fail('too many tasks', position);
    this.unwind(FOR_TASKS, position, group);
  }

  /** Runs the group's tasks that are next in this worker's queue, and then waits for the rest. */
  join(groupPointer: number, position: number): void {
    this.parts.remote.fence();
    const { memory } = this;
    const group = wordAt(groupPointer);
    while (Atomics.load(memory, group + PENDING) !== 0) {
      const child = this.nesting < DEEPEST_NESTING ? this.scheduler.takeChild(group) : NO_TASK;
      if (child === NO_TASK) return this.unwind(FOR_TASKS, position, group);
      this.run(child);
    }
  }

  /** Each index goes to the same worker every time, if that is idle, so that it finds its data in its cache. */
  private startChunks(group: number, entry: number, environment: number, count: number): void {
    this.parts.remote.fence();
    const { pool } = this;
    const flags = this.flags | TaskFlag.chunk;
    this.memory[group + PENDING] = count;
    for (let index = 1; index < count; index++) {
      pool.wake(
        this.scheduler.putFor((pool.self + index) % pool.size, this.create(group, entry, environment, index, flags)),
      );
    }
    this.run(this.create(group, entry, environment, 0, flags));
  }

  waitingForall(groupPointer: number, entry: number, environment: number, count: number, position: number): void {
    this.startChunks(wordAt(groupPointer), entry, environment, count);
    this.join(groupPointer, position);
  }

  /** The chunks never wait, so this one keeps its stack, and runs other tasks on top of it until they have ended. */
  forall(groupPointer: number, entry: number, environment: number, count: number): void {
    const { memory } = this;
    const { backoff, stealRatio } = this.parts.settings;
    const group = wordAt(groupPointer);
    this.startChunks(group, entry, environment, count);
    this.holding++;
    for (let looks = 1; Atomics.load(memory, group + PENDING) !== 0; looks++) {
      if (looks < backoff && looks % stealRatio !== 0) continue;
      const task = this.find();
      if (task !== NO_TASK) this.run(task);
      else if (looks >= backoff) {
        const pending = Atomics.or(memory, group + PENDING, SLEEPER);
        if (pending !== 0) Atomics.wait(memory, group + PENDING, pending | SLEEPER, JOIN_NAP_MILLISECONDS);
        Atomics.and(memory, group + PENDING, ~SLEEPER);
      }
    }
    this.holding--;
  }

  wait(listPointer: number, guardPointer: number, position: number, text: number, length: number): void {
    const record = recordOf(this.current);
    this.tasks[record + TEXT] = text;
    this.tasks[record + TEXT_LENGTH] = length;
    this.guard = wordAt(guardPointer);
    this.unwind(FOR_VARIABLE, position, wordAt(listPointer));
  }

  wakeFirst(listPointer: number): void {
    const list = wordAt(listPointer);
    const task = this.memory[list + FIRST];
    this.memory[list + FIRST] = this.tasks[recordOf(task) + NEXT];
    this.locale.ready(task);
  }

  yield(): void {
    this.parts.remote.fence();
    this.parts.transport.poll?.();
    const mayGiveWay = this.holding > 0 || this.scheduler.hasWork() || this.locale.timers.milliseconds === 0;
    // The task that is awaited may be on a worker that has no core.
    if (++this.yields % YIELDS_PER_NAP === 0) this.pause();
    if (mayGiveWay) this.unwind(NOT_WAITING, 0);
  }

  pause(): void {
    Atomics.wait(this.neverNotified, 0, 0, NAP_MILLISECONDS);
  }

  sleep(seconds: number, position: number): void {
    this.locale.table.setDeadline(this.current, now() + seconds * 1000);
    this.unwind(FOR_TIME, position);
  }
}
