/** A worker's way to the locales of other realms. The main thread sends its requests, and wakes it for the answers. */
import type { MemoryAccess } from '../memory.js';
import type { Carrier } from '../transport/messages/carrier.js';
import type { Request } from '../transport/messages/request.js';
import { MOST_DATA_BYTES } from './frames.js';

/** A part of the worker's locale's memory, or with no address, of its mailbox. */
export interface Span {
  readonly address?: number;
  readonly length: number;
}

export interface Posting {
  readonly kind: 'post';
  readonly locale: number;
  readonly worker: number;
  readonly target: number;
  /** With its payload, unless that is in the locale's memory. */
  readonly request: Uint8Array;
  readonly payload?: Span;
  /** Missing for a request that is not answered. */
  readonly answer?: Span;
}

// Words of a mailbox
const UNANSWERED = 0;
const REFUSED = 1;
const MAILBOX_HEADER_BYTES = 64;
const MAILBOX_BYTES = MAILBOX_HEADER_BYTES + MOST_DATA_BYTES;

/** So many pieces of a long copy are on their way at once, which keeps both ends busy. */
const WINDOW = 8;
const PIECE_BYTES = 1 << 19;

export const createMailboxes = (workers: number): SharedArrayBuffer => new SharedArrayBuffer(workers * MAILBOX_BYTES);

export class Mailbox {
  private readonly words: Int32Array;
  /** For an answer that does not go straight into the locale's memory. */
  readonly room: Uint8Array;

  constructor(mailboxes: SharedArrayBuffer, worker: number) {
    this.words = new Int32Array(mailboxes, worker * MAILBOX_BYTES, 2);
    this.room = new Uint8Array(mailboxes, worker * MAILBOX_BYTES + MAILBOX_HEADER_BYTES, MOST_DATA_BYTES);
  }

  expect(): void {
    Atomics.add(this.words, UNANSWERED, 1);
  }

  /** Returns when no more than so many answers are missing. Only a wild pointer makes a request that is refused. */
  wait(missing: number): void {
    for (let count; (count = Atomics.load(this.words, UNANSWERED)) > missing;)
      Atomics.wait(this.words, UNANSWERED, count);
    if (Atomics.load(this.words, REFUSED) !== 0) throw new WebAssembly.RuntimeError('memory access out of bounds');
  }

  settle(isRefused: boolean): void {
    if (isRefused) Atomics.store(this.words, REFUSED, 1);
    Atomics.sub(this.words, UNANSWERED, 1);
    Atomics.notify(this.words, UNANSWERED);
  }
}

export class FrameCarrier implements Carrier {
  readonly mostBytes = PIECE_BYTES;

  constructor(
    private readonly sender: Pick<Posting, 'locale' | 'worker'>,
    private readonly memory: MemoryAccess,
    private readonly mailbox: Mailbox,
    private readonly send: (posting: Posting) => void,
  ) {}

  private spanOf({ buffer, byteOffset, length }: Uint8Array): Span {
    return { address: buffer === this.memory.bytes.buffer ? byteOffset : undefined, length };
  }

  ask(target: number, request: Request, answer: Uint8Array, payload?: Uint8Array, isLast = true): void {
    const [sealed, into] = [request.seal(payload), this.spanOf(answer)];
    const apart = payload && !request.holdsPayload ? this.spanOf(payload) : undefined;
    const isCopied = apart !== undefined && apart.address === undefined;
    const whole = new Uint8Array(sealed.length + (isCopied ? apart.length : 0));
    whole.set(sealed);
    if (isCopied && payload) whole.set(payload, sealed.length);
    this.mailbox.expect();
    this.send({
      kind: 'post',
      ...this.sender,
      target,
      request: whole,
      payload: isCopied ? undefined : apart,
      answer: into,
    });
    const usesRoom = into.address === undefined && into.length > 0;
    this.mailbox.wait(isLast || usesRoom ? 0 : WINDOW - 1);
    if (usesRoom) answer.set(this.mailbox.room.subarray(0, answer.length));
  }

  tell(target: number, request: Request): void {
    this.send({ kind: 'post', ...this.sender, target, request: request.seal().slice() });
  }

  askAll(targets: readonly number[], request: Request, payload: Uint8Array): void {
    targets.forEach((target, at) => this.ask(target, request, new Uint8Array(), payload, at === targets.length - 1));
  }
}
