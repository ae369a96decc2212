/** Supervises a process that is one locale of a cluster. */
import { internalError, messageOf } from './errors.js';
import type { Cluster, RuntimeHost } from './host/host.js';
import { UnwrittenBuffers } from './io/unwritten.js';
import { liveBlocks } from './leaks.js';
import { gatherMeasurements } from './profile/gathering.js';
import type { Profiling } from './profile/sampler.js';
import type { ProcessSetup, WorkerRequest } from './protocol.js';
import { encodeLine, Supervisor, writeLastWords } from './supervisor.js';
import { LocaleTasks } from './tasks/locale.js';
import { Counts } from './transport/counts.js';
import { Member } from './transport/messages/member.js';
import type { Duties } from './transport/messages/server.js';
import { Traffic } from './transport/messages/traffic.js';

/** A launcher interrupts every process, and the report of locale 0 is the one to print. */
const INTERRUPT_DELAY_MILLISECONDS = 500;

export class ClusterSupervisor extends Supervisor {
  private readonly locale: LocaleTasks;
  private readonly member: Member;
  private dismiss: () => void = () => {};
  private readonly dismissal = new Promise<void>((resolve) => (this.dismiss = resolve));

  constructor(
    host: RuntimeHost,
    setup: ProcessSetup,
    private readonly cluster: Cluster,
    profiling?: Profiling,
  ) {
    super(host, setup, profiling);
    if (!setup.cluster) throw new Error('the setup is not that of a cluster');
    const here = cluster.locale;
    this.locale = new LocaleTasks({ ...setup, worker: 0 }, here, (_, worker) => this.start(here, worker));
    const duties: Duties = {
      write: (descriptor, bytes) => this.output.insert(descriptor, bytes),
      flush: () => void this.output.drain(),
      end: (status, message) => this.end({ status, message }),
      exit: () => this.dismiss(),
      liveBlocks: () => liveBlocks(setup),
    };
    const traffic = new Traffic(setup.cluster.traffic);
    const parts = { locale: this.locale, duties, traffic, counts: new Counts(setup.counts, here) };
    this.member = new Member(cluster, parts, setup.workers, (error) =>
      this.end({ status: 1, message: encodeLine(internalError(error)) }),
    );
  }

  /** Only locale 0 gives the program's status: a launcher makes one of those of its processes. */
  override async run(): Promise<number> {
    const { host, cluster, member } = this;
    const isFirst = cluster.locale === 0;
    host.onInterrupt(() => setTimeout(() => this.interrupt(), isFirst ? 0 : INTERRUPT_DELAY_MILLISECONDS));
    if (isFirst || this.setup.program.manifest.isDistributed) this.start(cluster.locale, 0);
    member.serve();
    const ended = isFirst ? await this.lead() : await this.follow();
    await member.settle();
    member.stop();
    const status = this.finishProfile(ended, (own) => gatherMeasurements(cluster, own));
    cluster.silence();
    const isWritten = this.writeOpenFiles();
    this.stop();
    return isWritten ? status : status || 1;
  }

  private async lead(): Promise<number> {
    const ending = await this.ending;
    if (ending.message) writeLastWords(this.host, ending.message);
    const status = this.judgeLeaks(ending, await this.member.close(ending.status));
    this.member.dismiss();
    return status;
  }

  private async follow(): Promise<number> {
    const ending = await Promise.race([this.ending, this.dismissal]);
    if (ending) this.member.requestEnd(ending.status, ending.message);
    await this.dismissal;
    return 0;
  }

  private writeOpenFiles(): boolean {
    try {
      new UnwrittenBuffers(this.setup.locales[0].unwritten, this.locale.memory).writeAll(this.files.system);
      return true;
    } catch (error) {
      writeLastWords(this.host, encodeLine(`error: cannot write a file that was left open: ${messageOf(error)}`));
      return false;
    }
  }

  protected override serve(request: WorkerRequest): void {
    if (request.kind === 'exit') this.dismiss();
    else super.serve(request);
  }
}
