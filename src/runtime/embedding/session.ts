/** One run under the JavaScript API. It answers the workers' questions: files, extern procedures, calls and pictures. */
import { workerWords } from '../../abi/layout.js';
import { messageOf } from '../errors.js';
import type { RuntimeHost } from '../host/host.js';
import { wordAt } from '../memory.js';
import type { Profiling } from '../profile/sampler.js';
import type { ProcessSetup, WorkerRequest } from '../protocol.js';
import type { Peers } from '../realms/peers.js';
import { Supervisor } from '../supervisor.js';
import { answerFileQuestion } from './asked-files.js';
import { CallQueue } from './calls.js';
import { postReply, type Asking, type Question, type Reply } from './mailbox.js';
import type { Picture, RunOptions } from './types.js';
import { MessageReader, MessageWriter } from './values.js';

type Message = Exclude<Question, { topic: 'file' }>;

export class Session extends Supervisor {
  readonly calls = new CallQueue();
  private announceReady = () => {};
  /** The program waits for its first call. */
  readonly ready = new Promise<void>((resolve) => (this.announceReady = resolve));
  /** For each worker, a reply that did not fit its mailbox. */
  private readonly overlong = new Map<string, Reply>();

  constructor(
    host: RuntimeHost,
    setup: ProcessSetup,
    private readonly options: RunOptions,
    /** For a tab that has joined a program. */
    { peers, pulse }: { peers?: Peers; pulse?: Profiling['pulse'] } = {},
  ) {
    super(
      host,
      setup,
      { pulse, finish: (measurements, status) => (options.onMeasured?.(measurements, status), status) },
      peers,
    );
  }

  abort(): void {
    this.end({ status: 1 });
  }

  /** A browser lets a worker that was told to stop run on for seconds, unless its code looks at this word. */
  protected override stop(): void {
    const { locales, plan } = this.setup;
    for (const { memory } of locales) {
      const words = new Int32Array(memory.buffer);
      for (const { workerState } of plan.workers) Atomics.store(words, wordAt(workerState + workerWords.stop), 1);
    }
    super.stop();
  }

  protected override serve(request: WorkerRequest): void {
    if (request.kind === 'ask') void this.reply(request);
    else super.serve(request);
  }

  private async reply({ locale, worker, mailbox, question }: Asking): Promise<void> {
    const asker = `${locale} ${worker}`;
    let reply = this.overlong.get(asker);
    this.overlong.delete(asker);
    // What the program wrote before it asked comes first.
    this.output.drain();
    try {
      if (question) reply = await this.answer(question, locale);
    } catch (error) {
      reply = { failure: messageOf(error) };
    }
    if (!postReply(mailbox, reply)) this.overlong.set(asker, reply);
  }

  private async answer(question: Question, locale: number): Promise<Reply> {
    switch (question.topic) {
      case 'file':
        return answerFileQuestion(this.files.system, question);
      case 'extern':
        return this.callExtern(question, this.tasksOf(locale).memory.bytes.buffer);
      case 'call':
        this.announceReady();
        return this.calls.next();
      case 'result':
      case 'error':
        return void this.calls.settle(question.topic, question.bytes);
      case 'picture':
      case 'owners':
        return void (await this.options.onPicture?.(this.readPicture(question)));
    }
  }

  private async callExtern({ number, bytes }: Message, memory: ArrayBufferLike): Promise<Reply> {
    const { name, formals, result } = this.setup.program.manifest.externs[number];
    const { externs = {} } = this.options;
    const supplied: unknown =
      name in Object.prototype && !Object.hasOwn(externs, name) ? undefined : Reflect.get(externs, name);
    if (typeof supplied !== 'function')
      return { failure: `the extern procedure '${name}' is not among the option 'externs'` };
    try {
      const reader = new MessageReader(bytes, memory);
      const actuals = formals.map((formal) => reader.value(formal.type, `its argument '${formal.name}'`));
      const value: unknown = await Reflect.apply(supplied, externs, actuals);
      return new MessageWriter(memory).value(result, value, 'its result').finish();
    } catch (error) {
      return { failure: `the extern procedure '${name}' failed: ${messageOf(error)}` };
    }
  }

  private readPicture({ topic, bytes, position }: Message): Picture {
    const { files, positions } = this.setup.program.manifest;
    const reader = new MessageReader(bytes);
    const [rows, columns, title] = [reader.count(), reader.count(), reader.text()];
    const place = position > 0 ? positions.at(position - 1) : undefined;
    const location = place && { file: files[place[0]], line: place[1] };
    const values = new Float32Array(reader.bytes().buffer);
    return { kind: topic === 'owners' ? 'owners' : 'values', title, rows, columns, values, location };
  }
}
