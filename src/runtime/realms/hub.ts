/** The first process's end of the connections: it admits each realm that joins, watches it, and dismisses it. */
import { StartError } from '../errors.js';
import type { Door, Listener, RuntimeHost } from '../host/host.js';
import { encodeLine, type Ending, type ProcessSetup } from '../protocol.js';
import type { RunRequest } from '../start.js';
import { FrameType, headerOf, type Channel, type Socket } from './frames.js';
import { describeRealm, holds, isJoined, type Realm } from './layout.js';
import {
  digestOf,
  NoteReader,
  PROTOCOL_VERSION,
  sendNote,
  type Farewell,
  type Needs,
  type Note,
  type Offer,
} from './notes.js';
import type { PeerListener, Peers } from './peers.js';

const STANDARD_ERROR = 2;
/** Silence is counted in pings, so that a pause of this process is not held against another. */
const [PING_MILLISECONDS, MOST_MISSED_PINGS] = [1000, 10];
const SILENT_SECONDS = (PING_MILLISECONDS * MOST_MISSED_PINGS) / 1000;
/** A connection that has not joined by then is closed. */
const GREETING_MILLISECONDS = 60_000;
const MOST_WARNINGS = 10;

interface Guest {
  readonly realm: Realm;
  readonly socket: Socket;
  readonly needs: Needs;
  missedPings: number;
  /** Set once it is told that the run has ended. */
  onLeave?: (farewell?: Farewell) => void;
}

export class Hub implements Peers {
  private readonly guests = new Map<Realm, Guest>();
  private readonly pinger = setInterval(() => this.ping(), PING_MILLISECONDS);
  private doors: Listener | undefined;
  private listener: PeerListener | undefined;
  private plan: Needs | undefined;
  private onJoin = () => {};
  private warnings = 0;

  private constructor(
    private readonly realms: readonly Realm[],
    private readonly offer: Omit<Offer, 'realm'>,
    private readonly request: RunRequest,
    private readonly say: (line: string) => void,
  ) {}

  /** Prints how to join, and is fulfilled when every realm has. Throws a StartError if one does not. */
  static async gather(request: RunRequest, host: RuntimeHost, setup: ProcessSetup, processes?: number): Promise<Hub> {
    const { realms, listening, words } = setup.arguments;
    const joined = realms.filter(isJoined);
    if (!host.listen) throw new Error('this host cannot listen');
    const { bytes, programName } = request;
    const offer = {
      version: PROTOCOL_VERSION,
      digest: await digestOf(bytes),
      programName,
      arguments: words,
      processes,
    };
    const hub = new Hub(joined, offer, request, (line) => void host.write(STANDARD_ERROR, encodeLine(line)));
    try {
      const doors = joined.map((realm): Door => ({
        hasPage: realm.type === 'browser',
        enter: (socket) => hub.greet(realm, socket),
      }));
      const { addresses } = (hub.doors = await host.listen(listening, doors, bytes));
      joined.forEach((realm, at) =>
        hub.say(
          `${describeRealm(realm)} waits: ${realm.type === 'browser' ? 'open' : 'run chplw join'} ${addresses[at]}`,
        ),
      );
      await hub.awaitGuests(listening.seconds);
      return hub;
    } catch (error) {
      hub.abandon();
      throw error;
    }
  }

  private awaitGuests(seconds: number): Promise<void> {
    return new Promise((resolve, reject) => {
      const missing = () => this.realms.filter((realm) => !this.guests.has(realm));
      const timer = setTimeout(() => {
        const names = missing().map(describeRealm).join(' and ');
        reject(
          new StartError(`error: ${names} did not join within ${seconds} s (--joinTimeout=SECONDS gives more time)`),
        );
      }, 1000 * seconds);
      this.onJoin = () => void (missing().length === 0 && (clearTimeout(timer), resolve()));
    });
  }

  get needs(): Needs[] {
    return [...this.guests.values()].map(({ needs }) => needs);
  }

  /** What every process is to plan its memory by. */
  agree(plan: Needs): void {
    this.plan = plan;
  }

  private greet(realm: Realm, socket: Socket): void {
    const notes = new NoteReader();
    let guest: Guest | undefined;
    let isRefused = false;
    const refuse = (reason: string) => {
      isRefused = true;
      this.warn(`refused a connection for ${describeRealm(realm)}: ${reason}`);
      sendNote(socket, { kind: 'refused', reason });
      socket.close();
    };
    const isTaken = () => this.guests.has(realm) || this.plan !== undefined;
    const timer = setTimeout(() => refuse('it did not join in time'), GREETING_MILLISECONDS);
    const admit = (note: ReturnType<NoteReader['take']>) => {
      clearTimeout(timer);
      if (typeof note === 'string' || note.kind !== 'ready') return refuse('it sent a malformed frame');
      if (note.version !== PROTOCOL_VERSION) return refuse('it runs another version of chapel-wasm');
      if (note.digest !== this.offer.digest) return refuse('it has another module than the program');
      if (isTaken()) return refuse('that realm has joined already');
      this.guests.set(realm, (guest = { realm, socket, needs: note, missedPings: 0 }));
      this.onJoin();
    };
    socket.listen(
      (frame) => {
        if (isRefused) return;
        const header = headerOf(frame);
        const note = header?.type === FrameType.note ? notes.take(frame, !guest || header.ticket === 0) : undefined;
        if (!guest) return admit(note ?? 'malformed');
        guest.missedPings = 0;
        const fault = note ? this.hear(guest, note) : this.deliver(realm, frame);
        if (fault) this.warn(`refused a frame from ${describeRealm(realm)}: ${fault}`);
      },
      () => {
        clearTimeout(timer);
        if (guest) this.lose(guest, 'its connection was closed');
      },
    );
    if (isTaken()) refuse('that realm has joined already');
    else sendNote(socket, { kind: 'offer', ...this.offer, realm: realm.id });
  }

  private deliver(realm: Realm, frame: Uint8Array): string | undefined {
    return this.listener
      ? this.listener.gateway.receive(frame, (locale) => holds(realm, locale))
      : 'the program has not begun';
  }

  private hear(guest: Guest, note: Note | 'unfinished' | 'malformed'): string | undefined {
    if (note === 'unfinished') return undefined;
    if (note === 'malformed') return 'its note is malformed';
    if (note.kind === 'end')
      this.listener?.end({
        status: note.status,
        message: note.message ? new TextEncoder().encode(note.message) : undefined,
      });
    else if (note.kind === 'farewell') guest.onLeave?.(note);
    else if (note.kind !== 'ping') return `its note '${note.kind}' is out of place`;
    return undefined;
  }

  private warn(text: string): void {
    if (++this.warnings > MOST_WARNINGS) return;
    const line = `warning: ${text}${this.warnings === MOST_WARNINGS ? ' (no more will be reported)' : ''}`;
    if (this.listener) this.listener.warn(line);
    else this.say(line);
  }

  private ping(): void {
    for (const guest of this.guests.values()) {
      if (++guest.missedPings > MOST_MISSED_PINGS) this.lose(guest, `it has not answered for ${SILENT_SECONDS} s`);
      else sendNote(guest.socket, { kind: 'ping' });
    }
  }

  /** Before the run begins, another may join in its place. */
  private lose(guest: Guest, cause: string): void {
    if (this.guests.get(guest.realm) !== guest) return;
    this.guests.delete(guest.realm);
    guest.socket.close();
    if (guest.onLeave) guest.onLeave();
    else this.listener?.end(lossOf(guest.realm, cause));
  }

  open(listener: PeerListener): void {
    const { plan, request } = this;
    if (!plan) throw new Error('no plan was agreed');
    this.listener = listener;
    const gone = this.realms.find((realm) => !this.guests.has(realm));
    if (gone) return listener.end(lossOf(gone, 'its connection was closed'));
    const { workers, pages } = plan;
    for (const { socket } of this.guests.values())
      sendNote(socket, { kind: 'start', workers, pages, pulse: request.profiling?.pulse });
  }

  channelTo(locale: number): Channel | undefined {
    for (const { realm, socket } of this.guests.values()) if (holds(realm, locale)) return socket;
    return undefined;
  }

  async conclude({ status }: Ending): Promise<{ status: number; farewells: Farewell[] }> {
    const guests = [...this.guests.values()];
    const dismiss = (guest: Guest) =>
      new Promise<Farewell | undefined>((resolve) => {
        guest.onLeave = resolve;
        setTimeout(resolve, 1000 * SILENT_SECONDS);
        sendNote(guest.socket, { kind: 'close', status });
      });
    const farewells = await Promise.all(guests.map(dismiss));
    this.abandon();
    const silent = status === 0 && guests.find((_, at) => !farewells[at]);
    if (silent) this.say(`error: ${describeRealm(silent.realm)} went away before it had finished its files`);
    return { status: silent ? 1 : status, farewells: farewells.filter((one) => one !== undefined) };
  }

  abandon(): void {
    clearInterval(this.pinger);
    this.doors?.close();
  }
}

const lossOf = (realm: Realm, cause: string): Ending => ({
  status: 1,
  message: encodeLine(`error: ${describeRealm(realm)} has gone away: ${cause}`),
});
