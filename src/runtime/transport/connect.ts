/** Gives a worker its transport, and what else depends on where the other locales are. */
import type { WorkerServices } from '../imports.js';
import type { OutputWriter } from '../io/output.js';
import { liveBlocks } from '../leaks.js';
import type { WorkerRequest, WorkerSetup } from '../protocol.js';
import type { LocaleTasks } from '../tasks/locale.js';
import { Counts } from './counts.js';
import { InProcessTransport } from './in-process.js';
import type { Link } from './messages/link.js';
import { Pacer } from './messages/pacing.js';
import type { Duties } from './messages/server.js';
import { Traffic } from './messages/traffic.js';
import { MessageTransport } from './messages/transport.js';

export function connect(
  setup: WorkerSetup,
  locale: (id: number) => LocaleTasks,
  output: OutputWriter,
  send: (request: WorkerRequest) => void,
  link: Link | undefined,
): Pick<WorkerServices, 'transport' | 'counts' | 'countControl' | 'output'> {
  const counts = new Counts(setup.counts, setup.locale);
  if (!setup.cluster || !link) {
    const transport = new InProcessTransport(setup.locale, setup.locales.length, locale);
    return { transport, counts, countControl: counts, output };
  }
  const duties: Duties = {
    write: (descriptor, bytes) => void output.offer(descriptor, bytes, 0, bytes.length),
    flush: () => output.flush(),
    end(status, message) {
      if (output.close()) send({ kind: 'end', status, message });
    },
    exit: () => send({ kind: 'exit' }),
    liveBlocks: () => liveBlocks(setup),
  };
  const traffic = new Traffic(setup.cluster.traffic);
  const parts = { link, pacer: new Pacer(link), traffic, locale: locale(setup.locale), counts, duties };
  const transport = new MessageTransport(parts, setup.worker, setup.arguments.locales);
  return { transport, counts, countControl: transport.counts, output: setup.locale === 0 ? output : transport.output };
}
