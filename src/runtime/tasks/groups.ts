/** A group counts the tasks that one join waits for. It lies in the program's memory, and is named by its first word. */
import type { LocaleTasks } from './locale.js';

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

export function leaveGroup(locale: LocaleTasks, group: number): void {
  const { words } = locale.memory;
  const pending = Atomics.sub(words, group + PENDING, 1);
  if (pending === (PARKED | 1)) resumeJoiner(locale, group);
  else if (pending === (SLEEPER | 1)) Atomics.notify(words, group + PENDING);
}
