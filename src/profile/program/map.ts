/** What the compiler knows of a program that it built for profiling. It is plain data, and its parts name each other by number. */
import type { MarkerTables } from '../../ir/markers.js';
import type { SourceLine } from '../format.js';

export interface MappedVariable extends SourceLine {
  /** Missing for one that the compiler made. */
  readonly name?: string;
  readonly type: string;
  /** The procedure or module that declares it. */
  readonly context: string;
  /** It stands for an actual of its procedure. */
  readonly isFormal: boolean;
}

/** A variable, or a part of one. Each step of the path is `.field`, or `[]` for the elements of an array. */
export interface Place {
  readonly variable: number;
  readonly path: string;
}

/** A use of a place, which can see the definitions from `first` to `last` of its procedure. */
export interface Use extends Place {
  readonly first: number;
  readonly last: number;
}

/** A write. A condition writes a variable too, which the code that it controls uses. */
export interface Definition extends Place {
  /** The statement whose time goes into it. */
  readonly site?: number;
  readonly uses: readonly Use[];
  /** For one that a call makes: what the callee wrote. */
  readonly through?: Place & { readonly procedure: number };
}

/** One instantiation. The first is the code at the top of all modules. */
export interface Procedure extends SourceLine {
  readonly name: string;
  readonly definitions: readonly Definition[];
}

/** A statement. */
export interface Site extends SourceLine {
  readonly procedure: number;
  /** The lines of the loops around it, outermost first. A loop's own statement is inside the loop. */
  readonly loops: readonly number[];
  /** What the formals of the procedures that it calls stand for. */
  readonly actuals: readonly (readonly [formal: number, actual: Place])[];
}

/** What an access reads and what it writes, if it is one. */
export interface Subject {
  readonly read: Place;
  readonly written: Place;
}

export interface ProgramMap extends MarkerTables {
  readonly variables: readonly MappedVariable[];
  readonly procedures: readonly Procedure[];
  readonly sites: readonly Site[];
  readonly subjects: readonly Subject[];
  readonly remarks: readonly (SourceLine & { readonly text: string; readonly isOnCommunication: boolean })[];
  readonly optimizesCommunication: boolean;
  readonly sources: readonly { readonly file: string; readonly text: string }[];
}

/** Whether one of two paths lies within the other. */
export function overlaps(one: string, other: string): boolean {
  const [short, long] = one.length <= other.length ? [one, other] : [other, one];
  return long.startsWith(short) && !/\w/.test(long.charAt(short.length));
}

/** The fields of a path, as in `cell.mass`. */
export const fieldOf = (path: string): string => path.replaceAll('[]', '').slice(1);
