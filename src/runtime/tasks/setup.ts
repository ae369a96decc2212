/** Puts together one worker's part of the tasking, and says how a program's tasks end it. */
import { workerWords } from '../../abi/layout.js';
import type { MemoryAccess } from '../memory.js';
import { placeOf } from '../positions.js';
import type { WorkerSetup } from '../protocol.js';
import { NemesisScheduler } from './nemesis.js';
import { WorkerPool } from './pool.js';
import { describeWaitingTasks } from './report.js';
import { TaskRunner, type RunnerParts } from './runner.js';
import { StealingScheduler } from './stealing.js';
import { MOST_TASKS, TaskTable } from './table.js';
import { Timers } from './timers.js';

export function createRunner(
  setup: WorkerSetup,
  memory: MemoryAccess,
  call: RunnerParts['call'],
  start: (worker: number) => void,
  end: (status: number, message?: Uint8Array) => never,
): TaskRunner {
  const { worker, queues, plan } = setup;
  const { manifest } = setup.program;
  const { scheduling: settings, memLeaks } = setup.arguments;
  const table = new TaskTable(setup.tasks);
  const sharing = settings.scheduler === 'sherwood' ? Math.min(settings.workersPerQueue, setup.workers) : 1;
  const endWith = (message: string) => end(1, new TextEncoder().encode(message));
  return new TaskRunner({
    memory: memory.words,
    state: plan.workers[worker].workerState >>> 2,
    table,
    scheduler:
      settings.scheduler === 'nemesis'
        ? new NemesisScheduler(queues, table.words, worker)
        : new StealingScheduler(queues, table.words, worker, sharing),
    settings,
    pool: new WorkerPool(setup.pool, setup.workers, worker, start),
    timers: new Timers(setup.timers, table),
    call,
    finish() {
      const live = plan.workers.reduce(
        (sum, { workerState }) => (sum + memory.words[(workerState + workerWords.liveBlocks) >>> 2]) | 0,
        0,
      );
      return memLeaks && live > 0
        ? endWith(`error: ${live} ${live === 1 ? 'block of memory was' : 'blocks of memory were'} never freed\n`)
        : end(0);
    },
    fail: (cause, position) =>
      endWith(
        cause === 'deadlock'
          ? describeWaitingTasks(manifest, table, memory, 'deadlock: no task can run again')
          : `${placeOf(manifest, position)}error: out of memory for tasks: at most ${MOST_TASKS} can exist at once\n`,
      ),
  });
}
