/** Follows the dependences among the definitions of one procedure. */
import { overlaps, type Definition, type Place, type Use } from './map.js';

const sees = (use: Use, { path }: Place, at: number) => use.first <= at && at <= use.last && overlaps(use.path, path);

function addTo<Item>(lists: Map<number, Item[]>, key: number, item: Item): void {
  if (lists.get(key)?.push(item) === undefined) lists.set(key, [item]);
}

export class Slicer {
  private readonly writers = new Map<number, number[]>();
  private readonly readers = new Map<number, (readonly [use: Use, reader: number])[]>();

  constructor(readonly definitions: readonly Definition[]) {
    definitions.forEach(({ variable, uses }, at) => {
      addTo(this.writers, variable, at);
      for (const use of uses) addTo(this.readers, use.variable, [use, at] as const);
    });
  }

  writersOf(variable: number): readonly number[] {
    return this.writers.get(variable) ?? [];
  }

  /** These definitions, and all that they depend on. */
  backward(start: Iterable<number>): Set<number> {
    const found = new Set(start);
    // Each is dropped once it is found, so that a variable with many writers is not searched whole again and again.
    const left = new Map<number, readonly number[]>();
    for (const at of found) {
      for (const use of this.definitions[at].uses) {
        const writers = left.get(use.variable) ?? this.writersOf(use.variable);
        const isTaken = (writer: number) => sees(use, this.definitions[writer], writer) && found.add(writer);
        left.set(
          use.variable,
          writers.filter((writer) => !isTaken(writer)),
        );
      }
    }
    return found;
  }

  /** These definitions, and all that depend on them. */
  forward(start: Iterable<number>): Set<number> {
    const found = new Set(start);
    const left = new Map<number, readonly (readonly [Use, number])[]>();
    for (const at of found) {
      const definition = this.definitions[at];
      const readers = left.get(definition.variable) ?? this.readers.get(definition.variable) ?? [];
      left.set(
        definition.variable,
        readers.filter(([use, reader]) => !(sees(use, definition, at) && found.add(reader))),
      );
    }
    return found;
  }
}
