/** Starts the workers of a process, writes their output, and ends the run. */
import type { Measurements } from '../abi/profile.js';
import { messageOf } from './errors.js';
import type { FileSession, RuntimeHost, WorkerThread } from './host/host.js';
import { OutputReader } from './io/output.js';
import { describeLeaks, liveBlocks } from './leaks.js';
import { MemoryAccess } from './memory.js';
import { Sampler, type Profiling } from './profile/sampler.js';
import type { Ending, ProcessSetup, WorkerRequest } from './protocol.js';
import { describeWaitingTasks } from './tasks/report.js';
import { TaskTable } from './tasks/table.js';

const STANDARD_ERROR = 2;
/** What a shell reports for a process that SIGPIPE ended. */
const CLOSED_PIPE_STATUS = 141;
const INTERRUPTED_STATUS = 130;

export const encodeLine = (text: string): Uint8Array => new TextEncoder().encode(`${text}\n`);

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
  ) {
    this.sampler = setup.profile && new Sampler(setup, setup.profile, profiling?.pulse);
    this.files = host.beginFiles();
    this.output = new OutputReader(setup.output, (descriptor, bytes) => this.deliver(descriptor, bytes));
  }

  /** Gives the exit status. */
  async run(): Promise<number> {
    const stopListening = this.host.onInterrupt(() => this.interrupt());
    this.start(0, 0);
    const ending = await this.ending;
    stopListening();
    this.stop();
    if (ending.message) writeLastWords(this.host, ending.message);
    return this.finishProfile(this.judgeLeaks(ending, liveBlocks(this.setup)), (own) => [own]);
  }

  /** Gives the status of the run. Only a process that `gather` gives measurements makes a profile of them. */
  protected finishProfile(status: number, gather: (own: Measurements) => Measurements[]): number {
    this.sampler?.stop();
    const all = this.sampler ? gather(this.sampler.read()) : [];
    return all.length > 0 && this.profiling ? this.profiling.finish(all, status) : status;
  }

  /** The status of the run, given the blocks that are left. */
  protected judgeLeaks({ status, isComplete }: Ending, blocks: number): number {
    if (!isComplete || !this.setup.arguments.memLeaks || blocks <= 0) return status;
    writeLastWords(this.host, encodeLine(describeLeaks(blocks)));
    return 1;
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
    const { locales, firstLocale, program, cluster } = this.setup;
    const views = locales.map(({ tasks, memory }, index) => ({
      id: firstLocale + index,
      table: new TaskTable(tasks),
      memory: new MemoryAccess(memory),
    }));
    const report = describeWaitingTasks(program.manifest, views, 'interrupted', views.length > 1 || !!cluster);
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
    else if (request.kind === 'end') this.end(request);
    else if (request.kind === 'phase') this.sampler?.phases.set(request.phase, request.name);
  }
}
