/** The runtime under Node: `chapel-wasm/runtime`. */
import { createRuntime } from '../embedding/api.js';
import { NodeHost } from './node.js';

/** The build puts the text here. */
declare const WORKER_SCRIPT: string;

const host = new NodeHost(WORKER_SCRIPT);

export const { run, load } = createRuntime({
  createWorker: () => host.createWorker(),
  workerCount: (locales) => host.workerCount(locales),
  optimizeEagerly: () => host.optimizeEagerly(),
  enableRelaxedSimd: () => host.enableRelaxedSimd(),
});

/** Node has all that programs need. */
export const whatIsMissing = (): string | undefined => undefined;
