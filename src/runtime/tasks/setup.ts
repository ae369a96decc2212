/** Puts together one worker's part of the tasking, and says how a program's tasks end it. */
import { workerWords } from '../../abi/layout.js';
import { placeOf } from '../positions.js';
import type { WorkerSetup } from '../protocol.js';
import type { Transport } from '../transport/transport.js';
import type { LocaleTasks } from './locale.js';
import { describeWaitingTasks } from './report.js';
import { TaskRunner, type RunnerParts } from './runner.js';
import { MOST_TASKS } from './table.js';

export function createRunner(
  setup: WorkerSetup,
  locale: (id: number) => LocaleTasks,
  transport: Transport,
  call: RunnerParts['call'],
  end: (status: number, message?: Uint8Array) => never,
): TaskRunner {
  const { plan } = setup;
  const { manifest } = setup.program;
  const { scheduling: settings, memLeaks } = setup.arguments;
  const all = () => setup.locales.map((_, id) => locale(id));
  const endWith = (message: string) => end(1, new TextEncoder().encode(message));
  const liveBlocks = ({ memory }: LocaleTasks) =>
    plan.workers.map(({ workerState }) => memory.words[(workerState + workerWords.liveBlocks) >>> 2]);
  return new TaskRunner({
    locale: locale(setup.locale),
    state: plan.workers[setup.worker].workerState >>> 2,
    settings,
    transport,
    call,
    isHopeless: () => all().every((one) => one.hasNothingToDo),
    finish() {
      const live = memLeaks
        ? all()
            .flatMap(liveBlocks)
            .reduce((sum, count) => (sum + count) | 0)
        : 0;
      return live > 0
        ? endWith(`error: ${live} ${live === 1 ? 'block of memory was' : 'blocks of memory were'} never freed\n`)
        : end(0);
    },
    fail: (cause, position) =>
      endWith(
        cause === 'deadlock'
          ? describeWaitingTasks(manifest, all(), 'deadlock: no task can run again')
          : `${placeOf(manifest, position)}error: out of memory for tasks: at most ${MOST_TASKS} can exist at once\n`,
      ),
  });
}
