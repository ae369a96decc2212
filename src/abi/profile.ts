/**
 * What a program that is compiled for profiling tells the runtime, and what the runtime measures.
 *
 * Such a program keeps two numbers in each worker's block. The _marker_ names the stretch of code that runs, and the
 * _context_ the chain of calls and tasks that led to it. The compiler has the tables that say what they mean.
 */

/** The marker of code that has none. */
export const NO_MARKER = 0;

export const UNKNOWN_CONTEXT = -1;

/** The low bits of the marker's word say how many of the worker's `indices` belong to the access that follows. */
export const INDEX_COUNT_BITS = 2;

export const activities = ['idle', 'work', 'communication', 'waiting'] as const;
export type Activity = (typeof activities)[number];

export interface Whereabouts {
  readonly marker: number;
  readonly context: number;
}

/** A tag of VisualDebug, by its number or 0, and whether CommDiagnostics was counting. */
export interface Period {
  readonly phase: number;
  readonly isCounted: boolean;
}

export interface Sample extends Whereabouts, Period {
  readonly activity: Activity;
  /** Summed over the workers. */
  readonly milliseconds: number;
}

/** The first four are messages, as CommDiagnostics counts them. The last three are accesses that needed none of their own. */
export const tallyNames = ['gets', 'puts', 'atomics', 'calls', 'bytes', 'cached', 'prefetched', 'aggregated'] as const;
export type Tallies = Record<(typeof tallyNames)[number], number>;

/** In each of an array's first two dimensions. */
export type Indices = readonly number[];

/** What one access of the program has done with one other locale. */
export interface Traffic extends Whereabouts, Period, Tallies {
  readonly to: number;
  /** Where the distributed array was made, if the addresses lie in one. */
  readonly array?: Whereabouts;
  readonly low?: Indices;
  readonly high?: Indices;
  /** A sample of the elements, each of which stands for `weight` accesses. */
  readonly elements: readonly Indices[];
  readonly weight: number;
}

export interface LocaleMeasurements {
  readonly locale: number;
  readonly workers: number;
  readonly samples: readonly Sample[];
  readonly traffic: readonly Traffic[];
  /** How often each counted region of code ran. */
  readonly runs: readonly (Period & { readonly counter: number; readonly count: number })[];
}

/** Those of one process. */
export interface Measurements {
  readonly milliseconds: number;
  /** The part of that time in which communication was recorded. */
  readonly recordedShare: number;
  readonly phases: readonly (readonly [number: number, name: string])[];
  readonly locales: readonly LocaleMeasurements[];
}
