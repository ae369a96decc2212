/** The imports by which compiled code communicates. Each is counted here, whatever the transport. */
import { workerWords } from '../../abi/layout.js';
import type { HostFunctions } from '../imports.js';
import type { MemoryAccess } from '../memory.js';
import type { WorkerSetup } from '../protocol.js';
import { Count, type CountControl, type Counts } from './counts.js';
import { shapeOf } from './strided.js';
import type { Transport } from './transport.js';

type Names =
  | 'hostLoad'
  | 'hostStore'
  | 'hostCopy'
  | 'hostGetStrided'
  | 'hostPutStrided'
  | 'hostFill'
  | 'hostAtomic'
  | 'hostFetch'
  | 'hostReplicate'
  | 'hostLocaleCount'
  | 'hostCount'
  | 'hostSetCounting'
  | 'hostResetCounts';

export function createCommunicationImports(
  setup: WorkerSetup,
  memory: MemoryAccess,
  transport: Transport,
  counts: Counts,
  control: CountControl,
): Pick<HostFunctions, Names> {
  const { locale: here } = setup;
  const { workerState, stackLimit } = setup.plan.workers[setup.worker];
  const scratch = workerState + workerWords.scratch;
  const value = new BigInt64Array(memory.bytes.buffer, scratch, 1);
  const staging = { address: scratch + 8, bytes: stackLimit - scratch - 8 };

  const get = (local: number, locale: number, remote: number, bytes: number) => {
    counts.add(Count.get);
    transport.get(local, locale, remote, bytes);
  };
  const put = (local: number, locale: number, remote: number, bytes: number) => {
    counts.add(Count.put);
    transport.put(local, locale, remote, bytes);
  };
  /** Between two other locales, the bytes pass through this one. Overlapping ones are taken from the end that moves first. */
  const relay = (to: number, target: number, from: number, source: number, bytes: number) => {
    for (let done = 0; done < bytes; done += staging.bytes) {
      const count = Math.min(staging.bytes, bytes - done);
      const offset = to === from && target > source ? bytes - done - count : done;
      get(staging.address, from, source + offset, count);
      put(staging.address, to, target + offset, count);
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
    hostLoad(locale, address, bytes) {
      value[0] = 0n;
      get(scratch, locale, address, bytes);
      return value[0];
    },
    hostStore(locale, address, bytes, bits) {
      value[0] = bits;
      put(scratch, locale, address, bytes);
    },
    hostCopy(to, target, from, source, size) {
      const bytes = Number(size);
      if (bytes === 0) return;
      if (to === here) get(target, from, source, bytes);
      else if (from === here) put(source, to, target, bytes);
      else relay(to, target, from, source, bytes);
    },
    hostGetStrided(local, locale, remote, itemBytes, axes, rank) {
      counts.add(Count.get);
      transport.getStrided(local, locale, remote, readShape(itemBytes, axes, rank));
    },
    hostPutStrided(local, locale, remote, itemBytes, axes, rank) {
      counts.add(Count.put);
      transport.putStrided(local, locale, remote, readShape(itemBytes, axes, rank));
    },
    hostFill(locale, address, byte, bytes) {
      counts.add(Count.put);
      transport.fill(locale, address, byte, Number(bytes));
    },
    hostAtomic(locale, address, bytes, action, first, second) {
      counts.add(Count.atomic);
      return transport.atomic(locale, address, bytes, action, first, second);
    },
    // These two are parts of a remote call and of starting the program, so they are not counted by themselves.
    hostFetch: (local, locale, remote, bytes) => transport.get(local, locale, remote, bytes),
    hostReplicate: (address, bytes) => transport.replicate(memory.address(address, bytes), bytes),
    hostLocaleCount: () => setup.arguments.locales,
    hostCount: (locale, kind) => control.read(locale, kind),
    hostSetCounting: (locale, isCounting) => control.setCounting(locale, isCounting !== 0),
    hostResetCounts: (locale) => control.reset(locale),
  };
}
