/** What a compilation found at each path that it looked at. While all of that holds, its result holds. */
import { readFileSync, statSync } from 'node:fs';
import { errorCode } from '../runtime/host/node.js';

/**
 * A file's bytes. A path without a file counts too, since a module that appears there hides those later on the search
 * path. `other` is what cannot be read, or can be read only once, as a pipe.
 */
export type Input = Uint8Array | 'missing' | 'other';
export type Inputs = ReadonlyMap<string, Input>;

export function isMissing(error: unknown): boolean {
  const code = errorCode(error);
  return code === 'ENOENT' || code === 'ENOTDIR';
}

export function presentInput(path: string): Input {
  try {
    return statSync(path).isFile() ? readFileSync(path) : 'other';
  } catch (error) {
    return isMissing(error) ? 'missing' : 'other';
  }
}

export function isSameInput(a: Input | undefined, b: Input): boolean {
  return typeof a === 'object' && typeof b === 'object' ? Buffer.compare(a, b) === 0 : a === b;
}

/** The files that were read. */
export function sourcesOf(inputs: Inputs): string[] {
  return [...inputs.keys()].filter((path) => inputs.get(path) !== 'missing');
}
