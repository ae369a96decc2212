/** The imports by which compiled code communicates. Each is counted here, whatever the transport. */
import { addressingOf, WORKER_STATE_BYTES, workerWords } from '../../abi/layout.js';
import type { HostFunctions, WorkerServices } from '../imports.js';
import type { WorkerSetup } from '../protocol.js';
import { Count } from './counts.js';
import { Gatherer } from './gathers.js';
import { shapeOf } from './strided.js';

type Names =
  | 'hostLoad'
  | 'hostStore'
  | 'hostUpdate'
  | 'hostFence'
  | 'hostGather'
  | 'hostCopy'
  | 'hostGetStrided'
  | 'hostPutStrided'
  | 'hostFill'
  | 'hostAtomic'
  | 'hostFetch'
  | 'hostReplicate'
  | 'hostLocaleCount'
  | 'hostRealmStart'
  | 'hostCount'
  | 'hostSetCounting'
  | 'hostResetCounts';

export function createCommunicationImports(
  setup: WorkerSetup,
  { memory, transport, counts, countControl: control, remote: far }: WorkerServices,
): Pick<HostFunctions, Names> {
  const { locale: here } = setup;
  const { workerState } = setup.plan.workers[setup.worker];
  const scratch = workerState + workerWords.scratch;
  const value = new BigInt64Array(memory.bytes.buffer, scratch, 1);
  const staging = { address: scratch + 8, bytes: WORKER_STATE_BYTES - workerWords.scratch - 8 };
  const { localeShift } = addressingOf(setup.program.manifest);
  const gatherer = new Gatherer(memory, setup.arguments.locales, localeShift, (locale, ...rest) => {
    far.flush(locale);
    if (locale !== here) counts.add(Count.get);
    transport.gather(locale, ...rest);
  });

  /** Between two other locales, the bytes pass through this one. Overlapping ones are taken from the end that moves first. */
  const relay = (to: number, target: number, from: number, source: number, bytes: number) => {
    for (let done = 0; done < bytes; done += staging.bytes) {
      const count = Math.min(staging.bytes, bytes - done);
      const offset = to === from && target > source ? bytes - done - count : done;
      far.get(staging.address, from, source + offset, count);
      far.put(staging.address, to, target + offset, count);
    }
  };
  const readShape = (itemBytes: bigint, axes: number, rank: number) =>
    shapeOf(
      Number(itemBytes),
      Array.from({ length: rank }, (_, axis) => {
        const [count, localStep, remoteStep] = memory.readIntegers(axes + 24 * axis, 3).map(Number);
        return { count, localStep, remoteStep };
      }),
    );

  return {
    hostLoad: (locale, address, bytes) => far.load(locale, address, bytes),
    hostUpdate: (locale, address, code, low, high) => far.update(locale, address, code, low, high),
    hostFence: () => far.fence(),
    hostGather: (first, count, step, bytes) => gatherer.gather(first, count, step, bytes),
    hostStore(locale, address, bytes, bits) {
      value[0] = bits;
      far.put(scratch, locale, address, bytes);
    },
    hostCopy(to, target, from, source, size) {
      const bytes = Number(size);
      if (bytes === 0) return;
      if (to === here) far.get(target, from, source, bytes);
      else if (from === here) far.put(source, to, target, bytes);
      else relay(to, target, from, source, bytes);
    },
    hostGetStrided(local, locale, remote, itemBytes, axes, rank) {
      far.flush(locale);
      counts.add(Count.get);
      transport.getStrided(local, locale, remote, readShape(itemBytes, axes, rank));
    },
    hostPutStrided(local, locale, remote, itemBytes, axes, rank) {
      far.beforeWrite(locale);
      counts.add(Count.put);
      transport.putStrided(local, locale, remote, readShape(itemBytes, axes, rank));
    },
    hostFill(locale, address, byte, bytes) {
      far.beforeWrite(locale);
      counts.add(Count.put);
      transport.fill(locale, address, byte, Number(bytes));
    },
    hostAtomic(locale, address, bytes, action, first, second) {
      far.fence();
      counts.add(Count.atomic);
      return transport.atomic(locale, address, bytes, action, first, second);
    },
    // These two are parts of a remote call and of starting the program, so they are not counted by themselves.
    hostFetch: (local, locale, remote, bytes) => transport.get(local, locale, remote, bytes),
    hostReplicate: (address, bytes) => (far.fence(), transport.replicate(memory.address(address, bytes), bytes)),
    hostLocaleCount: () => setup.arguments.locales,
    hostRealmStart: (realm) => setup.arguments.realms[realm]?.first ?? setup.arguments.locales,
    hostCount: (locale, kind) => (far.fence(), control.read(locale, kind)),
    hostSetCounting: (locale, isCounting) => (far.fence(), control.setCounting(locale, isCounting !== 0)),
    hostResetCounts: (locale) => (far.fence(), control.reset(locale)),
  };
}
