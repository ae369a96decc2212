// The public types of running a program. The build copies this file into the package's declarations, so it imports nothing.

/** What a program draws with the module Canvas, or the locales that own the elements of a distributed array. */
export interface Picture {
  readonly kind: 'values' | 'owners';
  /** The title that `draw` was given, or the indices of the distributed array. */
  readonly title: string;
  readonly rows: number;
  readonly columns: number;
  /** In row-major order. */
  readonly values: Float32Array;
  readonly location?: { readonly file: string; readonly line: number };
}

export interface RunOptions {
  /** Values for config constants and variables. */
  readonly configs?: Readonly<Record<string, string | number | bigint | boolean>>;
  /** 1 by default. */
  readonly locales?: number;
  /** The workers of each locale. By default the cores are divided among the locales. */
  readonly threads?: number;
  /** More arguments, as on a command line. */
  readonly arguments?: readonly string[];
  readonly stdin?: string | Uint8Array;
  /** The program's only files, by path. They lie in memory. */
  readonly files?: Readonly<Record<string, string | Uint8Array>>;
  /** A function for each `extern proc`. It may be async. */
  readonly externs?: object;
  /** Ends the program, and rejects the promise with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Gets the output as it comes. The result then holds none. */
  readonly onOutput?: (text: string, stream: 'stdout' | 'stderr') => void;
  /** The task that drew the picture waits for the promise, if there is one. */
  readonly onPicture?: (picture: Picture) => void | Promise<void>;
  /** For the playground alone, and may change in any release. */
  readonly onMeasured?: (measurements: unknown, status: number) => void;
  /** What messages call the bytes. */
  readonly name?: string;
}

export interface RunResult {
  /** Not 0 after a halt, a bad config or a bad module. The message is then on standard error. */
  readonly status: number;
  readonly stdout: string;
  readonly stderr: string;
  /** The files as the program left them. */
  readonly files: Record<string, Uint8Array>;
}

/** A program whose modules have been initialized, and that answers calls, one at a time. */
export interface Library<Exports> {
  readonly exports: Exports;
  /** Lets the calls under way finish, and ends the program. */
  close(): Promise<RunResult>;
}

export type AnyExports = Record<string, (...actuals: unknown[]) => Promise<unknown>>;

/** Runs a compiled program to its end. */
export type Run = (bytes: Uint8Array | ArrayBuffer, options?: RunOptions) => Promise<RunResult>;

/** Starts a compiled program as a library of its `export` procedures. Its `main` does not run. */
export type Load = <Exports = AnyExports>(
  bytes: Uint8Array | ArrayBuffer,
  options?: RunOptions,
) => Promise<Library<Exports>>;
