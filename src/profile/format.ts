/** profile.json. docs/profiling.md describes it for users. Times are in seconds, summed over the workers. */
import type { Activity, Indices, Tallies } from '../abi/profile.js';

/** Changes when a field is removed or changes its meaning. */
export const PROFILE_VERSION = 1;

export interface Counts extends Tallies {
  /** The messages: gets, puts, atomics and calls. */
  remoteOps: number;
  local: number;
}

export interface SourceLine {
  readonly file: string;
  readonly line: number;
}

export interface VariableName extends SourceLine {
  readonly variable: string;
  readonly type: string;
  readonly context: string;
}

export interface Pair extends Counts {
  readonly from: number;
  readonly to: number;
}

export interface IndexRange {
  readonly low: Indices;
  readonly high: Indices;
}

/** Estimates of the remote accesses in each cell of a grid over the indices, in row-major order. */
export interface IndexHeat extends IndexRange {
  /** The indices of one cell, and the number of cells, in each dimension. */
  readonly cellSizes: readonly number[];
  readonly shape: readonly number[];
  readonly cells: readonly number[];
}

export interface VariableTraffic extends VariableName, Counts {
  readonly fields: readonly (Counts & { readonly field: string })[];
  readonly pairs: readonly Pair[];
  readonly indices?: IndexRange;
  readonly heat?: IndexHeat;
}

/** The line is 0 for what is in no loop. */
export interface LoopTraffic extends SourceLine, Counts {
  /** The loops around it, through calls too, outermost first. */
  readonly nest: readonly SourceLine[];
  readonly variables: readonly string[];
}

export interface Advice {
  readonly reason: string;
  readonly remedy?: string;
}

export interface AccessTraffic extends SourceLine, Counts {
  readonly variable: string;
  readonly field: string;
  readonly nest: readonly SourceLine[];
  readonly pairs: readonly (Pair & { readonly indices?: IndexRange })[];
  readonly indices?: IndexRange;
  readonly advice: readonly Advice[];
}

export interface Communication {
  readonly totals: Counts;
  /** The share of the messages that found a variable, from 0 to 1. */
  readonly coverage: number;
  readonly variables: readonly VariableTraffic[];
  readonly loops: readonly LoopTraffic[];
  readonly accesses: readonly AccessTraffic[];
  readonly pairs: readonly Pair[];
}

export interface Share {
  readonly seconds: number;
  /** Of the time of work and communication. */
  readonly percent: number;
}

export interface Blame extends VariableName, Share {
  readonly fields: readonly (Share & { readonly field: string })[];
  /** The lines of its blame set, in the procedures that write it. Of a large program, only the first variables have them. */
  readonly lines: readonly SourceLine[];
}

export interface ProcedureTime extends SourceLine, Share {
  readonly procedure: string;
  /** Without the procedures that it calls. */
  readonly ownSeconds: number;
}

/** A procedure or module, and the variables that it declares, whose blame goes no further up. */
export interface BlamePoint extends Share {
  readonly context: string;
  readonly variables: readonly (Share & { readonly variable: string })[];
}

export interface LineCost extends SourceLine, Share {
  /** With the procedures that it calls. */
  readonly totalSeconds: number;
  readonly waitingSeconds: number;
  readonly advice: readonly Advice[];
}

export interface Flame extends SourceLine {
  readonly kind: 'program' | 'procedure' | 'loop' | 'line';
  readonly name: string;
  readonly seconds: number;
  readonly children: readonly Flame[];
}

export interface Time {
  readonly totals: Readonly<Record<Activity, number>>;
  readonly blame: readonly Blame[];
  readonly procedures: readonly ProcedureTime[];
  readonly blamePoints: readonly BlamePoint[];
  readonly lines: readonly LineCost[];
  readonly flame: Flame;
}

export interface Section {
  readonly time: Time;
  readonly communication: Communication;
}

export interface Profile extends Section {
  readonly version: number;
  readonly program: string;
  readonly status: number;
  readonly locales: number;
  readonly workers: number;
  /** By the clock. */
  readonly seconds: number;
  /** Below 1 with pulse sampling, whose counts are those of the recorded time alone. */
  readonly recordedShare: number;
  readonly phases: readonly (Section & { readonly name: string })[];
  /** What happened while CommDiagnostics counted, if it ever did. */
  readonly whileCounting?: Section;
  readonly sources: readonly { readonly file: string; readonly text: string }[];
}

export const NO_VARIABLE = '(no variable)';
export const NOT_FOLLOWED = '(not followed)';
