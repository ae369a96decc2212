/** The transport among locales that share a process. Each has its own memory, which the others reach only through this. */
import { atomicActions } from '../../abi/layout.js';
import { wordAt } from '../memory.js';
import { leaveGroup, PENDING } from '../tasks/groups.js';
import type { LocaleTasks } from '../tasks/locale.js';
import { FLAGS, GROUP_LOCALE, NO_TASK, recordOf, SCOPE_LOCALE, SYNC_SCOPE } from '../tasks/table.js';
import { forEachRun, type StridedShape } from './strided.js';
import type { RemoteCall, Transport } from './transport.js';

/** Below this size a loop is quicker than making a view. */
const FEWEST_BULK_BYTES = 33;

export class InProcessTransport implements Transport {
  constructor(
    private readonly here: number,
    private readonly locale: (id: number) => LocaleTasks,
  ) {}

  private copy(to: number, target: number, from: number, source: number, count: number): void {
    const [into, outOf] = [this.locale(to).memory, this.locale(from).memory];
    into.address(target, count);
    outOf.address(source, count);
    if (count >= FEWEST_BULK_BYTES) into.bytes.set(outOf.bytes.subarray(source, source + count), target);
    else if (((target | source | count) & 3) === 0)
      for (let at = 0; at < count; at += 4) into.words[wordAt(target + at)] = outOf.words[wordAt(source + at)];
    else for (let at = 0; at < count; at++) into.bytes[target + at] = outOf.bytes[source + at];
  }

  get(local: number, locale: number, remote: number, bytes: number): void {
    this.copy(this.here, local, locale, remote, bytes);
  }

  put(local: number, locale: number, remote: number, bytes: number): void {
    this.copy(locale, remote, this.here, local, bytes);
  }

  getStrided(local: number, locale: number, remote: number, shape: StridedShape): void {
    forEachRun(shape, local, remote, (near, far) => this.copy(this.here, near, locale, far, shape.runBytes));
  }

  putStrided(local: number, locale: number, remote: number, shape: StridedShape): void {
    forEachRun(shape, local, remote, (near, far) => this.copy(locale, far, this.here, near, shape.runBytes));
  }

  fill(locale: number, remote: number, byte: number, bytes: number): void {
    const { memory } = this.locale(locale);
    memory.bytes.fill(byte, memory.address(remote, bytes), remote + bytes);
  }

  atomic(locale: number, remote: number, bytes: number, code: number, first: bigint, second: bigint): bigint {
    const { buffer } = this.locale(locale).memory.bytes;
    const action = atomicActions[code];
    const method = action === 'xchg' ? 'exchange' : action;
    if (bytes === 8) {
      const view = new BigInt64Array(buffer, remote, 1);
      return method === 'cmpxchg'
        ? Atomics.compareExchange(view, 0, first, second)
        : method === 'load'
          ? Atomics.load(view, 0)
          : Atomics[method](view, 0, first);
    }
    const view =
      bytes === 4
        ? new Uint32Array(buffer, remote, 1)
        : bytes === 2
          ? new Uint16Array(buffer, remote, 1)
          : new Uint8Array(buffer, remote, 1);
    const [one, other] = [Number(first), Number(second)];
    return BigInt(
      method === 'cmpxchg'
        ? Atomics.compareExchange(view, 0, one, other)
        : method === 'load'
          ? Atomics.load(view, 0)
          : Atomics[method](view, 0, one),
    );
  }

  call(locale: number, { entry, environment, group, scope, scopeLocale, flags }: RemoteCall): boolean {
    const { table, scheduler, pool } = this.locale(locale);
    const task = table.create(group, entry, environment, this.here);
    if (task === NO_TASK) return false;
    const record = recordOf(task);
    table.words[record + GROUP_LOCALE] = this.here;
    table.words[record + SYNC_SCOPE] = scope;
    table.words[record + SCOPE_LOCALE] = scopeLocale;
    table.words[record + FLAGS] = flags;
    pool.wake(scheduler.putNew(task));
    return true;
  }

  enterGroup(locale: number, group: number): void {
    Atomics.add(this.locale(locale).memory.words, group + PENDING, 1);
  }

  leaveGroup(locale: number, group: number): void {
    leaveGroup(this.locale(locale), group);
  }
}
