/** The transport among locales that each have a process. Every operation is a request that the owner performs. */
import { rawBytes, type MemoryAccess } from '../../memory.js';
import type { OutputSink } from '../../io/output.js';
import type { CountControl } from '../counts.js';
import { InProcessTransport } from '../in-process.js';
import { forEachRun, type StridedShape } from '../strided.js';
import type { RemoteCall, Transport } from '../transport.js';
import { Client } from './client.js';
import { forEachPiece, LONG_RUN_BYTES, Packer } from './packing.js';
import { Kind } from './request.js';
import type { ThreadParts } from './server.js';

/** MPI counts bytes in an int. */
const MOST_BYTES_AT_ONCE = 1 << 30;
const NOTHING = new Uint8Array(0);
/** It alone writes output, so that output has one order. */
const FIRST_LOCALE = 0;

export class MessageTransport implements Transport {
  private readonly client: Client;
  private readonly here: number;
  private readonly memory: MemoryAccess;
  /** For an operation that names this very locale. */
  private readonly own: Transport;
  private readonly packer: Packer;
  private readonly integer = new BigInt64Array(1);
  private readonly integerBytes = new Uint8Array(this.integer.buffer);

  constructor(
    private readonly parts: ThreadParts,
    worker: number,
    private readonly localeCount: number,
  ) {
    this.client = new Client(parts, worker, localeCount);
    ({ id: this.here, memory: this.memory } = parts.locale);
    this.own = new InProcessTransport(this.here, 1, () => parts.locale);
    this.packer = new Packer(this.memory);
  }

  /** Once the program is ending, a worker that would send a request waits here until it is stopped. */
  private enter(): void {
    if (!this.parts.traffic.tryEnter()) for (;;) this.parts.pacer.nap(Infinity);
  }

  private ask(locale: number, answer?: Uint8Array, payload?: Uint8Array): void {
    this.checkLocale(locale);
    this.enter();
    try {
      this.client.ask(locale, answer, payload);
    } finally {
      this.parts.traffic.leave();
    }
  }

  private tell(locale: number): void {
    this.checkLocale(locale);
    this.enter();
    try {
      this.parts.traffic.addUnserved(1);
      this.client.tell(locale);
    } finally {
      this.parts.traffic.leave();
    }
  }

  /** A wild pointer is reported here, where the task's line is known. */
  private checkLocale(locale: number): void {
    if (locale < 0 || locale >= this.localeCount) throw new WebAssembly.RuntimeError('memory access out of bounds');
  }

  get(local: number, locale: number, remote: number, bytes: number): void {
    if (locale === this.here) return this.own.get(local, locale, remote, bytes);
    this.memory.address(remote, bytes);
    for (let done = 0; done < bytes; done += MOST_BYTES_AT_ONCE) {
      const into = this.memory.part(local + done, Math.min(bytes - done, MOST_BYTES_AT_ONCE));
      this.client
        .begin(Kind.get)
        .add(remote + done)
        .add(into.length);
      this.ask(locale, into);
    }
  }

  put(local: number, locale: number, remote: number, bytes: number): void {
    if (locale === this.here) return this.own.put(local, locale, remote, bytes);
    this.memory.address(remote, bytes);
    for (let done = 0; done < bytes; done += MOST_BYTES_AT_ONCE) {
      this.client.begin(Kind.put).add(remote + done);
      this.ask(locale, NOTHING, this.memory.part(local + done, Math.min(bytes - done, MOST_BYTES_AT_ONCE)));
    }
  }

  read(locale: number, remote: number, into: Uint8Array): void {
    if (locale === this.here) return this.own.read(locale, remote, into);
    this.client.begin(Kind.get).add(this.memory.address(remote, into.length)).add(into.length);
    this.ask(locale, into);
  }

  gather(locale: number, addresses: Float64Array, itemBytes: number, into: Int32Array): void {
    if (locale === this.here) return this.own.gather(locale, addresses, itemBytes, into);
    this.client.begin(Kind.gather).add(itemBytes);
    this.ask(locale, rawBytes(into), rawBytes(addresses));
  }

  update(locale: number, updates: Int32Array): void {
    if (locale === this.here) return this.own.update(locale, updates);
    this.client.begin(Kind.update);
    this.ask(locale, NOTHING, rawBytes(updates));
  }

  replicate(address: number, bytes: number): void {
    this.enter();
    try {
      for (let done = 0; done < bytes; done += MOST_BYTES_AT_ONCE) {
        this.client.begin(Kind.put).add(address + done);
        this.client.askAll(() => NOTHING, this.memory.part(address + done, Math.min(bytes - done, MOST_BYTES_AT_ONCE)));
      }
    } finally {
      this.parts.traffic.leave();
    }
  }

  getStrided(local: number, locale: number, remote: number, shape: StridedShape): void {
    if (locale === this.here) return this.own.getStrided(local, locale, remote, shape);
    if (isSentByRuns(shape))
      return forEachRun(shape, local, remote, (near, far) => this.get(near, locale, far, shape.runBytes));
    forEachPiece(shape, local, remote, (piece, near, far) => {
      this.client.begin(Kind.getStrided).add(far).addShape(piece);
      this.ask(locale, this.packer.space(piece));
      this.packer.unpack(piece, near);
    });
  }

  putStrided(local: number, locale: number, remote: number, shape: StridedShape): void {
    if (locale === this.here) return this.own.putStrided(local, locale, remote, shape);
    if (isSentByRuns(shape))
      return forEachRun(shape, local, remote, (near, far) => this.put(near, locale, far, shape.runBytes));
    forEachPiece(shape, local, remote, (piece, near, far) => {
      this.client.begin(Kind.putStrided).add(far).addShape(piece);
      this.ask(locale, NOTHING, this.packer.pack(piece, near));
    });
  }

  fill(locale: number, remote: number, byte: number, bytes: number): void {
    if (locale === this.here) return this.own.fill(locale, remote, byte, bytes);
    this.client.begin(Kind.fill).add(this.memory.address(remote, bytes)).add(byte).add(bytes);
    this.ask(locale);
  }

  atomic(locale: number, remote: number, bytes: number, action: number, first: bigint, second: bigint): bigint {
    if (locale === this.here) return this.own.atomic(locale, remote, bytes, action, first, second);
    const request = this.client.begin(Kind.atomic).add(this.memory.address(remote, bytes));
    request.add(bytes).add(action).addInteger(first).addInteger(second);
    this.ask(locale, this.integerBytes);
    return this.integer[0];
  }

  /** A locale that has no room for the task ends the program itself. */
  call(locale: number, call: RemoteCall): boolean {
    if (locale === this.here) return this.own.call(locale, call);
    const request = this.client.begin(Kind.call).add(call.entry).add(call.environment).add(call.group);
    request.add(call.scope).add(call.scopeLocale).add(call.flags);
    this.tell(locale);
    return true;
  }

  enterGroup(locale: number, group: number): void {
    this.client.begin(Kind.enterGroup).add(group);
    this.ask(locale);
  }

  leaveGroup(locale: number, group: number): void {
    this.client.begin(Kind.leaveGroup).add(group);
    this.tell(locale);
  }

  poll(): boolean {
    const { traffic, pacer } = this.parts;
    traffic.attend();
    const hasServed = this.client.server.serve();
    if (hasServed) pacer.hurry();
    else pacer.relax();
    return hasServed;
  }

  /** The counts of every locale. These requests are not counted themselves. */
  readonly counts: CountControl = {
    read: (locale, kind) => {
      if (locale === this.here) return this.parts.counts.read(locale, kind);
      this.client.begin(Kind.readCount).add(kind);
      this.ask(locale, this.integerBytes);
      return this.integer[0];
    },
    setCounting: (locale, isCounting) => {
      if (locale === this.here) return this.parts.counts.setCounting(locale, isCounting);
      this.client.begin(Kind.setCounting).add(Number(isCounting));
      this.ask(locale);
    },
    setPhase: (locale, phase) => {
      if (locale === this.here) return this.parts.counts.setPhase(locale, phase);
      this.client.begin(Kind.setPhase).add(phase);
      this.ask(locale);
    },
    reset: (locale) => {
      if (locale === this.here) return this.parts.counts.reset(locale);
      this.client.begin(Kind.resetCounts);
      this.ask(locale);
    },
  };

  /** For the other locales. A write returns once it has its place in the output, so whatever it causes comes later. */
  readonly output: OutputSink = {
    write: (descriptor, source, start, length) => {
      for (let done = 0; done < length; done += MOST_BYTES_AT_ONCE) {
        const end = Math.min(length, done + MOST_BYTES_AT_ONCE);
        this.client.begin(Kind.write).add(descriptor);
        this.ask(FIRST_LOCALE, NOTHING, source.subarray(start + done, start + end));
      }
    },
    flush: () => {
      this.client.begin(Kind.flush);
      this.ask(FIRST_LOCALE);
    },
  };
}

const isSentByRuns = ({ runBytes, axes }: StridedShape) => runBytes >= LONG_RUN_BYTES || axes.length === 0;
