/** The user's calls that led to a halt or a trap. They are read from the engine's own stack, so they cost nothing before. */
import type { CallTable, Manifest } from '../abi/manifest.js';
import { formatPosition } from './positions.js';

const MOST_NOTES = 20;

/** The frames of the task that was running when the error was made, innermost first. */
function framesOf({ steps, sites, frames }: CallTable, { stack = '' }: Error): CallTable['frames'] {
  let offset = 0;
  const siteAt = new Map(steps.map((step, at) => [(offset += step), sites[at]]));
  // Below the task's first function lies the scheduler, and below that perhaps another task.
  const [own] = /(^.*wasm-function\[.*\n?)+/m.exec(stack) ?? [''];
  return [...own.matchAll(/wasm-function\[\d+\]:(0x[\da-f]+)/g)].flatMap(([, place]) => {
    const inlined = [];
    for (let frame = siteAt.get(Number(place)); frame; frame = frames[frame - 1][2]) inlined.push(frames[frame - 1]);
    return inlined;
  });
}

/** A note for each call, each on a line of its own after the message. */
export function describeCalls(manifest: Manifest, error: Error): string {
  const { calls } = manifest;
  const frames = calls ? framesOf(calls, error) : [];
  const notes: { text: string; times: number }[] = [];
  for (const [at, [position]] of frames.entries()) {
    const name = at > 0 && calls?.names[frames[at - 1][1]];
    if (!name) continue;
    const text = `${formatPosition(manifest, position)}note: '${name}' was called here`;
    if (notes.at(-1)?.text === text) notes[notes.length - 1].times++;
    else notes.push({ text, times: 1 });
  }
  const lines = notes.slice(0, MOST_NOTES).map(({ text, times }) => (times > 1 ? `${text}, again and again` : text));
  if (notes.length > MOST_NOTES) lines.push('note: the calls before those are not shown');
  return lines.map((line) => `\n${line}`).join('');
}
