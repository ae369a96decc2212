/** The transport when some locales are in other processes. Every operation on those is a request that the owner performs. */
import type { OutputSink } from '../../io/output.js';
import { rawBytes, type MemoryAccess } from '../../memory.js';
import type { CountControl } from '../counts.js';
import { wordsPerItem } from '../gathers.js';
import { forEachRun, type StridedShape } from '../strided.js';
import type { RemoteCall, Transport } from '../transport.js';
import type { Carrier } from './carrier.js';
import { forEachPiece, LONG_RUN_BYTES, Packer } from './packing.js';
import { Kind, Request } from './request.js';

const NOTHING = new Uint8Array(0);

export interface Routes {
  readonly here: number;
  readonly worker: number;
  readonly memory: MemoryAccess;
  /** For each locale of the program. Those of this process have none. */
  readonly carriers: readonly (Carrier | undefined)[];
  /** These two are for the locales of this process. */
  readonly near: Transport;
  readonly counts: CountControl;
  /** A locale of the process that writes all output, so that output has one order. */
  readonly writer: number;
}

export class MessageTransport implements Transport {
  private readonly request: Request;
  private readonly memory: MemoryAccess;
  private readonly near: Transport;
  private readonly packer: Packer;
  private readonly integer = new BigInt64Array(1);
  private readonly integerBytes = new Uint8Array(this.integer.buffer);
  readonly poll?: () => boolean;

  constructor(private readonly routes: Routes) {
    ({ memory: this.memory, near: this.near } = routes);
    this.request = new Request(routes.here, routes.worker);
    this.packer = new Packer(this.memory);
    const polled = routes.carriers.find((carrier) => carrier?.poll);
    this.poll = polled?.poll?.bind(polled);
  }

  /** A wild pointer is reported here, where the task's line is known. */
  private carrierTo(locale: number): Carrier | undefined {
    const { carriers } = this.routes;
    if (locale < 0 || locale >= carriers.length) throw new WebAssembly.RuntimeError('memory access out of bounds');
    return carriers[locale];
  }

  get(local: number, locale: number, remote: number, bytes: number): void {
    const carrier = this.carrierTo(locale);
    if (!carrier) return this.near.get(local, locale, remote, bytes);
    if (carrier.copy?.(local, locale, remote, oneRun(bytes), false)) return;
    this.readBy(carrier, locale, remote, this.memory.part(local, bytes));
  }

  read(locale: number, remote: number, into: Uint8Array): void {
    const carrier = this.carrierTo(locale);
    if (carrier) this.readBy(carrier, locale, remote, into);
    else this.near.read(locale, remote, into);
  }

  private readBy(carrier: Carrier, locale: number, remote: number, into: Uint8Array): void {
    const { mostBytes } = carrier;
    this.memory.address(remote, into.length);
    for (let done = 0; done < into.length; done += mostBytes) {
      const piece = into.length > mostBytes ? into.subarray(done, done + mostBytes) : into;
      const request = this.request
        .begin(Kind.get)
        .add(remote + done)
        .add(piece.length);
      carrier.ask(locale, request, piece, undefined, done + mostBytes >= into.length);
    }
  }

  put(local: number, locale: number, remote: number, bytes: number): void {
    const carrier = this.carrierTo(locale);
    if (!carrier) return this.near.put(local, locale, remote, bytes);
    if (carrier.copy?.(local, locale, remote, oneRun(bytes), true)) return;
    const { mostBytes } = carrier;
    this.memory.address(remote, bytes);
    for (let done = 0; done < bytes; done += mostBytes) {
      const piece = this.memory.part(local + done, Math.min(bytes - done, mostBytes));
      carrier.ask(locale, this.request.begin(Kind.put).add(remote + done), NOTHING, piece, done + mostBytes >= bytes);
    }
  }

  gather(locale: number, addresses: Float64Array, itemBytes: number, into: Int32Array): void {
    const carrier = this.carrierTo(locale);
    if (!carrier) return this.near.gather(locale, addresses, itemBytes, into);
    const width = wordsPerItem(itemBytes);
    const together = Math.max(1, Math.floor(carrier.mostBytes / Math.max(8, 4 * width)));
    for (let at = 0; at < addresses.length; at += together) {
      const [asked, items] = [
        addresses.subarray(at, at + together),
        into.subarray(at * width, (at + together) * width),
      ];
      carrier.ask(locale, this.request.begin(Kind.gather).add(itemBytes), rawBytes(items), rawBytes(asked));
    }
  }

  update(locale: number, updates: Int32Array): void {
    const carrier = this.carrierTo(locale);
    if (carrier) carrier.ask(locale, this.request.begin(Kind.update), NOTHING, rawBytes(updates));
    else this.near.update(locale, updates);
  }

  replicate(address: number, bytes: number): void {
    const { carriers } = this.routes;
    this.near.replicate(address, bytes);
    for (const carrier of new Set(carriers)) {
      if (!carrier) continue;
      const locales = [...carriers.keys()].filter((locale) => carriers[locale] === carrier);
      for (let done = 0; done < bytes; done += carrier.mostBytes) {
        const piece = this.memory.part(address + done, Math.min(bytes - done, carrier.mostBytes));
        carrier.askAll(locales, this.request.begin(Kind.put).add(address + done), piece);
      }
    }
  }

  getStrided(local: number, locale: number, remote: number, shape: StridedShape): void {
    const carrier = this.carrierTo(locale);
    if (!carrier) return this.near.getStrided(local, locale, remote, shape);
    if (carrier.copy?.(local, locale, remote, shape, false)) return;
    if (isSentByRuns(shape))
      return forEachRun(shape, local, remote, (near, far) => this.get(near, locale, far, shape.runBytes));
    forEachPiece(shape, local, remote, (piece, near, far) => {
      carrier.ask(locale, this.request.begin(Kind.getStrided).add(far).addShape(piece), this.packer.space(piece));
      this.packer.unpack(piece, near);
    });
  }

  putStrided(local: number, locale: number, remote: number, shape: StridedShape): void {
    const carrier = this.carrierTo(locale);
    if (!carrier) return this.near.putStrided(local, locale, remote, shape);
    if (carrier.copy?.(local, locale, remote, shape, true)) return;
    if (isSentByRuns(shape))
      return forEachRun(shape, local, remote, (near, far) => this.put(near, locale, far, shape.runBytes));
    forEachPiece(shape, local, remote, (piece, near, far) =>
      carrier.ask(
        locale,
        this.request.begin(Kind.putStrided).add(far).addShape(piece),
        NOTHING,
        this.packer.pack(piece, near),
      ),
    );
  }

  fill(locale: number, remote: number, byte: number, bytes: number): void {
    const carrier = this.carrierTo(locale);
    if (!carrier) return this.near.fill(locale, remote, byte, bytes);
    carrier.ask(
      locale,
      this.request.begin(Kind.fill).add(this.memory.address(remote, bytes)).add(byte).add(bytes),
      NOTHING,
    );
  }

  atomic(locale: number, remote: number, bytes: number, action: number, first: bigint, second: bigint): bigint {
    const carrier = this.carrierTo(locale);
    if (!carrier) return this.near.atomic(locale, remote, bytes, action, first, second);
    const request = this.request.begin(Kind.atomic).add(this.memory.address(remote, bytes));
    carrier.ask(locale, request.add(bytes).add(action).addInteger(first).addInteger(second), this.integerBytes);
    return this.integer[0];
  }

  /** A locale of another process that has no room for the task ends the program itself. */
  call(locale: number, call: RemoteCall): boolean {
    const carrier = this.carrierTo(locale);
    if (!carrier) return this.near.call(locale, call);
    const request = this.request.begin(Kind.call).add(call.entry).add(call.environment).add(call.group);
    carrier.tell(locale, request.add(call.scope).add(call.scopeLocale).add(call.flags).add(call.targets));
    return true;
  }

  enterGroup(locale: number, group: number): void {
    if (!this.askFar(locale, this.request.begin(Kind.enterGroup).add(group))) this.near.enterGroup(locale, group);
  }

  leaveGroup(locale: number, group: number): void {
    const carrier = this.carrierTo(locale);
    if (carrier) carrier.tell(locale, this.request.begin(Kind.leaveGroup).add(group));
    else this.near.leaveGroup(locale, group);
  }

  /** Gives false, and asks nothing, if the locale is in this process. */
  private askFar(locale: number, request: Request, answer: Uint8Array = NOTHING): boolean {
    const carrier = this.carrierTo(locale);
    carrier?.ask(locale, request, answer);
    return carrier !== undefined;
  }

  /** The counts of every locale. These requests are not counted themselves. */
  readonly counts: CountControl = {
    read: (locale, kind) =>
      this.askFar(locale, this.request.begin(Kind.readCount).add(kind), this.integerBytes)
        ? this.integer[0]
        : this.routes.counts.read(locale, kind),
    setCounting: (locale, isCounting) => {
      if (!this.askFar(locale, this.request.begin(Kind.setCounting).add(Number(isCounting))))
        this.routes.counts.setCounting(locale, isCounting);
    },
    setPhase: (locale, phase) => {
      if (!this.askFar(locale, this.request.begin(Kind.setPhase).add(phase)))
        this.routes.counts.setPhase(locale, phase);
    },
    reset: (locale) => {
      if (!this.askFar(locale, this.request.begin(Kind.resetCounts))) this.routes.counts.reset(locale);
    },
  };

  /** For the other processes. A write returns once it has its place in the output, so whatever it causes comes later. */
  readonly output: OutputSink = {
    write: (descriptor, source, start, length) => {
      const { writer } = this.routes;
      const carrier = this.carrierTo(writer);
      for (let done = 0; carrier && done < length; done += carrier.mostBytes) {
        const piece = source.subarray(start + done, start + Math.min(length, done + carrier.mostBytes));
        carrier.ask(writer, this.request.begin(Kind.write).add(descriptor), NOTHING, piece);
      }
    },
    flush: () => void this.askFar(this.routes.writer, this.request.begin(Kind.flush)),
  };
}

const oneRun = (runBytes: number): StridedShape => ({ runBytes, axes: [] });
const isSentByRuns = ({ runBytes, axes }: StridedShape) => runBytes >= LONG_RUN_BYTES || axes.length === 0;
