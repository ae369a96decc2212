/** The transport among locales that share a process. Each has its own memory, which the others reach only through this. */
import { wordAt } from '../memory.js';
import { enterGroup, leaveGroup } from '../tasks/groups.js';
import type { LocaleTasks } from '../tasks/locale.js';
import { readItems } from './gathers.js';
import { applyAtomic, startCall } from './owner.js';
import { forEachRun, type StridedShape } from './strided.js';
import type { RemoteCall, Transport } from './transport.js';
import { applyUpdates } from './updates.js';

/** Below this size a loop is quicker than making a view. */
const FEWEST_BULK_BYTES = 33;

export class InProcessTransport implements Transport {
  constructor(
    private readonly here: number,
    private readonly residents: readonly number[],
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

  read(locale: number, remote: number, into: Uint8Array): void {
    const { memory } = this.locale(locale);
    if (into.length >= FEWEST_BULK_BYTES) return into.set(memory.part(remote, into.length));
    memory.address(remote, into.length);
    for (let at = 0; at < into.length; at++) into[at] = memory.bytes[remote + at];
  }

  gather(locale: number, addresses: Float64Array, itemBytes: number, into: Int32Array): void {
    readItems(this.locale(locale).memory, addresses, itemBytes, into);
  }

  update(locale: number, updates: Int32Array): void {
    applyUpdates(this.locale(locale).memory, updates);
  }

  replicate(address: number, bytes: number): void {
    for (const locale of this.residents) if (locale !== this.here) this.put(address, locale, address, bytes);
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
    return applyAtomic(this.locale(locale).memory, remote, bytes, code, first, second);
  }

  call(locale: number, call: RemoteCall): boolean {
    return startCall(this.locale(locale), this.here, call);
  }

  enterGroup(locale: number, group: number): void {
    enterGroup(this.locale(locale), group);
  }

  leaveGroup(locale: number, group: number): void {
    leaveGroup(this.locale(locale), group);
  }
}
