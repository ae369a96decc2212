import type { FileSystem } from '../io/file-system.js';
import type { WorkerRequest, WorkerSetup } from '../protocol.js';
import type { ListenSettings } from '../realms/arguments.js';
import type { Socket } from '../realms/frames.js';
import type { Link, LinkSetup } from '../transport/messages/link.js';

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
  /** The main thread's own. */
  readonly system: FileSystem;
  /** Closes what the program left open. No worker runs any more. */
  end(): void;
}

/** The processes that are the locales of one run, as the main thread of one of them sees them. */
export interface Cluster {
  readonly rank: number;
  readonly size: number;
  /** The same for processes that share their cores. */
  readonly cores: string;
  readonly link: Link;
  /** Every process calls it once, with the memory of its locale. Gives what the workers open their links with. */
  share(memory: WebAssembly.Memory, heapStart: number): LinkSetup;
  /** Every process calls it, while no message is on its way, and gets the words of each. */
  gather(words: Int32Array): Int32Array[];
  /** Has the action called as soon as the events that are waiting have been handled. */
  defer(action: () => void): void;
  /** Keeps workers from using their links, so that they can be stopped. */
  silence(): void;
  /** Ends this process. Every process calls it, when no message is on its way. */
  leave(status: number): never;
  /** Ends this process at once, which makes the launcher end the others. */
  abort(status: number): never;
}

/** A page that is served with these has shared memory. */
export const ISOLATION_HEADERS = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
};

/** Where one realm joins. */
export interface Door {
  readonly hasPage: boolean;
  /** For each connection that has the door's token. */
  enter(socket: Socket): void;
}

export interface Listener {
  /** For each door, with its token. */
  readonly addresses: readonly string[];
  close(): void;
}

/** What the runtime's main thread needs from Node or a browser. */
export interface RuntimeHost {
  readonly machineName: string;
  /** What messages call the engine, with its version. */
  readonly engineName: string;
  /** How many workers each of so many locales has. May throw a StartError. */
  workerCount(locales: number): number;
  /** Starts the program again, as a cluster, by the launcher's command. Throws a StartError if it cannot. */
  launch(command: string, locales: number): never;
  /** Serves the module to the realms that join. May reject with a StartError. */
  listen?(settings: ListenSettings, doors: readonly Door[], module: Uint8Array): Promise<Listener>;
  /** A file that the arguments name, or why it cannot be read. */
  readFile?(path: string): Uint8Array | string;
  createWorker(): WorkerThread;
  /** May throw a StartError. */
  beginFiles(): FileSession;
  /** The bytes are valid only during the call. False if nobody reads any more. Throws if they cannot be written. */
  write(descriptor: number, bytes: Uint8Array): boolean;
  /** Has the listener called when the user interrupts the program, until the returned function is called. */
  onInterrupt(listener: () => void): () => void;
  /** Makes the engine optimize the functions that it compiles from now on, until the returned function is called. */
  optimizeEagerly?(): () => void;
  /** Asks an engine that has relaxed SIMD only behind a flag to accept it. */
  enableRelaxedSimd?(): void;
}
