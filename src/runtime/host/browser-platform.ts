/** A browser's threads. */
import type { Platform } from '../embedding/api.js';
import { StartError } from '../errors.js';
import type { WorkerRequest } from '../protocol.js';
import type { WorkerThread } from './host.js';

/** The build puts the text of browser-worker.ts here, so that the runtime is one file wherever it is served from. */
declare const WORKER_SCRIPT: string;

/** What the page lacks to run programs, and how to get it; nothing if it can. */
export function whatIsMissing(): string | undefined {
  if (typeof WebAssembly === 'undefined') return 'This browser has no WebAssembly, or has it turned off.';
  if (typeof SharedArrayBuffer !== 'undefined' && crossOriginIsolated) return undefined;
  return (
    "Chapel's threads need shared memory (SharedArrayBuffer), which this page does not have. " +
    (isSecureContext && location.protocol !== 'file:'
      ? "Serve it with the headers 'Cross-Origin-Opener-Policy: same-origin' and 'Cross-Origin-Embedder-Policy: " +
        "require-corp', as 'chplw serve' does, or allow service workers, which can add them."
      : "Open it over HTTPS or from localhost, for example with 'chplw serve FOLDER'.")
  );
}

/** Browsers also give the names of those that they descend from, so the most particular is tried first. */
function browserName(): string {
  const marks = { Edge: 'Edg', Firefox: 'Firefox', Chrome: 'Chrome', Safari: 'Version' };
  for (const [name, mark] of Object.entries(marks)) {
    const version = new RegExp(`${mark}/(\\d+)`).exec(globalThis.navigator?.userAgent ?? '');
    if (version) return `${name} ${version[1]}`;
  }
  return 'this browser';
}

const scriptAddress = URL.createObjectURL(new Blob([WORKER_SCRIPT], { type: 'text/javascript' }));

function createWorker(): WorkerThread {
  const worker = new Worker(scriptAddress, { name: 'chapel' });
  return {
    begin(setup, onRequest, onFailure) {
      worker.onmessage = ({ data }: MessageEvent<WorkerRequest>) => onRequest(data);
      worker.onerror = ({ message }) => onFailure(message || 'the browser would not start it');
      worker.onmessageerror = () => onFailure('a message from it could not be read');
      worker.postMessage(setup);
    },
    stop: () => Promise.resolve(worker.terminate()),
  };
}

export const platform: Platform = {
  engineName: browserName(),
  createWorker,
  workerCount(locales) {
    const missing = whatIsMissing();
    if (missing) throw new StartError(`error: ${missing}`);
    return Math.ceil(navigator.hardwareConcurrency / locales);
  },
};
