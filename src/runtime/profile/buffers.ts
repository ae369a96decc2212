/** The shared memory of a profiled run. All of it has a fixed size, and the main thread can read it whenever the run ends. */
import { createExtentBuffer } from './extents.js';
import { createTallyBuffer } from './tally-table.js';

/** More tags than these share the last phase. */
export const MOST_PHASES = 32;

/** Words of `control`. The numbers of the phases follow. */
export const IS_PAUSED = 0;
export const FIRST_PHASE = 1;

/** Words of a worker's line in `states`. The task is the one that it last set aside. */
export const ACTIVITY = 0;
export const TASK = 1;
export const STATE_WORDS = 16;

/** By their places in `activities`. */
export const [IDLE, WORK, COMMUNICATION, WAITING] = [0, 1, 2, 3];

export interface LocaleProfileBuffers {
  readonly states: SharedArrayBuffer;
  readonly extents: SharedArrayBuffer;
  /** One for each worker. */
  readonly tallies: readonly SharedArrayBuffer[];
}

export interface ProfileBuffers {
  readonly control: SharedArrayBuffer;
  readonly locales: readonly LocaleProfileBuffers[];
}

export function createProfileBuffers(locales: number, workers: number): ProfileBuffers {
  return {
    control: new SharedArrayBuffer((FIRST_PHASE + MOST_PHASES) * 4),
    locales: Array.from({ length: locales }, () => ({
      states: new SharedArrayBuffer(workers * STATE_WORDS * 4),
      extents: createExtentBuffer(),
      tallies: Array.from({ length: workers }, createTallyBuffer),
    })),
  };
}
