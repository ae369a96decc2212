import type { WorkerRequest, WorkerSetup } from '../protocol.js';

/** A thread that calls `runWorker` with the setup that it is given, and with the host's file system. */
export interface WorkerThread {
  begin(setup: WorkerSetup, onRequest: (request: WorkerRequest) => void, onFailure: (error: unknown) => void): void;
  /** Stops it, even in an endless loop. The promise is fulfilled once it runs no more. */
  stop(): Promise<unknown>;
}

/** The files of one run. */
export interface FileSession {
  /** Goes to each worker, where the host makes a `FileSystem` of it. */
  readonly shared: SharedArrayBuffer;
  /** Closes what the program left open. No worker runs any more. */
  end(): void;
}

/** What the runtime's main thread needs from Node or a browser. */
export interface RuntimeHost {
  /** How many workers each of so many locales has. May throw a StartError. */
  workerCount(locales: number): number;
  createWorker(): WorkerThread;
  /** May throw a StartError. */
  beginFiles(): FileSession;
  /** The bytes are valid only during the call. False if nobody reads any more. Throws if they cannot be written. */
  write(descriptor: number, bytes: Uint8Array): boolean;
  /** Has the listener called when the user interrupts the program, until the returned function is called. */
  onInterrupt(listener: () => void): () => void;
  /** Makes the engine optimize the functions that it compiles from now on, until the returned function is called. */
  optimizeEagerly(): () => void;
}
