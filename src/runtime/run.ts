/** The main thread's part of a run. It runs no Chapel code: it starts workers and serves their output. */
import { prepareMember } from './cluster-start.js';
import { ClusterSupervisor } from './cluster-supervisor.js';
import { describeFailure } from './errors.js';
import type { Cluster, RuntimeHost } from './host/host.js';
import { encodeLine } from './protocol.js';
import { Hub } from './realms/hub.js';
import { isJoined } from './realms/layout.js';
import { commonNeeds, needsOf, prepareProcess, replan, type RunRequest } from './start.js';
import { Supervisor, writeLastWords } from './supervisor.js';

const STANDARD_OUTPUT = 1;

/**
 * Runs a program to its end, and gives its exit status. Whatever goes wrong is reported on standard error.
 * With a cluster it runs one rank, and then ends the process.
 */
export async function runProgram(request: RunRequest, host: RuntimeHost, cluster?: Cluster): Promise<number> {
  const restoreEngine = host.optimizeEagerly?.();
  let status = 1;
  try {
    status = await (cluster ? runRank(request, host, cluster) : runAlone(request, host));
  } catch (error) {
    writeLastWords(host, encodeLine(describeFailure(error)));
  } finally {
    restoreEngine?.();
  }
  return cluster ? cluster.leave(status) : status;
}

async function runAlone(request: RunRequest, host: RuntimeHost): Promise<number> {
  const start = prepareProcess(request, host);
  if ('text' in start) return print(host, start.text);
  if (!start.arguments.realms.some(isJoined)) return new Supervisor(host, start, request.profiling).run();
  const hub = await Hub.gather(request, host, start);
  const needs = commonNeeds([needsOf(start), ...hub.needs]);
  hub.agree(needs);
  return new Supervisor(host, replan(start, needs), request.profiling, hub).run();
}

async function runRank(request: RunRequest, host: RuntimeHost, cluster: Cluster): Promise<number> {
  const { start, hub } = await prepareMember(request, host, cluster);
  if ('text' in start) return print(host, start.text);
  try {
    return await new ClusterSupervisor(host, start, cluster, request.profiling, hub).run();
  } catch (error) {
    // The other processes count on this one by now, so it cannot leave in order.
    writeLastWords(host, encodeLine(describeFailure(error)));
    return cluster.abort(1);
  }
}

function print(host: RuntimeHost, text: string): number {
  host.write(STANDARD_OUTPUT, new TextEncoder().encode(text));
  return 0;
}
