/**
 * Answers the requests of other locales. Every thread that has nothing else to do serves, so a request seldom waits for
 * one to wake. Serving never makes a request, and waits only for transfers that the asker began before it asked, so
 * locales that ask each other at once cannot deadlock.
 */
import { rawBytes } from '../../memory.js';
import { enterGroup, leaveGroup } from '../../tasks/groups.js';
import type { LocaleTasks } from '../../tasks/locale.js';
import { tooManyTasks } from '../../tasks/report.js';
import type { Counts } from '../counts.js';
import { readItems, wordsPerItem } from '../gathers.js';
import { applyAtomic, startCall } from '../owner.js';
import { applyUpdates } from '../updates.js';
import type { Link } from './link.js';
import type { Pacer } from './pacing.js';
import { Packer } from './packing.js';
import { Kind, Request } from './request.js';
import type { Traffic } from './traffic.js';

/** What differs between a worker and the main thread. */
export interface Duties {
  write(descriptor: number, bytes: Uint8Array): void;
  flush(): void;
  /** The program is to end. */
  end(status: number, message?: Uint8Array): void;
  /** It has ended everywhere, and this process is to exit. */
  exit(): void;
  liveBlocks(): number;
}

export interface ThreadParts {
  readonly link: Link;
  readonly pacer: Pacer;
  readonly traffic: Traffic;
  readonly locale: LocaleTasks;
  readonly counts: Counts;
  readonly duties: Duties;
}

const NOTHING = new Uint8Array(0);

export class Server {
  /** Whether the last request made a task ready, which a worker will now want the core for. */
  hasWokenTask = false;
  private readonly request = new Request();
  private readonly packer: Packer;
  private room = new ArrayBuffer(0);
  private items = new Int32Array(0);
  private readonly integer = new BigInt64Array(1);
  private readonly integerBytes = new Uint8Array(this.integer.buffer);

  constructor(private readonly parts: ThreadParts) {
    this.packer = new Packer(parts.locale.memory);
  }

  /** Serves one request, if one has come. */
  serve(): boolean {
    const { request } = this;
    const { link, pacer, traffic } = this.parts;
    if (!link.takeRequest(request.buffer)) return false;
    traffic.enter();
    try {
      const answer = this.perform(request);
      this.hasWokenTask = !answer;
      if (answer) pacer.finish(link.send(request.origin, request.answerChannel, answer), answer.length);
    } finally {
      traffic.leave();
    }
    return true;
  }

  private perform(request: Request): Uint8Array | undefined {
    const { locale, counts, duties, traffic } = this.parts;
    const { memory } = locale;
    const first = request.operand(0);
    switch (request.kind) {
      case Kind.get:
        return memory.part(first, request.operand(1));
      case Kind.put:
        this.receivePayload(memory.part(first, request.payloadBytes));
        return NOTHING;
      case Kind.getStrided:
        return this.packer.pack(request.shape(1), first);
      case Kind.putStrided: {
        const piece = request.shape(1);
        this.receivePayload(this.packer.space(piece));
        this.packer.unpack(piece, first);
        return NOTHING;
      }
      case Kind.gather: {
        const addresses = new Float64Array(this.roomFor(request.payloadBytes), 0, request.payloadBytes / 8);
        this.receivePayload(rawBytes(addresses));
        const words = addresses.length * wordsPerItem(first);
        if (this.items.length < words) this.items = new Int32Array(words);
        readItems(memory, addresses, first, this.items);
        return rawBytes(this.items.subarray(0, words));
      }
      case Kind.update: {
        const updates = new Int32Array(this.roomFor(request.payloadBytes), 0, request.payloadBytes / 4);
        this.receivePayload(rawBytes(updates));
        applyUpdates(memory, updates);
        return NOTHING;
      }
      case Kind.fill:
        memory.part(first, request.operand(2)).fill(request.operand(1));
        return NOTHING;
      case Kind.atomic:
        return this.encode(
          applyAtomic(memory, first, request.operand(1), request.operand(2), request.integer(3), request.integer(4)),
        );
      case Kind.call: {
        const call = {
          entry: first,
          environment: request.operand(1),
          group: request.operand(2),
          scope: request.operand(3),
          scopeLocale: request.operand(4),
          flags: request.operand(5),
        };
        traffic.addUnserved(-1);
        if (!startCall(locale, request.origin, call)) duties.end(1, new TextEncoder().encode(tooManyTasks));
        return undefined;
      }
      case Kind.enterGroup:
        enterGroup(locale, first);
        return NOTHING;
      case Kind.leaveGroup:
        traffic.addUnserved(-1);
        leaveGroup(locale, first);
        return undefined;
      case Kind.readCount:
        return this.encode(counts.read(locale.id, first));
      case Kind.setCounting:
        counts.setCounting(locale.id, first !== 0);
        return NOTHING;
      case Kind.setPhase:
        counts.setPhase(locale.id, first);
        return NOTHING;
      case Kind.resetCounts:
        counts.reset(locale.id);
        return NOTHING;
      case Kind.write:
        duties.write(first, request.holdsPayload ? request.payload : this.copyPayload());
        return NOTHING;
      case Kind.flush:
        duties.flush();
        return NOTHING;
      case Kind.end:
        duties.end(first, request.payloadBytes > 0 ? this.copyPayload() : undefined);
        return NOTHING;
      case Kind.close:
        traffic.close();
        // This thread is busy only with this answer.
        return new Uint8Array(Int32Array.of(traffic.busy - 1, traffic.unserved, duties.liveBlocks()).buffer);
      case Kind.exit:
        duties.exit();
        return undefined;
      default:
        throw new Error(`locale ${request.origin} sent a request of the unknown kind ${request.kind}`);
    }
  }

  private roomFor(bytes: number): ArrayBuffer {
    return this.room.byteLength >= bytes ? this.room : (this.room = new ArrayBuffer(bytes));
  }

  private receivePayload(into: Uint8Array): void {
    const { request } = this;
    const { link, pacer } = this.parts;
    if (request.holdsPayload) into.set(request.payload);
    else pacer.finish(link.receive(request.origin, request.payloadChannel, into), into.length);
  }

  private copyPayload(): Uint8Array {
    const copy = new Uint8Array(this.request.payloadBytes);
    this.receivePayload(copy);
    return copy;
  }

  private encode(value: bigint): Uint8Array {
    this.integer[0] = value;
    return this.integerBytes;
  }
}
