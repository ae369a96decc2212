/** The scheduling policy: where a task that can run waits, and who runs it next. */

export const schedulerNames = ['distrib', 'nemesis', 'sherwood'] as const;

export interface SchedulerSettings {
  readonly scheduler: (typeof schedulerNames)[number];
  /** How many times an idle worker looks at its own queue for each attempt to steal. */
  readonly stealRatio: number;
  /** How many times it looks before it sleeps. */
  readonly backoff: number;
  /** For sherwood: how many workers share a queue, and how many tasks they steal at once. */
  readonly workersPerQueue: number;
}

/** The back-off lasts about a fifth of a millisecond: longer than the serial code between two foralls usually takes. */
export const defaultSettings: SchedulerSettings = {
  scheduler: 'distrib',
  stealRatio: 128,
  backoff: 20_000,
  workersPerQueue: 4,
};

/** Any worker can come for the task. */
export const ANY_WORKER = -1;

/** One worker's view of the queues. Each `put` gives the worker that must be awake for the task to run. */
export interface Scheduler {
  putNew(task: number): number;
  putFor(worker: number, task: number): number;
  putWoken(task: number): number;
  /** Behind the tasks that are there. */
  putYielded(task: number): number;
  /** The next task of the worker's own queue. */
  take(): number;
  /** The next task of its own queue, if that is of the group. */
  takeChild(group: number): number;
  /** A patient thief leaves a task to its own worker until it has seen it twice. */
  steal(isPatient: boolean): number;
  /** Whether there is a task that this worker can get, and whether there is any at all. */
  hasWork(): boolean;
  isEmpty(): boolean;
}

/** Each queue's header has a cache line of its own. */
export const QUEUE_WORDS = 16;

export function createQueueBuffer(workers: number): SharedArrayBuffer {
  return new SharedArrayBuffer(workers * QUEUE_WORDS * 4);
}
