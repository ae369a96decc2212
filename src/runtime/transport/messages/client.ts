/** One thread's requests over a link. While it waits for an answer, it serves those of the other ranks. */
import type { StridedShape } from '../strided.js';
import type { Carrier } from './carrier.js';
import { REQUEST_CHANNEL, type Transfer } from './link.js';
import type { Request } from './request.js';
import { Server, type ThreadParts } from './server.js';

/** How many locales are asked at once, when all are. */
const WINDOW = 64;
const NOTHING = new Uint8Array(0);

export class Client {
  readonly server: Server;
  private readonly transfers: Transfer[] = [];

  constructor(private readonly parts: ThreadParts) {
    this.server = new Server(parts);
  }

  /** Returns when the request has taken effect, and its answer has come. There is no `answer` if it is not answered. */
  ask(locale: number, request: Request, answer?: Uint8Array, payload?: Uint8Array): void {
    this.post(locale, request, request.seal(payload), answer, payload);
    this.finish((answer?.length ?? 0) + (payload?.length ?? 0));
  }

  askAll(
    locales: readonly number[],
    request: Request,
    answerOf: (at: number) => Uint8Array | undefined,
    payload?: Uint8Array,
  ): void {
    const message = request.seal(payload);
    for (let first = 0; first < locales.length; first += WINDOW) {
      const end = Math.min(first + WINDOW, locales.length);
      for (let at = first; at < end; at++) this.post(locales[at], request, message, answerOf(at), payload);
      this.finish(payload?.length ?? 0);
    }
  }

  /** The request goes last, so that whoever serves it finds the other transfers begun. */
  private post(locale: number, request: Request, message: Uint8Array, answer?: Uint8Array, payload?: Uint8Array): void {
    const { transfers } = this;
    const { link, ranks } = this.parts;
    const rank = locale - ranks.first;
    if (answer) transfers.push(link.receive(rank, request.answerChannel, answer));
    if (payload && !request.holdsPayload) transfers.push(link.send(rank, request.payloadChannel, payload));
    transfers.push(link.send(rank, REQUEST_CHANNEL, message));
  }

  private finish(bytes: number): void {
    for (let transfer; (transfer = this.transfers.pop());) this.parts.pacer.finish(transfer, bytes, this.serve);
  }

  private readonly serve = (): boolean => {
    this.parts.traffic.attend();
    return this.server.serve();
  };
}

/** A worker's client. Once the program is ending, a worker that would send a request waits in it until it is stopped. */
export class LinkCarrier implements Carrier {
  /** MPI counts bytes in an int. */
  readonly mostBytes = 1 << 30;
  private readonly client: Client;

  constructor(private readonly parts: ThreadParts) {
    this.client = new Client(parts);
  }

  private enter(isRequest = true): void {
    if (!this.parts.traffic.tryEnter(isRequest)) for (;;) this.parts.pacer.nap(Infinity);
  }

  ask(locale: number, request: Request, answer?: Uint8Array, payload?: Uint8Array): void {
    this.enter();
    try {
      if (!answer) this.parts.traffic.addUnserved(1);
      this.client.ask(locale, request, answer, payload);
    } finally {
      this.parts.traffic.leave();
    }
  }

  tell(locale: number, request: Request): void {
    this.ask(locale, request);
  }

  askAll(locales: readonly number[], request: Request, payload: Uint8Array): void {
    this.enter();
    try {
      this.client.askAll(locales, request, () => NOTHING, payload);
    } finally {
      this.parts.traffic.leave();
    }
  }

  copy(local: number, locale: number, remote: number, shape: StridedShape, puts: boolean): boolean {
    const { link, ranks, traffic } = this.parts;
    if (!link.neighbours) return false;
    this.enter(false);
    try {
      return link.neighbours.copy(this.parts.locale.memory, local, locale - ranks.first, remote, shape, puts);
    } finally {
      traffic.leave();
    }
  }

  poll(): boolean {
    const { traffic, pacer } = this.parts;
    traffic.attend();
    const hasServed = this.client.server.serve();
    if (hasServed) pacer.hurry();
    else pacer.relax();
    return hasServed;
  }
}
