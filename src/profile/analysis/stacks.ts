/** Turns a position and a context back into the statements that led there, and into the variable that is reached. */
import { UNKNOWN_CONTEXT, type Whereabouts } from '../../abi/profile.js';
import type { MarkedPosition } from '../../ir/markers.js';
import type { SourceLine, VariableName } from '../format.js';
import type { Place, ProgramMap, Site } from '../program/map.js';
import { groupBy } from '../../ir/group-by.js';
import { lineKey } from './rows.js';

/** Innermost first. */
export type Stack = readonly MarkedPosition[];

const keyOf = (site: Site) => `${site.procedure} ${lineKey(site)}`;

export class Stacks {
  private readonly byLine: ReadonlyMap<string, readonly Site[]>;

  constructor(readonly map: ProgramMap) {
    this.byLine = new Map(groupBy(map.sites, keyOf).map((same) => [keyOf(same[0]), same]));
  }

  /** A loop's iterator is called by another statement of its line. */
  private actualAt(site: Site, wanted: number): Place | undefined {
    const actuals = [site, ...(this.byLine.get(keyOf(site)) ?? [])].flatMap((one) => one.actuals);
    return actuals.find(([formal]) => formal === wanted)?.[1];
  }

  of(position: number | undefined, startGroup: number, startContext: number): Stack {
    const { positions, groups } = this.map;
    const stack: MarkedPosition[] = [];
    const climb = (from: number | undefined) => {
      for (let at = from; at !== undefined; at = positions[at].caller) stack.push(positions[at]);
    };
    climb(position);
    for (let [group, given] = [startGroup, startContext]; group >= 0;) {
      const context = groups[group].contexts === 1 ? 0 : given;
      const entrance = groups[group].entrances.findLast(({ first }) => first <= context);
      if (!entrance) break;
      climb(entrance.position);
      [group, given] = [entrance.group, entrance.isCut ? UNKNOWN_CONTEXT : context - entrance.first];
    }
    // The start and the end of the program belong to no line.
    return stack.slice(0, stack.findLastIndex(({ site }) => site !== undefined) + 1);
  }

  /** The stacks among which a marker's time is divided, each with its part. */
  at({ marker, context }: Whereabouts): { stack: Stack; part: number }[] {
    const { group, shares } = this.map.markers.at(marker) ?? this.map.markers[0];
    const total = shares.reduce((all, [, weight]) => all + weight, 0);
    if (total === 0) return [{ stack: this.of(shares.at(0)?.[0], group, context), part: 1 }];
    return shares
      .filter(([, weight]) => weight > 0)
      .map(([position, weight]) => ({ stack: this.of(position, group, context), part: weight / total }));
  }

  sitesOf(stack: Stack): { readonly number: number; readonly site: Site }[] {
    return stack.flatMap(({ site }) => (site === undefined ? [] : [{ number: site, site: this.map.sites[site] }]));
  }

  /** Outermost first. */
  loopsOf(stack: Stack): SourceLine[] {
    return this.sitesOf(stack)
      .reverse()
      .flatMap(({ site: { file, loops } }) => loops.map((line) => ({ file, line })));
  }

  /** What the innermost statement reaches. A formal is followed out to the variable that was passed for it. */
  subjectOf(stack: Stack, isWrite: boolean): Place | undefined {
    const { subjects, variables, sites } = this.map;
    const first = stack.findIndex(({ site, subject }) => site !== undefined || subject !== undefined);
    const subject = stack.at(first)?.subject;
    if (subject === undefined) return undefined;
    let place = isWrite ? subjects[subject].written : subjects[subject].read;
    for (let at = first + 1; at < stack.length && variables[place.variable].isFormal; at++) {
      const { site } = stack[at];
      const given = site === undefined ? undefined : this.actualAt(sites[site], place.variable);
      // An initializer builds what its caller declares.
      const isBuilt = site !== undefined && !given && variables[place.variable].context.endsWith('.init');
      const actual = isBuilt ? this.subjectOf(stack.slice(at), true) : given;
      if (actual) place = { variable: actual.variable, path: actual.path + place.path };
    }
    return place;
  }

  /** All the instantiations of a procedure give one variable the same name and key. */
  nameOf(variable: number): (VariableName & { readonly key: string }) | undefined {
    const { name, type, context, file, line } = this.map.variables[variable];
    return name === undefined
      ? undefined
      : { variable: name, type, context, file, line, key: `${name} ${line} ${file}` };
  }
}
