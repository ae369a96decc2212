/** Starts the workers of a process, writes their output, and ends the run. */
import type { Measurements } from '../abi/profile.js';
import { messageOf } from './errors.js';
import type { FileSession, RuntimeHost, WorkerThread } from './host/host.js';
import { OutputReader } from './io/output.js';
import { UnwrittenBuffers } from './io/unwritten.js';
import { describeLeaks, liveBlocks } from './leaks.js';
import { Sampler, type Profiling } from './profile/sampler.js';
import {
  encodeLine,
  hasOtherProcesses,
  INTERRUPTED_STATUS,
  type Ending,
  type ProcessSetup,
  type WorkerRequest,
} from './protocol.js';
import type { Channel } from './realms/frames.js';
import { Gateway } from './realms/gateway.js';
import type { Farewell } from './realms/notes.js';
import type { Peers } from './realms/peers.js';
import { LocaleTasks } from './tasks/locale.js';
import { describeWaitingTasks } from './tasks/report.js';
import type { Duties } from './transport/messages/performer.js';

const STANDARD_ERROR = 2;
/** What a shell reports for a process that SIGPIPE ended. */
const CLOSED_PIPE_STATUS = 141;

export function writeLastWords(host: RuntimeHost, message: Uint8Array): void {
  try {
    host.write(STANDARD_ERROR, message);
  } catch {
    // Standard error itself has failed, so only the exit status can tell.
  }
}

export class Supervisor {
  protected readonly files: FileSession;
  protected readonly output: OutputReader;
  /** If some locales are reached by frames. */
  protected gateway: Gateway | undefined;
  protected readonly duties: Duties = {
    write: (descriptor, bytes) => this.output.insert(descriptor, bytes),
    flush: () => void this.output.drain(),
    end: (status, message) => this.end({ status, message }),
  };
  private readonly views: LocaleTasks[] = [];
  private readonly sampler: Sampler | undefined;
  private readonly workers: WorkerThread[] = [];
  private hasEnded = false;
  private announce: (ending: Ending) => void = () => {};
  /** The first reason for the run to end. Output that comes after it is dropped. */
  protected readonly ending = new Promise<Ending>((resolve) => (this.announce = resolve));

  constructor(
    protected readonly host: RuntimeHost,
    protected readonly setup: ProcessSetup,
    private readonly profiling?: Profiling,
    private readonly peers?: Peers,
  ) {
    this.sampler = setup.profile && new Sampler(setup, setup.profile, profiling?.pulse);
    this.files = host.beginFiles();
    this.output = new OutputReader(setup.output, (descriptor, bytes) => this.deliver(descriptor, bytes));
  }

  /** Gives the exit status. */
  async run(): Promise<number> {
    const stopListening = this.host.onInterrupt(() => this.interrupt());
    this.begin();
    const ending = await this.ending;
    stopListening();
    const isWritten = !this.peers || this.writeOpenFiles();
    this.stop();
    if (ending.message) writeLastWords(this.host, ending.message);
    const { status, farewells } = await this.conclude(ending);
    const judged = this.judgeLeaks({ ...ending, status }, liveBlocks(this.setup), farewells);
    return this.finishProfile(isWritten ? judged : judged || 1, farewells, (own) => [own]);
  }

  protected begin(): void {
    const { setup, peers } = this;
    if (setup.locales[0].mailboxes) {
      const gateway = (this.gateway = new Gateway(
        setup,
        (id) => this.tasksOf(id),
        this.duties,
        (id) => this.route(id),
      ));
      peers?.open({ gateway, end: (ending) => this.end(ending), warn: (line) => this.warn(line) });
    }
    this.start(setup.locales[0].id, 0);
  }

  /** The main thread stands in for the first worker. */
  protected tasksOf(id: number): LocaleTasks {
    return (this.views[id] ??= new LocaleTasks({ ...this.setup, worker: 0 }, id, (_, worker) =>
      this.start(id, worker),
    ));
  }

  protected route(locale: number): Channel | undefined {
    return this.peers?.channelTo(locale);
  }

  protected warn(line: string): void {
    this.output.insert(STANDARD_ERROR, encodeLine(line));
  }

  protected async conclude(ending: Ending): Promise<{ status: number; farewells: Farewell[] }> {
    const own = () => ({ liveBlocks: liveBlocks(this.setup), measurements: this.sampler?.read() });
    return (await this.peers?.conclude(ending, own)) ?? { status: ending.status, farewells: [] };
  }

  /** Gives the status of the run. Only a process that `gather` gives measurements makes a profile of them. */
  protected finishProfile(
    status: number,
    farewells: readonly Farewell[],
    gather: (own: Measurements) => Measurements[],
  ): number {
    this.sampler?.stop();
    const all = this.sampler ? gather(this.sampler.read()) : [];
    const joined = farewells.flatMap(({ measurements }) => measurements ?? []);
    return all.length > 0 && this.profiling ? this.profiling.finish([...all, ...joined], status) : status;
  }

  /** The status of the run, given the blocks that are left here and in the realms that joined. */
  protected judgeLeaks({ status, isComplete }: Ending, own: number, farewells: readonly Farewell[]): number {
    const blocks = farewells.reduce((sum, farewell) => (sum + farewell.liveBlocks) | 0, own);
    if (!isComplete || status !== 0 || !this.setup.arguments.memLeaks || blocks <= 0) return status;
    writeLastWords(this.host, encodeLine(describeLeaks(blocks)));
    return 1;
  }

  /** Another process may have ended the program, so no worker does this. */
  protected writeOpenFiles(): boolean {
    try {
      for (const { id, unwritten } of this.setup.locales)
        new UnwrittenBuffers(unwritten, this.tasksOf(id).memory).writeAll(this.files.system);
      return true;
    } catch (error) {
      writeLastWords(this.host, encodeLine(`error: cannot write a file that was left open: ${messageOf(error)}`));
      return false;
    }
  }

  protected end(ending: Ending): void {
    this.output.drain();
    this.endAtOnce(ending);
  }

  private endAtOnce(ending: Ending): void {
    this.hasEnded = true;
    this.sampler?.stop();
    this.announce(ending);
  }

  protected stop(): void {
    this.output.stop();
    void Promise.all(this.workers.map((worker) => worker.stop())).then(() => this.files.end());
  }

  protected interrupt(): void {
    const { setup } = this;
    const views = setup.locales.map(({ id }) => this.tasksOf(id));
    const report = describeWaitingTasks(
      setup.program.manifest,
      views,
      'interrupted',
      views.length > 1 || hasOtherProcesses(setup),
    );
    this.end({ status: INTERRUPTED_STATUS, message: new TextEncoder().encode(report) });
  }

  private deliver(descriptor: number, bytes: Uint8Array): void {
    if (this.hasEnded) return;
    try {
      if (!this.host.write(descriptor, bytes)) this.endAtOnce({ status: CLOSED_PIPE_STATUS });
    } catch (error) {
      const message = encodeLine(`error: cannot write the program's output: ${messageOf(error)}`);
      this.endAtOnce({ status: 1, message });
    }
  }

  protected start(locale: number, worker: number): void {
    if (this.hasEnded) return;
    const fail = (error: unknown) =>
      !this.hasEnded &&
      this.end({ status: 1, message: encodeLine(`error: a worker thread failed: ${messageOf(error)}`) });
    try {
      const thread = this.host.createWorker();
      this.workers.push(thread);
      thread.begin(
        { ...this.setup, machineName: this.host.machineName, files: this.files.shared, locale, worker },
        (request) => this.serve(request),
        fail,
      );
    } catch (error) {
      fail(error);
    }
  }

  protected serve(request: WorkerRequest): void {
    if (request.kind === 'output') this.output.serve();
    else if (request.kind === 'start') this.start(request.locale, request.worker);
    else if (request.kind === 'post') this.gateway?.post(request);
    else if (request.kind === 'end') this.end(request);
    else if (request.kind === 'phase') this.sampler?.phases.set(request.phase, request.name);
  }
}
