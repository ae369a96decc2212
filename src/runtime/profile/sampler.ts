/** The main thread's part in a profiled run. It looks at what each worker does, every few milliseconds. */
import { WORKER_STATE_BYTES, workerWords } from '../../abi/layout.js';
import {
  activities,
  INDEX_COUNT_BITS,
  NO_MARKER,
  UNKNOWN_CONTEXT,
  type LocaleMeasurements,
  type Measurements,
  type Period,
  type Sample,
} from '../../abi/profile.js';
import type { ProcessSetup } from '../protocol.js';
import { WAITING as AWAITED, HOME, NOT_WAITING, recordOf } from '../tasks/table.js';
import { Counts } from '../transport/counts.js';
import { ACTIVITY, IDLE, IS_PAUSED, STATE_WORDS, TASK, WAITING, type ProfileBuffers } from './buffers.js';
import { TallyTable } from './tally-table.js';

/** The pause between samples starts at a millisecond. It grows to this part of the run so far, up to a limit. */
const [PAUSE_SHARE, LONGEST_PAUSE] = [1 / 250, 10];
/** Beyond so many for a locale, a new kind of sample loses its callers. Those without are bounded by the program's size. */
const MOST_SAMPLES = 50_000;

export interface Profiling {
  /** Communication is recorded for so many milliseconds, and then not for so many. By default it always is. */
  readonly pulse?: readonly [on: number, off: number];
  /** Takes the measurements of every process, in the first. It gives the exit status, which may be a failure of its own. */
  finish(measurements: readonly Measurements[], status: number): number;
}

class LocaleSampler {
  private readonly longs: BigInt64Array;
  private readonly states: Int32Array;
  private readonly tasks: Int32Array;
  private readonly counts: Counts;
  private readonly samples = new Map<string, Sample & { milliseconds: number }>();
  private readonly runs = new Map<string, Period & { counter: number; count: number }>();
  private readonly counted: Float64Array;
  private period: Period;

  constructor(
    private readonly setup: ProcessSetup,
    private readonly buffers: ProfileBuffers,
    private readonly place: number,
  ) {
    this.longs = new BigInt64Array(setup.locales[place].memory.buffer);
    this.tasks = new Int32Array(setup.locales[place].tasks);
    this.states = new Int32Array(buffers.locales[place].states);
    this.counts = new Counts(setup.counts, setup.locales[place].id);
    this.counted = new Float64Array(setup.program.manifest.profile?.counters ?? 0);
    this.period = this.counts.period;
  }

  get hasStarted(): boolean {
    return this.states[ACTIVITY] !== IDLE;
  }

  /** A worker waits for as long as the task that it last set aside does. */
  private activityOf(worker: number): number {
    const [activity, task] = [ACTIVITY, TASK].map((word) => this.states[worker * STATE_WORDS + word]);
    if (activity !== WAITING || task === 0) return activity;
    const record = recordOf(task);
    return this.tasks[record + AWAITED] !== NOT_WAITING && this.tasks[record + HOME] === worker ? WAITING : IDLE;
  }

  sample(milliseconds: number): void {
    const { period } = this.counts;
    if (period.phase !== this.period.phase || period.isCounted !== this.period.isCounted) this.takeCounters();
    this.period = period;
    for (let worker = 0; worker < this.setup.workers; worker++) {
      const activity = this.activityOf(worker);
      const at = (this.setup.plan.workers[worker].workerState + workerWords.marker) / 8;
      const word = activity === IDLE ? BigInt(NO_MARKER) : Atomics.load(this.longs, at);
      const marker = Number(BigInt.asIntN(32, word)) >> INDEX_COUNT_BITS;
      const keyWith = (context: number) => `${marker} ${context} ${activity} ${period.phase} ${period.isCounted}`;
      const given = Number(word >> 32n);
      const context = this.samples.size < MOST_SAMPLES || this.samples.has(keyWith(given)) ? given : UNKNOWN_CONTEXT;
      const known = this.samples.get(keyWith(context));
      if (known) known.milliseconds += milliseconds;
      else
        this.samples.set(keyWith(context), {
          ...period,
          marker,
          context,
          activity: activities[activity],
          milliseconds,
        });
    }
  }

  /** Gives what the counters have gained to the period that is ending. */
  private takeCounters(): void {
    const { period } = this;
    const starts = this.setup.plan.workers.map(({ workerState }) => (workerState + WORKER_STATE_BYTES) / 8);
    this.counted.forEach((before, counter) => {
      const total = starts.reduce((sum, start) => sum + Number(this.longs[start + counter]), 0);
      if (total === before) return;
      const key = `${counter} ${period.phase} ${period.isCounted}`;
      this.runs.set(key, { ...period, counter, count: (this.runs.get(key)?.count ?? 0) + total - before });
      this.counted[counter] = total;
    });
  }

  read(): LocaleMeasurements {
    this.takeCounters();
    return {
      locale: this.setup.locales[this.place].id,
      workers: this.setup.workers,
      samples: [...this.samples.values()],
      traffic: this.buffers.locales[this.place].tallies.flatMap((buffer) => new TallyTable(buffer).read()),
      runs: [...this.runs.values()],
    };
  }
}

export class Sampler {
  readonly phases = new Map<number, string>();
  private readonly locales: readonly LocaleSampler[];
  private readonly control: Int32Array;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private last = performance.now();
  private milliseconds = 0;
  private recorded = 0;

  constructor(
    private readonly setup: ProcessSetup,
    buffers: ProfileBuffers,
    private readonly pulse: Profiling['pulse'],
  ) {
    this.locales = setup.locales.map((_, place) => new LocaleSampler(setup, buffers, place));
    this.control = new Int32Array(buffers.control);
    this.schedule();
  }

  /** The pause varies, so that it cannot keep step with a loop. */
  private schedule(): void {
    const usual = Math.min(this.milliseconds * PAUSE_SHARE, LONGEST_PAUSE, ...(this.pulse ?? []));
    this.timer = setTimeout(() => (this.sample(), this.schedule()), 1 + Math.floor(2 * usual * Math.random()));
  }

  /** A sample stands for the time since the one before. The time that the first worker takes to start is left out. */
  private sample(): void {
    const now = performance.now();
    const passed = now - this.last;
    this.last = now;
    if (this.milliseconds === 0 && this.setup.locales[0].id === 0 && !this.locales[0].hasStarted) return;
    this.milliseconds += passed;
    for (const locale of this.locales) locale.sample(passed);
    if (this.control[IS_PAUSED] === 0) this.recorded += passed;
    if (!this.pulse) return;
    const [on, off] = this.pulse;
    Atomics.store(this.control, IS_PAUSED, Number(this.milliseconds % (on + off) >= on));
  }

  stop(): void {
    clearTimeout(this.timer);
  }

  read(): Measurements {
    return {
      milliseconds: this.milliseconds,
      recordedShare: this.milliseconds > 0 ? this.recorded / this.milliseconds : 1,
      phases: [...this.phases],
      locales: this.locales.map((locale) => locale.read()),
    };
  }
}
