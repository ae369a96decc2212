/** How the processes of a cluster agree to start. */
import { helpText, parseArguments } from './arguments.js';
import { StartError } from './errors.js';
import { hashOf } from './hash.js';
import type { Cluster, RuntimeHost } from './host/host.js';
import { loadProgram } from './program.js';
import { placeOfLocale } from './protocol.js';
import { Hub } from './realms/hub.js';
import { isJoined, localesOfRank } from './realms/layout.js';
import { commonNeeds, createSetup, needsOf, replan, type RunRequest, type Start } from './start.js';
import { Pacer } from './transport/messages/pacing.js';
import { createTrafficBuffer } from './transport/messages/traffic.js';

/** No request has been made yet, so any channel for answers will do. */
const START_CHANNEL = 1;

/** Of the processes that cannot start, only the first throws, so that an error is printed once. */
export async function prepareMember(
  request: RunRequest,
  host: RuntimeHost,
  cluster: Cluster,
): Promise<{ start: Start; hub?: Hub }> {
  const own = Int32Array.of(hashOf(new TextEncoder().encode(cluster.cores)), hashOf(request.bytes));
  const all = cluster.gather(own);
  const start = await together(cluster, () => {
    if (own[1] !== all[0][1]) {
      throw new StartError(
        `error: '${request.fileName}' on locale ${cluster.rank} differs from the one on locale 0: copy the same file to every machine`,
      );
    }
    return prepareRank(request, host, cluster, all.filter(([cores]) => cores === own[0]).length);
  });
  if (!start || 'text' in start) return { start: start ?? { text: '' } };

  let hub: Hub | undefined;
  if (start.arguments.realms.some(isJoined)) {
    const hasGathered = await together(cluster, async () => {
      try {
        if (cluster.rank === 0) hub = await Hub.gather(request, host, start, cluster.size);
      } finally {
        awaitFirst(cluster);
      }
      return true;
    });
    if (!hasGathered) return { start: { text: '' } };
  }
  const { workers, pages } = commonNeeds([needsOf(start), ...(hub?.needs ?? [])]);
  const needs = commonNeeds(
    cluster.gather(Int32Array.of(workers, pages)).map(([workers, pages]) => ({ workers, pages })),
  );
  hub?.agree(needs);
  const planned = replan(start, needs);
  const ranks = start.arguments.realms.find(({ type }) => type === 'mpi') ?? start.arguments.realms[0];
  const { memory } = start.locales[placeOfLocale(start, ranks.first + cluster.rank)];
  const link = cluster.share(memory, planned.plan.heapStart);
  return { start: { ...planned, cluster: { ranks, link, traffic: createTrafficBuffer() } }, hub };
}

function prepareRank(request: RunRequest, host: RuntimeHost, cluster: Cluster, sharers: number): Start {
  const program = loadProgram(request.bytes, request.fileName, host);
  const parsed = parseArguments(request.arguments, program.manifest, cluster.size, host);
  if (parsed.help) return { text: cluster.rank === 0 ? helpText(request.programName, program.manifest) : '' };
  const locales = localesOfRank(parsed.realms, cluster.rank);
  const workers = host.workerCount(program.manifest.isDistributed ? sharers + locales.length - 1 : 1);
  return createSetup(request.programName, program, parsed, locales, workers);
}

/** Every process takes the step. Gives nothing if it has failed in an earlier one. */
async function together<Result>(cluster: Cluster, step: () => Result | Promise<Result>): Promise<Result | undefined> {
  let result: Result | undefined;
  let failure: unknown;
  try {
    result = await step();
  } catch (error) {
    failure = error;
  }
  const firstFailed = cluster.gather(Int32Array.of(Number(failure !== undefined))).findIndex(([failed]) => failed);
  if (firstFailed === cluster.rank) throw failure;
  return firstFailed < 0 ? result : undefined;
}

/** A gather would keep a core busy in each process for as long as the first waits for its guests. */
function awaitFirst({ rank, size, link }: Cluster): void {
  const [pacer, signal] = [new Pacer(link), new Uint8Array(1)];
  if (rank > 0) pacer.finish(link.receive(0, START_CHANNEL, signal), 1);
  else for (let other = 1; other < size; other++) pacer.finish(link.send(other, START_CHANNEL, signal), 1);
}
