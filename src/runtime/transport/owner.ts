/** What happens on the locale that a remote atomic or a remote call is aimed at, whatever the transport. */
import { atomicActions } from '../../abi/layout.js';
import type { MemoryAccess } from '../memory.js';
import type { LocaleTasks } from '../tasks/locale.js';
import { FLAGS, GROUP_LOCALE, NO_TASK, recordOf, SCOPE_LOCALE, SYNC_SCOPE } from '../tasks/table.js';
import type { RemoteCall } from './transport.js';

/** Gives the old value. */
export function applyAtomic(
  memory: MemoryAccess,
  address: number,
  bytes: number,
  code: number,
  first: bigint,
  second: bigint,
): bigint {
  const { buffer } = memory.bytes;
  const action = atomicActions[code];
  const method = action === 'xchg' ? 'exchange' : action;
  if (bytes === 8) {
    const [{ longs }, index] = [memory, address / 8];
    return method === 'cmpxchg'
      ? Atomics.compareExchange(longs, index, first, second)
      : method === 'load'
        ? Atomics.load(longs, index)
        : Atomics[method](longs, index, first);
  }
  const view =
    bytes === 4
      ? new Uint32Array(buffer, address, 1)
      : bytes === 2
        ? new Uint16Array(buffer, address, 1)
        : new Uint8Array(buffer, address, 1);
  const [one, other] = [Number(BigInt.asIntN(32, first)), Number(BigInt.asIntN(32, second))];
  return BigInt(
    method === 'cmpxchg'
      ? Atomics.compareExchange(view, 0, one, other)
      : method === 'load'
        ? Atomics.load(view, 0)
        : Atomics[method](view, 0, one),
  );
}

/** Gives false if the locale has no room for the task. */
export function startCall({ table, scheduler, pool }: LocaleTasks, origin: number, call: RemoteCall): boolean {
  const task = table.create(call.group, call.entry, call.environment, origin);
  if (task === NO_TASK) return false;
  const record = recordOf(task);
  table.words[record + GROUP_LOCALE] = origin;
  table.words[record + SYNC_SCOPE] = call.scope;
  table.words[record + SCOPE_LOCALE] = call.scopeLocale;
  table.words[record + FLAGS] = call.flags;
  table.targets[task] = call.targets;
  pool.wake(scheduler.putNew(task));
  return true;
}
