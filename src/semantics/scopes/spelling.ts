/** Finds the name that a misspelled one was meant to be. */
import type { Context } from '../context.js';
import type { Scope } from './scope.js';

/** The edits, a swap of neighbours among them, that make one word into the other. */
function distance(first: string, second: string): number {
  const rows = [Array.from({ length: second.length + 1 }, (_, column) => column)];
  for (let row = 1; row <= first.length; row++) {
    const costs = (rows[row] = [row]);
    for (let column = 1; column <= second.length; column++) {
      const replaced = rows[row - 1][column - 1] + (first[row - 1] === second[column - 1] ? 0 : 1);
      const isSwap =
        row > 1 && column > 1 && first[row - 1] === second[column - 2] && first[row - 2] === second[column - 1];
      const swapped = isSwap ? rows[row - 2][column - 2] + 1 : Infinity;
      costs[column] = Math.min(replaced, swapped, rows[row - 1][column] + 1, costs[column - 1] + 1);
    }
  }
  return rows[first.length][second.length];
}

export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let limit = Math.min(2, Math.floor(name.length / 3)) + 1;
  for (const candidate of candidates) {
    if (candidate === name || /^(\.|_|chpl_)/.test(candidate)) continue;
    const cost = distance(name.toLowerCase(), candidate.toLowerCase());
    if (cost < limit) [best, limit] = [candidate, cost];
  }
  return best;
}

export function nearestName(context: Context, name: string): string | undefined {
  const names: string[] = [];
  for (let scope: Scope | undefined = context.scope; scope; scope = scope.parent) {
    names.push(...scope.symbols.keys());
    for (const { resolved } of scope.imports ?? []) {
      const target = typeof resolved === 'object' ? resolved.target : undefined;
      if (target?.kind === 'module') names.push(...target.scope.symbols.keys());
    }
  }
  return nearest(name, [...names, ...Object.keys(context.program.host.libraryIndex.automatic)]);
}
