// The public types of compiling. The build copies this file into the package's declarations, so it imports nothing.

/** The text of one file, or several by name. The first is the program; the others are there for it to `use`. */
export type Sources = string | Readonly<Record<string, string | Uint8Array>>;

export interface CompileOptions {
  /** As the flags of the command. */
  readonly fast?: boolean;
  readonly checks?: boolean;
  /** Leaves out every optimization. */
  readonly baseline?: boolean;
  readonly memory64?: boolean;
  readonly fma?: boolean;
  /** As `-g`. */
  readonly debug?: boolean;
  readonly commOpts?: boolean;
  readonly cacheRemote?: boolean;
  readonly mainModule?: string;
  /** As `-s`: a Chapel expression for each config. */
  readonly settings?: Readonly<Record<string, string>>;
  /** For `web`, loops reach a browser's optimizing compiler sooner, and can be stopped at once. By default, where you are. */
  readonly target?: 'node' | 'web';
  /** Each distributed array gives `onPicture` the locales that own its elements. */
  readonly showOwners?: boolean;
  /** Also gives the optimized IR, and the module as text. */
  readonly ir?: boolean;
  readonly wat?: boolean;
  /** For the playground alone, and may change in any release. */
  readonly profile?: boolean;
}

export interface CompileMessage {
  readonly severity: 'error' | 'warning' | 'note';
  readonly message: string;
  /** Lines and columns count from 1. */
  readonly location?: { readonly file: string; readonly line: number; readonly column?: number };
}

export interface CompileResult {
  /** The module. It is missing after an error. */
  readonly bytes?: Uint8Array;
  readonly diagnostics: readonly CompileMessage[];
  /** What `run` can set. */
  readonly configs: readonly { readonly name: string; readonly module: string; readonly type: string }[];
  /** A .d.ts file with the interfaces `Exports` and `Externs`, if the program has such procedures. */
  readonly declarations?: string;
  readonly ir?: string;
  readonly wat?: string;
  /** For the playground alone, and may change in any release. */
  readonly map?: unknown;
}

/** Compiles on another thread, which stays warm. A fault in the program is a diagnostic, not a rejection. */
export type Compile = (sources: Sources, options?: CompileOptions) => Promise<CompileResult>;
