/**
 * Which variables a stack is blamed on: those with a write whose backward slice holds its innermost statement.
 * The slice is followed forward from that statement, and then, through what the procedure wrote, on in each caller.
 */
import type { SourceLine } from '../format.js';
import { overlaps, type Definition, type Place, type ProgramMap } from '../program/map.js';
import { Slicer } from '../program/slices.js';
import { groupBy } from '../../ir/group-by.js';
import { lineKey } from './rows.js';

export class Blamer {
  private readonly slicers: Slicer[] = [];
  private readonly bySite = new Map<number, number[]>();
  private readonly byVariable = new Map<number, Set<number>>();
  private readonly slices = new Map<string, readonly Definition[]>();

  constructor(private readonly map: ProgramMap) {
    map.procedures.forEach(({ definitions }, procedure) => {
      definitions.forEach(({ site, variable }, at) => {
        if (site !== undefined && this.bySite.get(site)?.push(at) === undefined) this.bySite.set(site, [at]);
        this.byVariable.set(variable, (this.byVariable.get(variable) ?? new Set<number>()).add(procedure));
      });
    });
  }

  private slicerOf(procedure: number): Slicer {
    return (this.slicers[procedure] ??= new Slicer(this.map.procedures[procedure].definitions));
  }

  /** The definitions that depend on some others. One of each place is enough. */
  private forward(procedure: number, start: readonly number[]): readonly Definition[] {
    const key = `${procedure} ${start.join()}`;
    const known = this.slices.get(key);
    if (known) return known;
    const slicer = this.slicerOf(procedure);
    const reached = [...slicer.forward(start)].map((at) => slicer.definitions[at]);
    const distinct = groupBy(reached, ({ variable, path }) => variable + path).map(([first]) => first);
    this.slices.set(key, distinct);
    return distinct;
  }

  /** Takes the statements of a stack, innermost first. */
  blamed(sites: readonly number[]): Place[] {
    const places: Place[] = [];
    let callee: { procedure: number; written: readonly Place[] } | undefined;
    for (const site of sites) {
      const { procedure } = this.map.sites[site];
      const { definitions } = this.map.procedures[procedure];
      const all = this.bySite.get(site) ?? [];
      const outputs = all.filter((at) => callee && definitions[at].through?.procedure === callee.procedure);
      const isWritten = ({ through }: Definition) =>
        callee?.written.some(({ variable, path }) => variable === through?.variable && overlaps(path, through.path));
      // Without outputs, lib/ or recursion lies between the two, and the whole statement takes the time.
      const written = this.forward(
        procedure,
        outputs.length > 0 ? outputs.filter((at) => isWritten(definitions[at])) : all,
      );
      places.push(...written);
      callee = { procedure, written };
    }
    return places;
  }

  /** The lines of the backward slices of the writes to these variables. */
  linesOf(variables: readonly number[]): SourceLine[] {
    const sites = variables.flatMap((variable) =>
      [...(this.byVariable.get(variable) ?? [])].flatMap((procedure) => {
        const slicer = this.slicerOf(procedure);
        return [...slicer.backward(slicer.writersOf(variable))].flatMap((at) => slicer.definitions[at].site ?? []);
      }),
    );
    const lines = groupBy(sites, (site) => lineKey(this.map.sites[site])).map(([site]) => this.map.sites[site]);
    return lines
      .map(({ file, line }) => ({ file, line }))
      .sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line);
  }
}
