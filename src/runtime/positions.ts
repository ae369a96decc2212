import { NO_POSITION, type Manifest } from '../abi/manifest.js';
import { internalError } from './errors.js';

/** The start of a message, `file:line: `. With no position, it names the user's innermost function that is running. */
export function placeOf(manifest: Manifest, position: number): string {
  return formatPosition(manifest, position === NO_POSITION ? userFrames(manifest, new Error()).at(0) : position);
}

/** The line that reports what compiled code threw: a trap, an overflow of either stack, or a fault of the runtime. */
export function describeTrap(manifest: Manifest, thrown: unknown): string {
  if (!(thrown instanceof Error)) return internalError(thrown);
  const frames = userFrames(manifest, thrown);
  if (/call stack|too much recursion/i.test(thrown.message)) {
    // The function that recurses is at fault, not the one that happened to need the last bytes.
    const recursive = frames.find((position, index) => frames.includes(position, index + 1));
    return `${formatPosition(manifest, recursive ?? frames.at(0))}error: stack overflow`;
  }
  if (!(thrown instanceof WebAssembly.RuntimeError)) return internalError(thrown);
  const cause = trapCauses.find(([pattern]) => pattern.test(thrown.message))?.[1] ?? thrown.message;
  return `${formatPosition(manifest, frames.at(0))}error: ${cause}`;
}

const trapCauses: readonly (readonly [RegExp, string])[] = [
  [/by zero/, 'division by zero'],
  [/unrepresentable|integer overflow/, 'integer overflow in a division'],
  [/out of bounds|unaligned/, 'invalid memory access'],
  [/unreachable/, 'reached code that should never run'],
];

/** The positions of the user's functions on the stack when the error was made, innermost first. */
function userFrames(manifest: Manifest, error: Error): number[] {
  return [...(error.stack ?? '').matchAll(/wasm-function\[(\d+)\]/g)]
    .map((match) => manifest.functions.at(Number(match[1])) ?? NO_POSITION)
    .filter((position) => position !== NO_POSITION);
}

export function formatPosition({ files, positions }: Manifest, position: number | undefined): string {
  const entry = position === undefined || position === NO_POSITION ? undefined : positions.at(position - 1);
  return entry ? `${files[entry[0]]}:${entry[1]}: ` : '';
}
