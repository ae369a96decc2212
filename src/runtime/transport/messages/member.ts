/**
 * The main thread's part in a cluster. It serves requests when no worker does, and ends the program.
 *
 * Locale 0 decides how the program ends. It closes every locale's traffic, asks until no message is on its way, and only
 * then tells the others to exit, since an MPI library that is shut down amid transfers complains or hangs.
 */
import type { Cluster } from '../../host/host.js';
import { Client } from './client.js';
import { EAGER_TIME, napAfter, Pacer } from './pacing.js';
import { Kind } from './request.js';
import type { ThreadParts } from './server.js';
import type { Standing } from './traffic.js';

// All in milliseconds
/** The longest that it serves before it lets the event loop turn. */
const LONGEST_TURN = 2;
/** The shortest nap while workers look for requests themselves. */
const RESERVE_NAP = 0.25;
/** How long the locales get to come to rest, after a failure and otherwise, before they are ended by force. */
const TIME_TO_FAIL = 2000;
const TIME_TO_END = 60_000;

/** A library may notice a message in one poll, and hand it over only in the next. */
const POLLS_PER_LOOK = 2;
const STANDING_WORDS = 3;

export class Member {
  private readonly parts: ThreadParts;
  private readonly client: Client;
  private activity = 0;
  private lastActive = 0;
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
    this.client = new Client(this.parts, thread, cluster.size);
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
        pacer.hurry();
      } else if (now < this.eagerUntil) pacer.relax();
      else if (isAttended || ++misses >= POLLS_PER_LOOK) {
        if (traffic.activity !== this.activity) [this.activity, this.lastActive] = [traffic.activity, now];
        return Math.max(napAfter(now - this.lastActive), isAttended ? RESERVE_NAP : 0);
      }
    }
  }

  /** On another locale: has locale 0 end the program, unless it is doing so already. */
  requestEnd(status: number, message?: Uint8Array): void {
    const { traffic } = this.parts;
    if (!traffic.tryEnter()) return;
    this.client.begin(Kind.end).add(status);
    this.client.ask(0, undefined, message);
    traffic.leave();
  }

  /** On locale 0: brings all the locales to rest, and gives the number of their live blocks. */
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

  /** On locale 0, after `close`. */
  dismiss(): void {
    this.client.begin(Kind.exit);
    this.client.askAll(() => undefined);
  }

  /** Returns when no thread here is in the middle of a request. */
  async settle(): Promise<void> {
    do await new Promise((resolve) => setTimeout(resolve));
    while (this.parts.traffic.busy > 0);
  }

  private askStandings(): Standing[] {
    const answers = Array.from({ length: this.cluster.size - 1 }, () => new Int32Array(STANDING_WORDS));
    this.client.begin(Kind.close);
    this.client.askAll((locale) => new Uint8Array(answers[locale - 1].buffer));
    return answers.map(([busy, unserved, liveBlocks]) => ({ busy, unserved, liveBlocks }));
  }

  private checkDeadline(): void {
    if (performance.now() > this.deadline) this.cluster.abort(this.status || 1);
  }
}
