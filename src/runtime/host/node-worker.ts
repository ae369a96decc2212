/** The script of a worker thread on Node. */
import { parentPort } from 'node:worker_threads';
import type { WorkerSetup } from '../protocol.js';
import { runWorker } from '../worker.js';
import { NodeFiles } from './node-files.js';
import { Mpi } from './node-mpi.js';

parentPort?.once('message', (setup: WorkerSetup) =>
  runWorker(
    setup,
    (request) => parentPort?.postMessage(request),
    setup.embedding ? undefined : new NodeFiles(setup.files),
    setup.cluster && new Mpi(setup.cluster.link),
  ),
);
