/** Puts together one worker's part of the tasking, and says how a program's tasks end it. */
import { placeOf } from '../positions.js';
import { hasOtherProcesses, type Ending, type WorkerSetup } from '../protocol.js';
import type { Transport } from '../transport/transport.js';
import type { LocaleTasks } from './locale.js';
import { describeWaitingTasks, tooManyTasks } from './report.js';
import { TaskRunner, type RunnerParts } from './runner.js';

export function createRunner(
  setup: WorkerSetup,
  locale: (id: number) => LocaleTasks,
  transport: Transport,
  remote: RunnerParts['remote'],
  call: RunnerParts['call'],
  end: (ending: Ending) => never,
): TaskRunner {
  const { plan } = setup;
  const { manifest } = setup.program;
  const { scheduling: settings } = setup.arguments;
  const all = () => setup.locales.map(({ id }) => locale(id));
  const endWith = (message: string) => end({ status: 1, message: new TextEncoder().encode(message) });
  // Otherwise another process may yet send work.
  const seesAllTasks = !hasOtherProcesses(setup) || !manifest.isDistributed || setup.arguments.locales === 1;
  return new TaskRunner({
    locale: locale(setup.locale),
    state: plan.workers[setup.worker].workerState >>> 2,
    settings,
    transport,
    remote,
    call,
    isHopeless: () => seesAllTasks && all().every((one) => one.hasNothingToDo),
    finish: () => end({ status: 0, isComplete: true }),
    fail: (cause, position) =>
      endWith(
        cause === 'deadlock'
          ? describeWaitingTasks(manifest, all(), 'deadlock: no task can run again')
          : placeOf(manifest, position) + tooManyTasks,
      ),
  });
}
