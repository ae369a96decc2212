/** A transport that tallies each message, and says that its worker communicates while it waits for one. */
import { bytesOf, type StridedShape } from '../transport/strided.js';
import type { RemoteCall, Transport } from '../transport/transport.js';
import { actionOf, UPDATE_WORDS } from '../transport/updates.js';
import { PLAIN_STORE } from '../../abi/layout.js';
import { COMMUNICATION, IS_PAUSED, WORK } from './buffers.js';
import { ATOMICS, BYTES, CALLS, GETS, PREFETCHED, PUTS } from './tally-table.js';
import type { Entry, Tally } from './tally.js';

/** No array lies there. */
const NO_ADDRESS = 0;

function remoteAddressAt(remote: number, { runBytes, axes }: StridedShape, position: number): number {
  let [address, run] = [remote + (position % runBytes), Math.floor(position / runBytes)];
  for (let at = axes.length - 1; at >= 0; at--) {
    const { count, remoteStep } = axes[at];
    address += (run % count) * remoteStep;
    run = Math.floor(run / count);
  }
  return address;
}

export class WatchedTransport implements Transport {
  /** The access that is under way, for which a line of the cache may be read. */
  current: Entry | undefined;
  /** For each locale, the last access that added to its buffer. The buffer's message counts as that one's. */
  readonly buffered: (Entry | undefined)[] = [];
  /** How many messages there have been. It wraps. */
  sent = 0;
  isPrefetching = false;
  private earlier = WORK;
  readonly poll: Transport['poll'];

  constructor(
    readonly inner: Transport,
    private readonly here: number,
    private readonly tally: Tally,
    private readonly control: Int32Array,
    /** The worker's line, from its activity on. */
    private readonly activity: Int32Array,
  ) {
    this.poll = inner.poll?.bind(inner);
  }

  private entryFor(locale: number, address: number): Entry | undefined {
    return this.control[IS_PAUSED] === 0 ? this.tally.entryFor(locale, address) : undefined;
  }

  private begin(entry: Entry | undefined, kind: number, bytes: number): void {
    this.earlier = this.activity[0];
    this.activity[0] = COMMUNICATION;
    this.sent = (this.sent + 1) | 0;
    if (!entry) return;
    this.tally.add(entry, kind, 1);
    this.tally.add(entry, BYTES, bytes);
  }

  private end(): void {
    this.activity[0] = this.earlier;
  }

  private beginCopy(kind: number, locale: number, remote: number, shape: StridedShape): void {
    const entry = this.entryFor(locale, remote);
    const bytes = bytesOf(shape);
    this.begin(entry, kind, bytes);
    if (!entry) return;
    const elements = this.tally.touchAll(entry, bytes, (position) => remoteAddressAt(remote, shape, position));
    if (this.isPrefetching && kind === GETS) this.tally.add(entry, PREFETCHED, elements);
  }

  get(local: number, locale: number, remote: number, bytes: number): void {
    this.beginCopy(GETS, locale, remote, { runBytes: bytes, axes: [] });
    this.inner.get(local, locale, remote, bytes);
    this.end();
  }

  put(local: number, locale: number, remote: number, bytes: number): void {
    this.beginCopy(PUTS, locale, remote, { runBytes: bytes, axes: [] });
    this.inner.put(local, locale, remote, bytes);
    this.end();
  }

  getStrided(local: number, locale: number, remote: number, shape: StridedShape): void {
    this.beginCopy(GETS, locale, remote, shape);
    this.inner.getStrided(local, locale, remote, shape);
    this.end();
  }

  putStrided(local: number, locale: number, remote: number, shape: StridedShape): void {
    this.beginCopy(PUTS, locale, remote, shape);
    this.inner.putStrided(local, locale, remote, shape);
    this.end();
  }

  fill(locale: number, remote: number, byte: number, bytes: number): void {
    this.beginCopy(PUTS, locale, remote, { runBytes: bytes, axes: [] });
    this.inner.fill(locale, remote, byte, bytes);
    this.end();
  }

  read(locale: number, remote: number, into: Uint8Array): void {
    this.begin(this.current, GETS, into.length);
    this.inner.read(locale, remote, into);
    this.end();
  }

  gather(locale: number, addresses: Float64Array, itemBytes: number, into: Int32Array): void {
    const entry = locale === this.here ? undefined : this.entryFor(locale, addresses[0]);
    this.begin(entry, GETS, addresses.length * itemBytes);
    if (entry) {
      this.tally.add(entry, PREFETCHED, addresses.length);
      for (let at = 0; at < addresses.length; at++) this.tally.touch(entry, addresses[at]);
    }
    this.inner.gather(locale, addresses, itemBytes, into);
    this.end();
  }

  update(locale: number, updates: Int32Array): void {
    let kind = PUTS;
    for (let at = 1; at < updates.length && kind === PUTS; at += UPDATE_WORDS)
      if (actionOf(updates[at]) !== PLAIN_STORE) kind = ATOMICS;
    const entry = this.control[IS_PAUSED] === 0 ? (this.buffered[locale] ?? this.current) : undefined;
    this.begin(entry, kind, updates.byteLength);
    this.inner.update(locale, updates);
    this.end();
  }

  atomic(locale: number, remote: number, bytes: number, action: number, first: bigint, second: bigint): bigint {
    const entry = this.entryFor(locale, remote);
    this.begin(entry, ATOMICS, bytes);
    if (entry) this.tally.touch(entry, remote);
    const old = this.inner.atomic(locale, remote, bytes, action, first, second);
    this.end();
    return old;
  }

  call(locale: number, call: RemoteCall): boolean {
    this.begin(this.entryFor(locale, NO_ADDRESS), CALLS, 0);
    const hasStarted = this.inner.call(locale, call);
    this.end();
    return hasStarted;
  }

  // CommDiagnostics counts none of these either.

  replicate(address: number, bytes: number): void {
    this.inner.replicate(address, bytes);
  }

  enterGroup(locale: number, group: number): void {
    this.inner.enterGroup(locale, group);
  }

  leaveGroup(locale: number, group: number): void {
    this.inner.leaveGroup(locale, group);
  }
}
