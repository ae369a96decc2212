/** One thread's requests to other locales. While it waits for an answer, it serves theirs. */
import { REQUEST_CHANNEL, type Transfer } from './link.js';
import { Request, type Kind } from './request.js';
import { Server, type ThreadParts } from './server.js';

/** How many locales are asked at once, when all are. */
const WINDOW = 64;
const NOTHING = new Uint8Array(0);

export class Client {
  readonly server: Server;
  private readonly request: Request;
  private readonly transfers: Transfer[] = [];

  /** `thread` tells this one from the others of its locale. */
  constructor(
    private readonly parts: ThreadParts,
    thread: number,
    private readonly localeCount: number,
  ) {
    this.server = new Server(parts);
    this.request = new Request(parts.locale.id, thread);
  }

  /** Starts the request that `ask`, `tell` or `askAll` will send. */
  begin(kind: Kind): Request {
    return this.request.begin(kind);
  }

  /** Returns when the request has taken effect, and its answer has come. */
  ask(locale: number, answer: Uint8Array = NOTHING, payload?: Uint8Array): void {
    this.post(locale, this.request.seal(payload), answer, payload);
    this.finish(answer.length + (payload?.length ?? 0));
  }

  /** For a request that is not answered. */
  tell(locale: number): void {
    this.post(locale, this.request.seal());
    this.finish(0);
  }

  /** Sends the request to every other locale. `answerOf` gives nothing if it is not answered. */
  askAll(answerOf: (locale: number) => Uint8Array | undefined, payload?: Uint8Array): void {
    const message = this.request.seal(payload);
    for (let first = 0; first < this.localeCount; first += WINDOW) {
      const end = Math.min(first + WINDOW, this.localeCount);
      for (let locale = first; locale < end; locale++)
        if (locale !== this.parts.locale.id) this.post(locale, message, answerOf(locale), payload);
      this.finish(payload?.length ?? 0);
    }
  }

  /** The request goes last, so that whoever serves it finds the other transfers begun. */
  private post(locale: number, message: Uint8Array, answer?: Uint8Array, payload?: Uint8Array): void {
    const { request, transfers } = this;
    const { link } = this.parts;
    if (answer) transfers.push(link.receive(locale, request.answerChannel, answer));
    if (payload && !request.holdsPayload) transfers.push(link.send(locale, request.payloadChannel, payload));
    transfers.push(link.send(locale, REQUEST_CHANNEL, message));
  }

  private finish(bytes: number): void {
    for (let transfer; (transfer = this.transfers.pop());) this.parts.pacer.finish(transfer, bytes, this.serve);
  }

  private readonly serve = (): boolean => {
    this.parts.traffic.attend();
    return this.server.serve();
  };
}
