/** The runtime under Node: `chapel-wasm/runtime`. */
import { createRuntime } from '../embedding/api.js';
import { describeLack } from '../features.js';
import { NodeHost } from './node.js';

/** The build puts the text here. */
declare const WORKER_SCRIPT: string;

const host = new NodeHost(WORKER_SCRIPT);

/** The process is the embedder's, so nothing here sets a flag of its engine. */
export const { run, load } = createRuntime({
  engineName: host.engineName,
  createWorker: () => host.createWorker(),
  workerCount: (locales) => host.workerCount(locales),
});

export const whatIsMissing = (): string | undefined => describeLack(host.engineName);
