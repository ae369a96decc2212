/** The main thread's part of a run. It runs no Chapel code: it starts workers and serves their output. */
import { internalError, StartError } from './errors.js';
import type { Cluster, RuntimeHost } from './host/host.js';
import { ClusterSupervisor } from './cluster-supervisor.js';
import { prepareMember, prepareProcess, type RunRequest } from './start.js';
import { encodeLine, Supervisor, writeLastWords } from './supervisor.js';

const STANDARD_OUTPUT = 1;

/**
 * Runs a program to its end, and gives its exit status. Whatever goes wrong is reported on standard error.
 * With a cluster it runs one locale, and then ends the process.
 */
export async function runProgram(request: RunRequest, host: RuntimeHost, cluster?: Cluster): Promise<number> {
  const restoreEngine = host.optimizeEagerly();
  let status = 0;
  try {
    const start = cluster ? prepareMember(request, host, cluster) : prepareProcess(request, host);
    if ('text' in start) host.write(STANDARD_OUTPUT, new TextEncoder().encode(start.text));
    else if (!cluster) status = await new Supervisor(host, start, request.profiling).run();
    else
      status = await superviseMember(
        cluster,
        () => new ClusterSupervisor(host, start, cluster, request.profiling),
        host,
      );
  } catch (error) {
    reportFailure(host, error);
    status = 1;
  } finally {
    restoreEngine();
  }
  return cluster ? cluster.leave(status) : status;
}

/** The other processes count on this one by now, so it cannot leave in order if it fails. */
async function superviseMember(cluster: Cluster, create: () => Supervisor, host: RuntimeHost): Promise<number> {
  try {
    return await create().run();
  } catch (error) {
    reportFailure(host, error);
    return cluster.abort(1);
  }
}

function reportFailure(host: RuntimeHost, error: unknown): void {
  writeLastWords(host, encodeLine(error instanceof StartError ? error.message : internalError(error)));
}
