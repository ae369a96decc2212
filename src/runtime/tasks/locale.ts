import { MemoryAccess } from '../memory.js';
import { placeOfLocale, type ProcessSetup } from '../protocol.js';
import { NemesisScheduler } from './nemesis.js';
import { WorkerPool } from './pool.js';
import type { Scheduler } from './scheduler.js';
import { StealingScheduler } from './stealing.js';
import { NOT_WAITING, recordOf, TaskTable, WAITING } from './table.js';
import { Timers } from './timers.js';

/** One worker's view of a locale of this process: its own, or one on which it stands in for the worker of its number. */
export class LocaleTasks {
  readonly memory: MemoryAccess;
  readonly table: TaskTable;
  readonly scheduler: Scheduler;
  readonly timers: Timers;
  readonly pool: WorkerPool;

  constructor(
    setup: ProcessSetup & { readonly worker: number },
    readonly id: number,
    start: (locale: number, worker: number) => void,
  ) {
    const { worker, workers } = setup;
    const place = placeOfLocale(setup, id);
    const { memory, tasks, queues, timers } = setup.locales[place];
    const { scheduler, workersPerQueue } = setup.arguments.scheduling;
    const sharing = scheduler === 'sherwood' ? Math.min(workersPerQueue, workers) : 1;
    this.memory = new MemoryAccess(memory);
    const { words } = (this.table = new TaskTable(tasks));
    this.scheduler =
      scheduler === 'nemesis'
        ? new NemesisScheduler(queues, words, worker)
        : new StealingScheduler(queues, words, worker, sharing);
    this.timers = new Timers(timers, this.table);
    this.pool = new WorkerPool(setup.pool, place * workers, workers, worker, (other) => start(id, other));
  }

  ready(task: number): void {
    this.table.words[recordOf(task) + WAITING] = NOT_WAITING;
    this.pool.wake(this.scheduler.putWoken(task));
  }

  get hasNothingToDo(): boolean {
    return this.scheduler.isEmpty() && this.timers.isEmpty;
  }
}
