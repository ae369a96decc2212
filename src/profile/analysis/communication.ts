/** Gives each count of communication to a variable, a line, a loop nest and a pair of locales. */
import { tallyNames, UNKNOWN_CONTEXT, type LocaleMeasurements, type Traffic } from '../../abi/profile.js';
import {
  NO_VARIABLE,
  NOT_FOLLOWED,
  type AccessTraffic,
  type Communication,
  type Counts,
  type LoopTraffic,
  type SourceLine,
  type VariableName,
  type VariableTraffic,
} from '../format.js';
import { fieldOf, type Place } from '../program/map.js';
import { adviceOnAccess } from './advice.js';
import { groupBy } from '../../ir/group-by.js';
import { lineKey, sum } from './rows.js';
import { heatOf, rangeOf } from './indices.js';
import type { Stack, Stacks } from './stacks.js';

const NOWHERE = { file: '', line: 0 };
const countNames = ['remoteOps', 'local', ...tallyNames] as const;
/** A formal's local accesses go to the variable that is passed for it, if that is the same in up to so many contexts. */
const MOST_COMPARED_CONTEXTS = 16;

interface Item {
  readonly name: VariableName & { readonly key: string };
  readonly field: string;
  readonly at: SourceLine;
  readonly nest: readonly SourceLine[];
  readonly from: number;
  readonly to: number;
  readonly counts: Partial<Counts>;
  readonly traffic?: Traffic;
}

function countsOf(items: readonly Item[]): Counts {
  const entries = countNames.map((name) => [name, sum(items, ({ counts }) => counts[name] ?? 0)]);
  return Object.fromEntries(entries) as Counts;
}

const costliestFirst = <Row extends Counts>(rows: Row[]) =>
  rows.sort((a, b) => b.remoteOps - a.remoteOps || b.bytes - a.bytes || b.local - a.local);

const trafficOf = (items: readonly Item[]) => items.flatMap(({ traffic }) => traffic ?? []);
const byPair = (items: readonly Item[]) => groupBy(items, ({ from, to }) => `${from} ${to}`);
const pairOf = (same: readonly Item[]) => ({ from: same[0].from, to: same[0].to, ...countsOf(same) });
const isRemote = ({ remoteOps, cached, aggregated }: Counts) => remoteOps + cached + aggregated > 0;

export class CommunicationAnalysis {
  private readonly items: readonly Item[];

  constructor(
    private readonly stacks: Stacks,
    locales: readonly LocaleMeasurements[],
    private readonly isFollowed: (name: string) => boolean,
  ) {
    this.items = locales.flatMap(({ locale, traffic, runs }) => [
      ...traffic.map((one) => this.remoteItem(locale, one)),
      ...runs.flatMap(({ counter, count }) => this.localItems(locale, counter, count)),
    ]);
  }

  private placed(stack: Stack, place: Place | undefined): Pick<Item, 'name' | 'field' | 'at' | 'nest'> {
    const found = place && this.stacks.nameOf(place.variable);
    const isListed = found && this.isFollowed(found.variable);
    const variable = found ? NOT_FOLLOWED : NO_VARIABLE;
    const { file, line } = stack.at(0) ?? NOWHERE;
    return {
      name: isListed ? found : { variable, key: variable, type: '', context: '', ...NOWHERE },
      field: isListed ? fieldOf(place.path) : '',
      at: { file, line },
      nest: this.stacks.loopsOf(stack),
    };
  }

  /** An element of a distributed array belongs to the variable that was declared with it, by whatever name it is reached. */
  private remoteItem(from: number, traffic: Traffic): Item {
    const { stacks } = this;
    const { gets, puts, atomics, calls, cached, array } = traffic;
    const [{ stack }] = stacks.at(traffic);
    const owner = array && stacks.subjectOf(stacks.at(array)[0].stack, true);
    const named = stacks.subjectOf(stack, gets + cached + calls === 0);
    // Only the access knows the fields of the elements.
    const inElement = named?.path.slice(named.path.includes('[]') ? named.path.lastIndexOf('[]') : Infinity) ?? '';
    const place = owner && owner.variable !== named?.variable ? { ...owner, path: owner.path + inElement } : named;
    const counts = { ...traffic, remoteOps: gets + puts + atomics + calls };
    return { ...this.placed(stack, place), from, to: traffic.to, counts, traffic };
  }

  private localItems(locale: number, counter: number, count: number): Item[] {
    const { stacks } = this;
    const { group, reads, writes } = stacks.map.counters[counter];
    const { contexts } = stacks.map.groups[group];
    return [reads, writes].flatMap((shares) =>
      shares.map(([position, accesses]) => {
        const subjectIn = (context: number) => stacks.subjectOf(stacks.of(position, group, context), shares === writes);
        const each = Array.from({ length: contexts <= MOST_COMPARED_CONTEXTS ? contexts : 0 }, (_, at) =>
          subjectIn(at),
        );
        const isOne = each.length > 0 && each.every((place) => place?.variable === each[0]?.variable);
        const place = isOne ? each[0] : subjectIn(UNKNOWN_CONTEXT);
        const placed = this.placed(stacks.of(position, group, UNKNOWN_CONTEXT), place);
        return { ...placed, from: locale, to: locale, counts: { local: count * accesses } };
      }),
    );
  }

  result(): Communication {
    const totals = countsOf(this.items);
    const lost = countsOf(this.items.filter(({ name }) => name.key === NO_VARIABLE)).remoteOps;
    return {
      totals,
      coverage: totals.remoteOps > 0 ? 1 - lost / totals.remoteOps : 1,
      variables: costliestFirst(groupBy(this.items, ({ name }) => name.key).map((same) => this.variable(same))),
      loops: this.loops(),
      accesses: this.accesses(),
      pairs: costliestFirst(byPair(this.items).map(pairOf)),
    };
  }

  private variable(same: readonly Item[]): VariableTraffic {
    const { variable, type, context, file, line } = same[0].name;
    const withFields = groupBy(
      same.filter(({ field }) => field !== ''),
      ({ field }) => field,
    );
    return {
      ...{ variable, type, context, file, line },
      ...countsOf(same),
      fields: costliestFirst(withFields.map((ofOne) => ({ field: ofOne[0].field, ...countsOf(ofOne) }))),
      pairs: costliestFirst(byPair(same).map(pairOf)),
      indices: rangeOf(trafficOf(same)),
      heat: heatOf(trafficOf(same)),
    };
  }

  /** A loop that is reached in several ways has the nest of its costliest access. */
  private loops(): LoopTraffic[] {
    const rows = groupBy(this.items, ({ nest }) => lineKey(nest.at(-1) ?? NOWHERE)).map((same) => {
      const ranked = same.toSorted((a, b) => (b.counts.remoteOps ?? 0) - (a.counts.remoteOps ?? 0));
      const [{ nest }] = ranked;
      const variables = new Set(ranked.filter(({ traffic }) => traffic).map(({ name }) => name.variable));
      return { ...(nest.at(-1) ?? NOWHERE), nest: nest.slice(0, -1), variables: [...variables], ...countsOf(same) };
    });
    return costliestFirst(rows.filter(isRemote));
  }

  private accesses(): AccessTraffic[] {
    const rows = groupBy(this.items, ({ name, field, at }) => `${name.key} ${field} ${lineKey(at)}`).map((same) => {
      const { name, field, at, nest } = same.find(({ traffic }) => traffic) ?? same[0];
      const counts = countsOf(same);
      return {
        ...{ variable: name.variable, field, ...at, nest },
        ...counts,
        pairs: costliestFirst(byPair(same).map((ofOne) => ({ ...pairOf(ofOne), indices: rangeOf(trafficOf(ofOne)) }))),
        indices: rangeOf(trafficOf(same)),
        advice: adviceOnAccess(this.stacks.map, at, name.variable, counts),
      };
    });
    return costliestFirst(rows.filter(isRemote));
  }
}
