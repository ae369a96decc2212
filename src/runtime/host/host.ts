import type { WorkerRequest, WorkerSetup } from '../protocol.js';

/** A thread that calls `runWorker` with the setup that it is given. */
export interface WorkerThread {
  begin(setup: WorkerSetup, onRequest: (request: WorkerRequest) => void, onFailure: (error: unknown) => void): void;
  /** Stops it, even in an endless loop. */
  stop(): void;
}

/** What the runtime's main thread needs from Node or a browser. */
export interface RuntimeHost {
  /** How many workers run at once. May throw a StartError. */
  workerCount(): number;
  createWorker(): WorkerThread;
  /** The bytes are valid only during the call. False if nobody reads any more. Throws if they cannot be written. */
  write(descriptor: number, bytes: Uint8Array): boolean;
  /** Makes the engine optimize the functions that it compiles from now on, until the returned function is called. */
  optimizeEagerly(): () => void;
}
