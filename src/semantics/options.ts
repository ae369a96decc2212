import type { RealmType } from '../abi/manifest.js';

/** What the front end needs to know about the program that it is asked for. */
export interface ProgramOptions {
  readonly files: readonly string[];
  readonly modulePaths: readonly string[];
  /** From `-s name=value`. A bare `-s name` gives `true`. */
  readonly settings: ReadonlyMap<string, string>;
  readonly checks: boolean;
  /** Code may run on several locales. The front end finds this out by itself. */
  readonly isDistributed?: boolean;
  /** The front end reads them from the settings, unless the program has configs of those names. */
  readonly realms?: readonly RealmType[];
  /** Both are on unless they are false. */
  readonly cachesRemote?: boolean;
  readonly optimizesCommunication?: boolean;
  /** The program uses a prefetch pattern. The front end finds this out by itself, too. */
  readonly prefetches?: boolean;
  readonly isMemory64?: boolean;
  /** Each distributed array sends a picture of its locales. */
  readonly showsOwners?: boolean;
  /** It is built for `chplw profile`. */
  readonly profiles?: boolean;
  /** An error also lists the places in lib/ that led to it. */
  readonly traceLibrary?: boolean;
  readonly mainModule?: string;
}
