/** The script of a worker in a browser. */
import type { WorkerSetup } from '../protocol.js';
import { runWorker } from '../worker.js';

addEventListener('message', ({ data }: MessageEvent<WorkerSetup>) =>
  runWorker(data, (request) => postMessage(request)),
);
