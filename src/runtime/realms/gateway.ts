/**
 * The main thread's part in the traffic between realms. It sends the requests of its workers, performs those of other
 * processes, and passes on frames that are for a third. It never waits, so it can be a page's own thread.
 */
import type { ProcessSetup } from '../protocol.js';
import { canBeLeft } from '../tasks/groups.js';
import type { LocaleTasks } from '../tasks/locale.js';
import { Counts } from '../transport/counts.js';
import { Performer, type Duties } from '../transport/messages/performer.js';
import { isAnswered, Kind, Request } from '../transport/messages/request.js';
import { Mailbox, type Posting } from './carrier.js';
import { isAcceptable, type Limits } from './checks.js';
import { FrameType, HEADER_BYTES, headerOf, makeFrame, type Channel, type Header } from './frames.js';

const LAST_TICKET = 2 ** 32 - 1;

interface Resident {
  readonly tasks: LocaleTasks;
  readonly performer: Performer;
  readonly mailboxes: readonly Mailbox[];
}

export class Gateway {
  private readonly residents = new Map<number, Resident>();
  private readonly unanswered = new Map<number, { asker: number; asked: number; into: Uint8Array; mailbox: Mailbox }>();
  private readonly request = new Request();
  private readonly limits: Limits;
  private ticket = 0;

  constructor(
    setup: ProcessSetup,
    tasksOf: (locale: number) => LocaleTasks,
    duties: Duties,
    /** Towards a locale of another process. */
    private readonly route: (locale: number) => Channel | undefined,
  ) {
    for (const { id, mailboxes } of setup.locales) {
      const tasks = tasksOf(id);
      this.residents.set(id, {
        tasks,
        performer: new Performer({ locale: tasks, counts: new Counts(setup.counts, id), duties }),
        mailboxes: mailboxes
          ? Array.from({ length: setup.workers }, (_, worker) => new Mailbox(mailboxes, worker))
          : [],
      });
    }
    this.limits = {
      memoryBytes: setup.plan.heapEnd,
      locales: setup.arguments.locales,
      entries: setup.program.manifest.entries ?? 0,
      writes: this.residents.has(0),
    };
  }

  post({ locale, worker, target, request, payload, answer }: Posting): void {
    const resident = this.residents.get(locale);
    if (!resident) throw new Error(`locale ${locale} is not in this process`);
    const { memory } = resident.tasks;
    let ticket = 0;
    if (answer) {
      const mailbox = resident.mailboxes[worker];
      const { address, length } = answer;
      const into = address === undefined ? mailbox.room.subarray(0, length) : memory.part(address, length);
      ticket = this.ticket = (this.ticket % LAST_TICKET) + 1;
      this.unanswered.set(ticket, { asker: locale, asked: target, into, mailbox });
    }
    this.route(target)?.send(
      makeFrame({ type: FrameType.request, target, origin: locale, ticket }, request),
      payload?.address === undefined ? undefined : memory.part(payload.address, payload.length),
    );
  }

  /** `isBehind` says which locales lie behind the connection. Gives what is wrong with a frame that is refused. */
  receive(frame: Uint8Array, isBehind = (locale: number) => !this.residents.has(locale)): string | undefined {
    const header = headerOf(frame);
    if (!header) return `it has ${frame.length} bytes`;
    const { type, target, origin } = header;
    if (type !== FrameType.request && type !== FrameType.answer && type !== FrameType.refusal)
      return `it has the unknown type ${type}`;
    if (origin >= this.limits.locales || this.residents.has(origin) || !isBehind(origin))
      return `it cannot come from locale ${origin}`;
    const resident = this.residents.get(target);
    const body = frame.subarray(HEADER_BYTES);
    if (resident) return type === FrameType.request ? this.perform(resident, header, body) : this.settle(header, body);
    if (target >= this.limits.locales || isBehind(target)) return `it cannot be for locale ${target}`;
    this.route(target)?.send(frame.slice());
    return undefined;
  }

  private perform(
    { performer, tasks }: Resident,
    { target, origin, ticket }: Header,
    body: Uint8Array,
  ): string | undefined {
    const { request } = this;
    const reply = (type: number, answer?: Uint8Array) =>
      ticket !== 0 && this.route(origin)?.send(makeFrame({ type, target: origin, origin: target, ticket }), answer);
    const payload = request.load(body);
    if (
      !payload ||
      request.origin !== origin ||
      isAnswered(request.kind) !== (ticket !== 0) ||
      !isAcceptable(request, payload, this.limits) ||
      (request.kind === Kind.leaveGroup && !canBeLeft(tasks, request.operand(0)))
    ) {
      reply(FrameType.refusal);
      return payload ? 'its request has a wrong operand or address' : 'its request has a wrong size';
    }
    const answer = performer.perform(request, (into) => into.set(payload));
    // The performer will use its own buffers again.
    reply(FrameType.answer, answer?.buffer === tasks.memory.bytes.buffer ? answer : answer?.slice());
    return undefined;
  }

  private settle({ type, target, origin, ticket }: Header, body: Uint8Array): string | undefined {
    const waiting = this.unanswered.get(ticket);
    if (waiting?.asker !== target || waiting.asked !== origin) return 'it answers no request';
    if (type === FrameType.answer) {
      if (body.length !== waiting.into.length) return 'its answer has a wrong size';
      waiting.into.set(body);
    }
    this.unanswered.delete(ticket);
    waiting.mailbox.settle(type === FrameType.refusal);
    return undefined;
  }
}
