import type { ForeignProcedure } from './foreign.js';

/** A config variable or constant that can be set when the program starts. Its index in the manifest identifies it. */
export interface ConfigEntry {
  readonly name: string;
  readonly module: string;
  /** As Chapel prints it, such as `int(64)`. */
  readonly type: string;
  readonly isPrivate: boolean;
}

/** Changes whenever a module compiled before would not run correctly: with the imports, the layouts or the manifest. */
export const RUNTIME_INTERFACE_VERSION = 1;

/** The custom section that holds the manifest, as JSON. */
export const MANIFEST_SECTION = 'chapel.manifest';

/** The position that names no line. The runtime then looks for the user's function among the callers. */
export const NO_POSITION = 0;

export const realmTypeNames = ['node', 'mpi', 'remote', 'browser'] as const;
export type RealmType = (typeof realmTypeNames)[number];
export const isRealmType = (name: unknown): name is RealmType => realmTypeNames.some((known) => known === name);

export interface Manifest {
  readonly version: number;
  readonly configs: readonly ConfigEntry[];
  /** The user's procedures that JavaScript supplies, and those that it can call. Their indices identify them. */
  readonly externs: readonly ForeignProcedure[];
  readonly exports: readonly ForeignProcedure[];
  readonly takesArguments: boolean;
  /** Whether any code can run on a locale other than the first. */
  readonly isDistributed: boolean;
  /** Missing if the program has one realm, which is wherever it is started. */
  readonly realms?: readonly RealmType[];
  /** The size of its table of tasks, if it has `realms`. */
  readonly entries?: number;
  /** Whether remote reads go through a cache. */
  readonly cachesRemote: boolean;
  readonly isMemory64: boolean;
  /** It has fused multiply-adds. */
  readonly usesRelaxedSimd?: boolean;
  /** It is built for profiling, and has so many i64 counters after each worker's block. */
  readonly profile?: { readonly counters: number };
  /** The end of the program's globals. The runtime lays out the memory above. */
  readonly staticEnd: number;
  readonly files: readonly string[];
  /** Position n, counted from 1, is element n − 1: an index into `files`, and a line. */
  readonly positions: readonly (readonly [file: number, line: number])[];
  /** The position of each function, by its index in the module. */
  readonly functions: readonly number[];
  /** Missing if the program calls no procedure of its own. */
  readonly calls?: CallTable;
}

/** The calls in the user's code, in the order of their instructions. */
export interface CallTable {
  /** How many bytes each lies after the one before it, or after the module's start. */
  readonly steps: readonly number[];
  /** The frame of each, counted from 1. */
  readonly sites: readonly number[];
  /** A position, an index into `names`, and the frame that inlining has put it in, or 0. */
  readonly frames: readonly (readonly [position: number, routine: number, caller: number])[];
  readonly names: readonly string[];
}
