/**
 * The main thread's part in a cluster. It serves requests when no worker does, and ends the program.
 *
 * The first rank decides how the program ends. It closes every locale's traffic, asks until no message is on its way, and only
 * then tells the others to exit, since an MPI library that is shut down amid transfers complains or hangs.
 */
import type { Cluster } from '../../host/host.js';
import { localesOf } from '../../realms/layout.js';
import { Client } from './client.js';
import { EAGER_TIME, napAfter, Pacer } from './pacing.js';
import { Kind, Request } from './request.js';
import type { ThreadParts } from './server.js';
import type { Standing } from './traffic.js';

// All in milliseconds
/** The longest that it serves before it lets the event loop turn. */
const LONGEST_TURN = 2;
/** The shortest nap while workers look for requests themselves. */
const RESERVE_NAP = 0.25;
/** The shortest once they have long served every request. Each look takes a core from a worker that computes. */
const UNNEEDED_NAP = 1;
/** How long the locales get to come to rest, after a failure and otherwise, before they are ended by force. */
const TIME_TO_FAIL = 2000;
const TIME_TO_END = 60_000;

/** A library may notice a message in one poll, and hand it over only in the next. */
const POLLS_PER_LOOK = 2;
const STANDING_WORDS = 3;

export class Member {
  private readonly parts: ThreadParts;
  private readonly client: Client;
  private readonly request: Request;
  private activity = 0;
  private lastActive = 0;
  private lastServed = 0;
  private eagerUntil = 0;
  private deadline = Infinity;
  private status = 0;
  private isStopped = false;

  /** `thread` is a number that no worker has. */
  constructor(
    private readonly cluster: Cluster,
    parts: Omit<ThreadParts, 'link' | 'pacer'>,
    thread: number,
    private readonly fail: (error: unknown) => void,
  ) {
    const { link } = cluster;
    this.parts = { ...parts, link, pacer: new Pacer(link, () => this.checkDeadline()) };
    this.client = new Client(this.parts);
    this.request = new Request(parts.locale.id, thread);
  }

  /** Serves from now until it is stopped. */
  readonly serve = (): void => {
    if (this.isStopped) return;
    let nap = 0;
    try {
      nap = this.takeTurn();
    } catch (error) {
      this.fail(error);
    }
    if (nap >= 1) return void setTimeout(this.serve, nap);
    if (nap > 0) this.parts.pacer.nap(nap);
    this.cluster.defer(this.serve);
  };

  stop(): void {
    this.isStopped = true;
  }

  /** Gives the time to nap for. */
  private takeTurn(): number {
    const { traffic, pacer } = this.parts;
    const { server } = this.client;
    const start = performance.now();
    for (let misses = 0; ;) {
      // To serve beside a worker that will do so soon would only take its core.
      const isAttended = traffic.takeAttended();
      const hasServed = !isAttended && server.serve();
      const now = performance.now();
      if (isAttended) this.eagerUntil = 0;
      else if (hasServed) this.eagerUntil = server.hasWokenTask ? 0 : now + EAGER_TIME;
      if (now - start > LONGEST_TURN) return 0;
      if (hasServed) {
        misses = 0;
        this.lastServed = now;
        pacer.hurry();
      } else if (now < this.eagerUntil) pacer.relax();
      else if (isAttended || ++misses >= POLLS_PER_LOOK) {
        if (traffic.activity !== this.activity) [this.activity, this.lastActive] = [traffic.activity, now];
        const unneeded = Math.min(napAfter(now - this.lastServed), UNNEEDED_NAP);
        return Math.max(napAfter(now - this.lastActive), unneeded, isAttended ? RESERVE_NAP : 0);
      }
    }
  }

  /** On another rank: has the first end the program, unless it is doing so already. */
  requestEnd(status: number, message?: Uint8Array): void {
    this.askUnlessClosed(this.parts.ranks.first, this.request.begin(Kind.end).add(status), message);
  }

  /** Hands a frame to the main thread of that locale's rank. */
  pass(locale: number, frame: Uint8Array): void {
    this.askUnlessClosed(locale, this.request.begin(Kind.frame), frame);
  }

  private askUnlessClosed(locale: number, request: Request, payload?: Uint8Array): void {
    const { traffic } = this.parts;
    if (!traffic.tryEnter()) return;
    this.client.ask(locale, request, new Uint8Array(), payload);
    traffic.leave();
  }

  private get others(): number[] {
    return localesOf(this.parts.ranks).slice(1);
  }

  /** On the first rank: brings all the locales to rest, and gives the number of their live blocks. */
  async close(status: number): Promise<number> {
    const { traffic, duties } = this.parts;
    this.status = status;
    this.deadline = performance.now() + (status === 0 ? TIME_TO_END : TIME_TO_FAIL);
    traffic.close();
    for (;;) {
      // This leaves any request that is being served, and lets workers get rid of their output.
      await new Promise((resolve) => setTimeout(resolve));
      const own = { busy: traffic.busy, unserved: traffic.unserved, liveBlocks: duties.liveBlocks() };
      const all = [own, ...this.askStandings()];
      const sum = (field: keyof Standing) => all.reduce((total, standing) => (total + standing[field]) | 0, 0);
      if (sum('busy') === 0 && sum('unserved') === 0) return sum('liveBlocks');
      this.checkDeadline();
    }
  }

  /** On the first rank, after `close`. */
  dismiss(): void {
    this.client.askAll(this.others, this.request.begin(Kind.exit), () => undefined);
  }

  /** Returns when no thread here is in the middle of a request. */
  async settle(): Promise<void> {
    do await new Promise((resolve) => setTimeout(resolve));
    while (this.parts.traffic.busy > 0);
  }

  private askStandings(): Standing[] {
    const answers = Array.from({ length: this.cluster.size - 1 }, () => new Int32Array(STANDING_WORDS));
    this.client.askAll(this.others, this.request.begin(Kind.close), (at) => new Uint8Array(answers[at].buffer));
    return answers.map(([busy, unserved, liveBlocks]) => ({ busy, unserved, liveBlocks }));
  }

  private checkDeadline(): void {
    if (performance.now() > this.deadline) this.cluster.abort(this.status || 1);
  }
}
