/** A group counts the tasks that one join waits for. It lies in the program's memory, and is named by its first word. */
import type { LocaleTasks } from './locale.js';
import { FOR_TASKS, MOST_TASKS, recordOf, WAITING } from './table.js';

export const PENDING = 0;
export const JOINER = 1;
export const NO_GROUP = 0;

/** Set in PENDING while the joining task is set aside, or its worker sleeps. A group may be freed once it counts zero. */
export const PARKED = 1 << 30;
export const SLEEPER = 1 << 29;

export function resumeJoiner(locale: LocaleTasks, group: number): void {
  const { words } = locale.memory;
  words[group + PENDING] = 0;
  locale.ready(words[group + JOINER]);
}

export function enterGroup(locale: LocaleTasks, group: number): void {
  Atomics.add(locale.memory.words, group + PENDING, 1);
}

/** Whether the words at that place can be a group that a task leaves. Any others could wake a task that is not there. */
export function canBeLeft({ memory: { words }, table }: LocaleTasks, group: number): boolean {
  if (Atomics.load(words, group + PENDING) !== (PARKED | 1)) return true;
  const joiner = words[group + JOINER];
  return joiner > 0 && joiner < MOST_TASKS && table.words[recordOf(joiner) + WAITING] === FOR_TASKS;
}

export function leaveGroup(locale: LocaleTasks, group: number): void {
  const { words } = locale.memory;
  const pending = Atomics.sub(words, group + PENDING, 1);
  if (pending === (PARKED | 1)) resumeJoiner(locale, group);
  else if (pending === (SLEEPER | 1)) Atomics.notify(words, group + PENDING);
}
