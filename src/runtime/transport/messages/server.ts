/**
 * Answers the requests that come over a link. Every thread that has nothing else to do serves, so a request seldom waits
 * for one to wake. Serving never makes a request, and waits only for transfers that the asker began before it asked, so
 * locales that ask each other at once cannot deadlock.
 */
import type { LocaleRun } from '../../realms/layout.js';
import type { Link } from './link.js';
import type { Pacer } from './pacing.js';
import { Performer, type Duties, type PerformerParts } from './performer.js';
import { isAnswered, Kind, Request } from './request.js';
import type { Traffic } from './traffic.js';

export interface RankDuties extends Duties {
  /** The program has ended everywhere, and this process is to exit. */
  exit(): void;
  liveBlocks(): number;
  /** Hands a frame of realms/ to the main thread. */
  pass(frame: Uint8Array): void;
}

export interface ThreadParts extends PerformerParts {
  readonly link: Link;
  /** The locales that the link joins. */
  readonly ranks: LocaleRun;
  readonly pacer: Pacer;
  readonly traffic: Traffic;
  readonly duties: RankDuties;
}

const NOTHING = new Uint8Array(0);

export class Server {
  /** Whether the last request made a task ready, which a worker will now want the core for. */
  hasWokenTask = false;
  private readonly request = new Request();
  private readonly performer: Performer;

  constructor(private readonly parts: ThreadParts) {
    this.performer = new Performer(parts);
  }

  /** Serves one request, if one has come. */
  serve(): boolean {
    const { request } = this;
    const { link, ranks, pacer, traffic } = this.parts;
    if (!link.takeRequest(request.buffer)) return false;
    traffic.enter();
    try {
      const answer = this.perform(request);
      this.hasWokenTask = !answer;
      if (answer) pacer.finish(link.send(request.origin - ranks.first, request.answerChannel, answer), answer.length);
    } finally {
      traffic.leave();
    }
    return true;
  }

  private perform(request: Request): Uint8Array | undefined {
    const { duties, traffic } = this.parts;
    switch (request.kind) {
      case Kind.end:
        duties.end(request.operand(0), request.payloadBytes > 0 ? this.copyPayload() : undefined);
        return NOTHING;
      case Kind.close:
        traffic.close();
        // This thread is busy only with this answer.
        return new Uint8Array(Int32Array.of(traffic.busy - 1, traffic.unserved, duties.liveBlocks()).buffer);
      case Kind.exit:
        duties.exit();
        return undefined;
      case Kind.frame:
        duties.pass(this.copyPayload());
        return NOTHING;
      default:
        if (!isAnswered(request.kind)) traffic.addUnserved(-1);
        return this.performer.perform(request, this.receivePayload);
    }
  }

  private readonly receivePayload = (into: Uint8Array): void => {
    const { request } = this;
    const { link, ranks, pacer } = this.parts;
    if (request.holdsPayload) into.set(request.payload);
    else pacer.finish(link.receive(request.origin - ranks.first, request.payloadChannel, into), into.length);
  };

  private copyPayload(): Uint8Array {
    const copy = new Uint8Array(this.request.payloadBytes);
    this.receivePayload(copy);
    return copy;
  }
}
