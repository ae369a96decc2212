/** Supervises a process that is one rank of a cluster. */
import { internalError } from './errors.js';
import type { Cluster, RuntimeHost } from './host/host.js';
import { liveBlocks } from './leaks.js';
import { gatherMeasurements } from './profile/gathering.js';
import type { Profiling } from './profile/sampler.js';
import { encodeLine, type ProcessSetup, type WorkerRequest } from './protocol.js';
import { joinParts, type Channel } from './realms/frames.js';
import { holds, type LocaleRun } from './realms/layout.js';
import type { Farewell } from './realms/notes.js';
import type { Peers } from './realms/peers.js';
import { Supervisor, writeLastWords } from './supervisor.js';
import { Counts } from './transport/counts.js';
import { Member } from './transport/messages/member.js';
import type { RankDuties } from './transport/messages/server.js';
import { Traffic } from './transport/messages/traffic.js';

/** A launcher interrupts every process, and the report of the first is the one to print. */
const INTERRUPT_DELAY_MILLISECONDS = 500;

export class ClusterSupervisor extends Supervisor {
  private readonly ranks: LocaleRun;
  private readonly member: Member;
  private farewells: Farewell[] = [];
  private dismiss: () => void = () => {};
  private readonly dismissal = new Promise<void>((resolve) => (this.dismiss = resolve));

  constructor(
    host: RuntimeHost,
    setup: ProcessSetup,
    private readonly cluster: Cluster,
    profiling?: Profiling,
    peers?: Peers,
  ) {
    super(host, setup, profiling, peers);
    if (!setup.cluster) throw new Error('the setup is not that of a cluster');
    const ranks = (this.ranks = setup.cluster.ranks);
    const here = ranks.first + cluster.rank;
    const duties: RankDuties = {
      ...this.duties,
      exit: () => this.dismiss(),
      liveBlocks: () => liveBlocks(setup),
      // Serving a request must not make one.
      pass: (frame) => cluster.defer(() => this.serve({ kind: 'frame', frame })),
    };
    const traffic = new Traffic(setup.cluster.traffic);
    const parts = { ranks, locale: this.tasksOf(here), duties, traffic, counts: new Counts(setup.counts, here) };
    this.member = new Member(cluster, parts, setup.workers, (error) =>
      this.end({ status: 1, message: encodeLine(internalError(error)) }),
    );
  }

  /** Only the first rank gives the program's status: a launcher makes one of those of its processes. */
  override async run(): Promise<number> {
    const { host, cluster, member } = this;
    const isFirst = cluster.rank === 0;
    host.onInterrupt(() => setTimeout(() => this.interrupt(), isFirst ? 0 : INTERRUPT_DELAY_MILLISECONDS));
    if (isFirst || this.setup.program.manifest.isDistributed) this.begin();
    member.serve();
    const ended = isFirst ? await this.lead() : await this.follow();
    await member.settle();
    member.stop();
    const status = this.finishProfile(ended, this.farewells, (own) => gatherMeasurements(cluster, own));
    cluster.silence();
    const isWritten = this.writeOpenFiles();
    this.stop();
    return isWritten ? status : status || 1;
  }

  private async lead(): Promise<number> {
    const ending = await this.ending;
    if (ending.message) writeLastWords(this.host, ending.message);
    const { status, farewells } = await this.conclude(ending);
    this.farewells = farewells;
    const judged = this.judgeLeaks({ ...ending, status }, await this.member.close(status), farewells);
    this.member.dismiss();
    return judged;
  }

  private async follow(): Promise<number> {
    const ending = await Promise.race([this.ending, this.dismissal]);
    if (ending) this.member.requestEnd(ending.status, ending.message);
    await this.dismissal;
    return 0;
  }

  /** Frames between a rank and another realm pass through the first rank. */
  protected override route(locale: number): Channel | undefined {
    const { ranks, cluster, member } = this;
    if (cluster.rank === 0 && !holds(ranks, locale)) return super.route(locale);
    return { send: (head, body) => member.pass(cluster.rank === 0 ? locale : ranks.first, joinParts(head, body)) };
  }

  protected override serve(request: WorkerRequest): void {
    const isRank = (locale: number) => holds(this.ranks, locale);
    if (request.kind === 'exit') this.dismiss();
    else if (request.kind !== 'frame') super.serve(request);
    else {
      const fault = this.gateway?.receive(request.frame, (locale) => isRank(locale) === (this.cluster.rank === 0));
      if (fault) this.warn(`warning: refused a frame: ${fault}`);
    }
  }
}
