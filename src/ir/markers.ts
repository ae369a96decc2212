/** What the markers and contexts of a profiled program stand for. abi/profile.ts says how the runtime gets them. */

/** A position, with the number of its caller in the same table. */
export interface MarkedPosition {
  readonly file: string;
  readonly line: number;
  readonly site?: number;
  readonly subject?: number;
  readonly caller?: number;
}

/** Positions, each with a weight. Code of lib/ that has none belongs to the call that led to it. */
export type Shares = readonly (readonly [position: number | undefined, weight: number])[];

/** A call into a group of functions. It gives the contexts from `first` on, one for each context of its caller. */
export interface Entrance {
  readonly first: number;
  readonly position?: number;
  readonly group: number;
  /** There were too many contexts, so it gives one alone, and its caller's is lost. */
  readonly isCut: boolean;
}

export interface MarkerTables {
  readonly positions: readonly MarkedPosition[];
  /** For each group of functions that call each other. */
  readonly groups: readonly { readonly contexts: number; readonly entrances: readonly Entrance[] }[];
  /** The weights are estimates of time. */
  readonly markers: readonly { readonly group: number; readonly shares: Shares }[];
  /** The accesses of this locale's memory that one run of each counted region makes, or takes back. */
  readonly counters: readonly { readonly group: number; readonly reads: Shares; readonly writes: Shares }[];
}
