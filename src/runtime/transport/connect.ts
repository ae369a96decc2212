/** Gives a worker its transport, and what else depends on where the other locales are. */
import type { WorkerServices } from '../imports.js';
import type { OutputWriter } from '../io/output.js';
import { liveBlocks } from '../leaks.js';
import { placeOfLocale, type WorkerRequest, type WorkerSetup } from '../protocol.js';
import { FrameCarrier, Mailbox } from '../realms/carrier.js';
import { holds } from '../realms/layout.js';
import type { LocaleTasks } from '../tasks/locale.js';
import { Counts } from './counts.js';
import { InProcessTransport } from './in-process.js';
import { LinkCarrier } from './messages/client.js';
import type { Link } from './messages/link.js';
import { Pacer } from './messages/pacing.js';
import type { RankDuties } from './messages/server.js';
import { Traffic } from './messages/traffic.js';
import { MessageTransport } from './messages/transport.js';

export function connect(
  setup: WorkerSetup,
  locale: (id: number) => LocaleTasks,
  output: OutputWriter,
  send: (request: WorkerRequest) => void,
  link: Link | undefined,
): Pick<WorkerServices, 'transport' | 'counts' | 'countControl' | 'output'> {
  const { locale: here, worker, cluster } = setup;
  const counts = new Counts(setup.counts, here);
  const residents = setup.locales.map(({ id }) => id);
  const near = new InProcessTransport(here, residents, locale);
  const { mailboxes } = setup.locales[placeOfLocale(setup, here)];
  if (!cluster && !mailboxes) return { transport: near, counts, countControl: counts, output };

  const duties: RankDuties = {
    write: (descriptor, bytes) => void output.offer(descriptor, bytes, 0, bytes.length),
    flush: () => output.flush(),
    end(status, message) {
      if (output.close()) send({ kind: 'end', status, message });
    },
    exit: () => send({ kind: 'exit' }),
    liveBlocks: () => liveBlocks(setup),
    pass: (frame) => send({ kind: 'frame', frame }),
  };
  const { memory } = locale(here);
  const ranks = cluster && holds(cluster.ranks, here) ? cluster.ranks : undefined;
  const byLink =
    cluster &&
    ranks &&
    link &&
    new LinkCarrier({
      link,
      ranks,
      pacer: new Pacer(link),
      traffic: new Traffic(cluster.traffic),
      locale: locale(here),
      counts,
      duties,
    });
  const byFrames =
    mailboxes && new FrameCarrier({ locale: here, worker }, memory, new Mailbox(mailboxes, worker), send);
  const carriers = Array.from({ length: setup.arguments.locales }, (_, id) =>
    residents.includes(id) ? undefined : ranks && holds(ranks, id) ? byLink : byFrames,
  );
  const transport = new MessageTransport({ here, worker, memory, carriers, near, counts, writer: ranks?.first ?? 0 });
  return { transport, counts, countControl: transport.counts, output: residents[0] === 0 ? output : transport.output };
}
