/** Does what a request of another process asks of one locale, however it came. */
import { rawBytes } from '../../memory.js';
import { enterGroup, leaveGroup } from '../../tasks/groups.js';
import type { LocaleTasks } from '../../tasks/locale.js';
import { tooManyTasks } from '../../tasks/report.js';
import type { Counts } from '../counts.js';
import { readItems, wordsPerItem } from '../gathers.js';
import { applyAtomic, startCall } from '../owner.js';
import { applyUpdates } from '../updates.js';
import { Packer } from './packing.js';
import { Kind, type Request } from './request.js';

/** What differs between a worker and the main thread. */
export interface Duties {
  write(descriptor: number, bytes: Uint8Array): void;
  flush(): void;
  /** The program is to end. */
  end(status: number, message?: Uint8Array): void;
}

export interface PerformerParts {
  readonly locale: LocaleTasks;
  readonly counts: Counts;
  readonly duties: Duties;
}

const NOTHING = new Uint8Array(0);

export class Performer {
  private readonly packer: Packer;
  private room = new ArrayBuffer(0);
  private items = new Int32Array(0);
  private readonly integer = new BigInt64Array(1);
  private readonly integerBytes = new Uint8Array(this.integer.buffer);

  constructor(private readonly parts: PerformerParts) {
    this.packer = new Packer(parts.locale.memory);
  }

  /** `receive` gets the request's payload. The answer is valid until the next call. */
  perform(request: Request, receive: (into: Uint8Array) => void): Uint8Array | undefined {
    const { locale, counts, duties } = this.parts;
    const { memory } = locale;
    const first = request.operand(0);
    switch (request.kind) {
      case Kind.get:
        return memory.part(first, request.operand(1));
      case Kind.put:
        receive(memory.part(first, request.payloadBytes));
        return NOTHING;
      case Kind.getStrided:
        return this.packer.pack(request.shape(1), first);
      case Kind.putStrided: {
        const piece = request.shape(1);
        receive(this.packer.space(piece));
        this.packer.unpack(piece, first);
        return NOTHING;
      }
      case Kind.gather: {
        const addresses = new Float64Array(this.roomFor(request.payloadBytes), 0, request.payloadBytes / 8);
        receive(rawBytes(addresses));
        const words = addresses.length * wordsPerItem(first);
        if (this.items.length < words) this.items = new Int32Array(words);
        readItems(memory, addresses, first, this.items);
        return rawBytes(this.items.subarray(0, words));
      }
      case Kind.update: {
        const updates = new Int32Array(this.roomFor(request.payloadBytes), 0, request.payloadBytes / 4);
        receive(rawBytes(updates));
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
          targets: request.operand(6),
        };
        if (!startCall(locale, request.origin, call)) duties.end(1, new TextEncoder().encode(tooManyTasks));
        return undefined;
      }
      case Kind.enterGroup:
        enterGroup(locale, first);
        return NOTHING;
      case Kind.leaveGroup:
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
      case Kind.write: {
        const bytes = new Uint8Array(request.payloadBytes);
        receive(bytes);
        duties.write(first, bytes);
        return NOTHING;
      }
      case Kind.flush:
        duties.flush();
        return NOTHING;
      default:
        throw new Error(`locale ${request.origin} sent a request of the unknown kind ${request.kind}`);
    }
  }

  private roomFor(bytes: number): ArrayBuffer {
    return this.room.byteLength >= bytes ? this.room : (this.room = new ArrayBuffer(bytes));
  }

  private encode(value: bigint): Uint8Array {
    this.integer[0] = value;
    return this.integerBytes;
  }
}
