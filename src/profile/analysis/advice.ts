/** Why the optimizer left a costly line as it is, and what a user can do about that. */
import type { Advice, Counts, SourceLine } from '../format.js';
import type { ProgramMap } from '../program/map.js';

/** By a part of the remark. The first that fits is given. */
const remedies: readonly (readonly [cause: RegExp, remedy: string])[] = [
  [/also reads an atomic/, "Drop the atomic's result, or read it after the loop."],
  [/body synchronizes/, "Move the synchronization, input or output out of the 'on'."],
  [/synchronizes/, "Move atomic reads, sync variables, locks and 'on' statements to a loop of their own."],
  [/left early|can end early/, "Replace the 'break', 'return' or 'throw' by a condition, or by a reduction."],
  [
    /may have written it|rest of the loop uses/,
    'Write to a second array, or split the loop into one that reads and one that writes.',
  ],
  [
    /more than three dimensions|has no windows/,
    'Copy the part that a locale needs to a local array, with one slice assignment.',
  ],
  [
    /needs a call|memory that the loop writes|needed to find|elements are large/,
    'Put the indices in an array first, or read through a SrcAggregator.',
  ],
  [/address is passed on/, 'Copy the element to a local constant, and pass that.'],
  [/could see the order/, 'Make the update the only write of its iteration, or use an aggregator.'],
  [/not buffered/, "Keep the body of the 'on' to a few updates of what lies there, or use an Aggregator."],
  [/it can halt/, 'Compile with --fast, which leaves out the checks.'],
  [/order of floating-point/, "Write the sum as '+ reduce', or with a reduce intent."],
  [/arrays may overlap|may store where/, "Make it a 'foreach' or a 'forall' if its iterations are independent."],
  [/calls a procedure/, "Mark the procedure 'inline', or move the call out of the loop."],
];

const OPTIMIZATIONS_OFF = {
  reason: 'the passes on communication are off',
  remedy: 'Compile without --no-comm-opts and --baseline.',
};
const UNPLANNED = {
  reason: 'it is no read or write of a distributed array in a parallel loop',
  remedy: "Make the loop a 'forall', make the variable 'const', or copy it to this locale once, before the loop.",
};
const REMOTE_ATOMICS = {
  reason: 'an atomic that is read, or is updated outside a parallel loop, takes a message each time',
  remedy: 'Use a reduce intent, or keep an atomic on each locale and combine them afterwards.',
};
const REMOTE_CALLS = {
  reason: "each 'on', and each start of a distributed loop, is a message",
  remedy:
    "Do more work in each: move the 'on' out of the loop, or let one 'forall' over the distributed domain run the iterations.",
};

export const adviceFor = (reason: string): Advice => ({
  reason,
  remedy: remedies.find(([cause]) => cause.test(reason))?.[1],
});

const remarksAt = ({ remarks }: ProgramMap, { file, line }: SourceLine) =>
  remarks.filter((remark) => remark.line === line && remark.file === file);

/** The remarks of a line are on all its accesses. Those on this one are of its kind, and name its variable if they can. */
export function adviceOnAccess(map: ProgramMap, at: SourceLine, variable: string, counts: Counts): Advice[] {
  const isMostly = (count: number) => 2 * count > counts.remoteOps;
  const kind = isMostly(counts.calls) ? "'on'" : isMostly(counts.atomics) ? 'atomic' : '';
  const ofKind = remarksAt(map, at)
    .filter(({ isOnCommunication, text }) => isOnCommunication && (/^('on'|atomic)/.exec(text)?.[0] ?? '') === kind)
    .map(({ text }) => text);
  const naming = ofKind.filter((text) => text.includes(`'${variable}'`));
  if (ofKind.length > 0) return (naming.length > 0 ? naming : ofKind).map(adviceFor);
  if (kind === "'on'") return [REMOTE_CALLS];
  return [!map.optimizesCommunication ? OPTIMIZATIONS_OFF : kind === 'atomic' ? REMOTE_ATOMICS : UNPLANNED];
}

/** A loop of which any copy is vectorized needs none. */
export function adviceOnLoop(map: ProgramMap, at: SourceLine): Advice[] {
  const texts = remarksAt(map, at).map(({ text }) => text);
  if (texts.some((text) => text.startsWith('vectorized') || text.includes('uses vectors'))) return [];
  return texts.filter((text) => text.startsWith('not vectorized')).map(adviceFor);
}
