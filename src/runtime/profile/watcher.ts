/** A worker's part in a profiled run. It stands around the worker's tasks and imports, so a plain run has none of it. */
import { workerWords } from '../../abi/layout.js';
import { INDEX_COUNT_BITS } from '../../abi/profile.js';
import { hashOf } from '../hash.js';
import type { HostFunctions, ProfileFunctions, WorkerServices } from '../imports.js';
import { wordAt } from '../memory.js';
import { placeOfLocale, type WorkerRequest, type WorkerSetup } from '../protocol.js';
import { MOST_TASKS } from '../tasks/table.js';
import {
  ACTIVITY,
  FIRST_PHASE,
  IDLE,
  IS_PAUSED,
  MOST_PHASES,
  STATE_WORDS,
  TASK,
  WAITING,
  WORK,
  type ProfileBuffers,
} from './buffers.js';
import { Extents } from './extents.js';
import { AGGREGATED, CACHED, TallyTable } from './tally-table.js';
import { Tally, type Entry } from './tally.js';
import { WatchedTransport } from './watched-transport.js';

const LATER_PHASES = 'later phases';
const LONGEST_NAME = 200n;

type Services = Pick<WorkerServices, 'memory' | 'transport' | 'counts' | 'countControl'>;

export class Watcher {
  readonly transport: WatchedTransport;
  private readonly tally: Tally;
  private readonly extents: Extents;
  private readonly control: Int32Array;
  private readonly state: Int32Array;
  private readonly workerState: number;

  constructor(
    private readonly setup: WorkerSetup,
    buffers: ProfileBuffers,
    private readonly services: Services,
    private readonly send: (request: WorkerRequest) => void,
  ) {
    const { states, extents, tallies } = buffers.locales[placeOfLocale(setup, setup.locale)];
    const table = new TallyTable(tallies[setup.worker]);
    this.workerState = setup.plan.workers[setup.worker].workerState;
    this.control = new Int32Array(buffers.control);
    this.state = new Int32Array(states, setup.worker * STATE_WORDS * 4, STATE_WORDS);
    this.extents = new Extents(extents);
    this.tally = new Tally(table, this.extents, services.counts, services.memory.words, this.workerState);
    const activity = this.state.subarray(ACTIVITY);
    this.transport = new WatchedTransport(services.transport, setup.locale, this.tally, this.control, activity);
  }

  /** Runs a task until it ends or is set aside. Another may lie under it on the worker's stack. */
  runTask(identity: number, run: () => void): void {
    const { state } = this;
    const { words } = this.services.memory;
    const at = wordAt(this.workerState + workerWords.marker);
    const [activity, marker, context] = [state[ACTIVITY], words[at], words[at + 1]];
    const isNested = activity !== IDLE && state[TASK] === 0;
    state[TASK] = 0;
    state[ACTIVITY] = WORK;
    run();
    if (isNested) [words[at], words[at + 1], state[TASK], state[ACTIVITY]] = [marker, context, 0, activity];
    else if (words[wordAt(this.workerState + workerWords.unwinding)] === 0) state[ACTIVITY] = IDLE;
    else [state[TASK], state[ACTIVITY]] = [identity % MOST_TASKS, WAITING];
  }

  /** Notes an access that the cache or a buffer may take. */
  private access(locale: number, address: number): Entry | undefined {
    const entry = this.control[IS_PAUSED] === 0 ? this.tally.entryFor(locale, address) : undefined;
    return (this.transport.current = entry);
  }

  /** A copy or a write that has sent nothing was served by the cache, or waits in a buffer. */
  private noteUnsent(entry: Entry | undefined, kind: number, address: number, bytes: number): void {
    if (!entry) return;
    this.tally.add(entry, kind, 1);
    this.tally.touchAll(entry, bytes, (position) => address + position);
    if (kind === AGGREGATED) this.transport.buffered[entry.locale] = entry;
  }

  watch(imports: HostFunctions): HostFunctions & ProfileFunctions {
    const { tally, transport, state, control, setup } = this;
    const { hostLoad, hostUpdate } = imports;
    const { buffered } = transport;
    const countUpdate = tally.quickCounter(AGGREGATED);
    return {
      ...imports,
      ...this.profileImports(),
      hostLoad: (locale, address, bytes) => {
        const entry = this.access(locale, address);
        const { sent } = transport;
        const value = hostLoad(locale, address, bytes);
        if (entry) tally.touch(entry, address);
        if (entry && transport.sent === sent) tally.add(entry, CACHED, 1);
        return value;
      },
      hostUpdate(locale, address, code, low, high) {
        if (control[IS_PAUSED] === 0 && !countUpdate(buffered[locale], address)) {
          const entry = (buffered[locale] = tally.entryFor(locale, address));
          tally.add(entry, AGGREGATED, 1);
          tally.touch(entry, address);
        }
        hostUpdate(locale, address, code, low, high);
      },
      hostStore: (locale, address, bytes, bits) => {
        const [entry, { sent }] = [this.access(locale, address), transport];
        imports.hostStore(locale, address, bytes, bits);
        if (transport.sent === sent) this.noteUnsent(entry, AGGREGATED, address, bytes);
      },
      hostCopy: (to, target, from, source, bytes) => {
        const isGet = from !== setup.locale;
        const [entry, { sent }] = [isGet ? this.access(from, source) : this.access(to, target), transport];
        imports.hostCopy(to, target, from, source, bytes);
        if (transport.sent === sent && bytes > 0)
          this.noteUnsent(entry, isGet ? CACHED : AGGREGATED, isGet ? source : target, Number(bytes));
      },
      // It is part of a remote call.
      hostFetch: (local, locale, remote, bytes) => transport.inner.get(local, locale, remote, bytes),
      hostForall(group, entry, environment, count) {
        state[ACTIVITY] = WAITING;
        imports.hostForall(group, entry, environment, count);
        state[ACTIVITY] = WORK;
      },
      hostPause() {
        state[ACTIVITY] = WAITING;
        imports.hostPause();
        state[ACTIVITY] = WORK;
      },
    };
  }

  private profileImports(): ProfileFunctions {
    const { memory, counts } = this.services;
    return {
      hostProfileOrigin: () => memory.readIntegers(this.workerState + workerWords.marker, 1)[0],
      hostProfileExtent: (key, origin, locale, start, elementBytes, rank, volume, ...dimensions) => {
        const [firstRow, rowStep, rows, firstColumn, columnStep, columns] = dimensions;
        const array = { marker: Number(BigInt.asIntN(32, origin)) >> INDEX_COUNT_BITS, context: Number(origin >> 32n) };
        const geometry = { rank, volume, firstRow, rowStep, rows, firstColumn, columnStep, columns };
        this.extents.add({ key, locale, start, elementBytes, ...array, ...geometry });
        counts.renewStamp();
      },
      hostProfileForget: (key) => {
        this.extents.forget(key);
        counts.renewStamp();
      },
      hostProfilePrefetch: (isPrefetching) => void (this.transport.isPrefetching = isPrefetching !== 0),
      hostProfileBatch: (locale, count) => {
        const entry = locale === this.setup.locale ? undefined : this.access(locale, 0);
        if (entry) this.tally.add(entry, AGGREGATED, Number(count));
      },
      hostProfilePhase: (text, length) => {
        const phase =
          length < 0n ? 0 : this.phaseNamed(memory.readText(text, length < LONGEST_NAME ? length : LONGEST_NAME));
        for (let locale = 0; locale < this.setup.arguments.locales; locale++)
          this.services.countControl.setPhase(locale, phase);
      },
    };
  }

  /** A name has the same number in every process. */
  private phaseNamed(name: string): number {
    const phase = hashOf(new TextEncoder().encode(name)) | 1;
    const room = name === LATER_PHASES ? MOST_PHASES : MOST_PHASES - 1;
    for (let at = FIRST_PHASE; at < FIRST_PHASE + room; at++) {
      const known = Atomics.compareExchange(this.control, at, 0, phase);
      if (known === 0) this.send({ kind: 'phase', phase, name });
      if (known === 0 || known === phase) return phase;
    }
    return this.phaseNamed(LATER_PHASES);
  }
}
