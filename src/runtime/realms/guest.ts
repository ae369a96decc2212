/** A process or a tab that joins a program, as one of its realms. */
import { parseArguments } from '../arguments.js';
import { describeFailure, StartError } from '../errors.js';
import type { RuntimeHost } from '../host/host.js';
import type { Profiling } from '../profile/sampler.js';
import { loadProgram } from '../program.js';
import { encodeLine, INTERRUPTED_STATUS, type Ending, type ProcessSetup } from '../protocol.js';
import { createSetup, needsOf, replan } from '../start.js';
import { writeLastWords, type Supervisor } from '../supervisor.js';
import { FrameType, headerOf, type Channel, type Socket } from './frames.js';
import { describeRealm, localesOf, type Realm } from './layout.js';
import {
  digestOf,
  isWholeOffer,
  NoteReader,
  PROTOCOL_VERSION,
  sendNote,
  type Farewell,
  type Note,
  type Offer,
} from './notes.js';
import type { PeerListener, Peers } from './peers.js';

/** The first process pings each second, unless it is held up by whoever reads its output. */
const PATIENCE_SECONDS = 60;

export interface Joining {
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** What messages call the bytes. */
  readonly fileName: string;
  readonly type: Realm['type'];
  readonly socket: Socket;
  readonly host: RuntimeHost;
  supervise(setup: ProcessSetup, peers: Peers, pulse: Profiling['pulse']): Supervisor;
  /** It has been accepted, or the program has begun. */
  onProgress(stage: 'joined' | 'running', realm: string, programName: string): void;
}

/** Runs the realm until the program ends, and gives the program's status. Whatever goes wrong is reported on standard error. */
export async function joinProgram(joining: Joining): Promise<number> {
  const restoreEngine = joining.host.optimizeEagerly?.();
  const guest = new Guest(joining);
  try {
    return await guest.run();
  } catch (error) {
    writeLastWords(joining.host, encodeLine(describeFailure(error)));
    return 1;
  } finally {
    guest.leave();
    restoreEngine?.();
  }
}

class Guest implements Peers {
  private readonly notes = new NoteReader();
  private readonly digest: Promise<string>;
  private readonly watchdog: ReturnType<typeof setInterval>;
  private silentSeconds = 0;
  private listener: PeerListener | undefined;
  private prepared: { setup: ProcessSetup; realm: string } | undefined;
  private settle: (status: Promise<number>) => void = () => {};
  private giveUp: (error: unknown) => void = () => {};
  private readonly status = new Promise<number>((...ends) => ([this.settle, this.giveUp] = ends));
  /** Gives the program's status, or nothing if the program has gone. */
  private dismiss: (status?: number) => void = () => {};
  private readonly dismissal = new Promise<number | undefined>((resolve) => (this.dismiss = resolve));
  private onClose = () => {};
  /** The program closes the connection once it has the farewell. */
  private readonly closing = new Promise<void>((resolve) => (this.onClose = resolve));

  constructor(private readonly joining: Joining) {
    this.digest = digestOf(joining.bytes);
    this.watchdog = setInterval(() => {
      if (++this.silentSeconds > PATIENCE_SECONDS) this.lose(`it has been silent for ${PATIENCE_SECONDS} s`);
    }, 1000);
  }

  run(): Promise<number> {
    this.joining.socket.listen(
      (frame) => {
        try {
          this.receive(frame);
        } catch (error) {
          this.fail(error);
        }
      },
      () => this.lose('its connection was closed'),
    );
    return this.status;
  }

  private fail(error: unknown): void {
    if (this.listener) this.listener.end({ status: 1, message: encodeLine(describeFailure(error)) });
    else this.giveUp(error);
  }

  private lose(cause: string): void {
    this.dismiss();
    this.onClose();
    this.fail(new StartError(`error: the program has gone away: ${cause}`));
  }

  private receive(frame: Uint8Array): void {
    this.silentSeconds = 0;
    const header = headerOf(frame);
    if (header?.type === FrameType.note) {
      const note = this.notes.take(frame, header.ticket === 0);
      if (note === 'malformed')
        throw new StartError('error: what answers there is not a program of this version of chapel-wasm');
      if (note !== 'unfinished') this.hear(note);
    } else {
      const fault = this.listener?.gateway.receive(frame);
      if (fault) this.listener?.warn(`warning: refused a frame: ${fault}`);
    }
  }

  private hear(note: Note): void {
    const { joining, prepared } = this;
    if (note.kind === 'ping') sendNote(joining.socket, note);
    else if (note.kind === 'refused')
      throw new StartError(`error: the program refused this connection: ${note.reason}`);
    else if (note.kind === 'offer' && !prepared) this.accept(note).catch((error: unknown) => this.fail(error));
    else if (note.kind === 'start' && prepared && !this.listener) {
      joining.onProgress('running', prepared.realm, prepared.setup.programName);
      this.settle(joining.supervise(replan(prepared.setup, note), this, note.pulse).run());
    } else if (note.kind === 'close') {
      this.dismiss(note.status);
      if (this.listener) this.listener.end({ status: note.status });
      else throw new StartError('error: the program ended before it began');
    }
  }

  private async accept(offer: Offer): Promise<void> {
    const { bytes, fileName, type, socket, host } = this.joining;
    if (offer.version !== PROTOCOL_VERSION || !isWholeOffer(offer))
      throw new StartError('error: the program runs another version of chapel-wasm: install the same one here');
    const digest = await this.digest;
    if (digest !== offer.digest)
      throw new StartError(
        `error: '${fileName}' is not the module that the program runs: copy that one here, or name none`,
      );
    const program = loadProgram(bytes, fileName, host);
    const parsed = parseArguments(offer.arguments, program.manifest, offer.processes);
    const realm = parsed.realms.at(offer.realm);
    if (realm?.type !== type)
      throw new StartError(`error: this address is that of ${realm ? describeRealm(realm) : 'no realm'}`);
    const setup = createSetup(offer.programName, program, parsed, localesOf(realm), host.workerCount(realm.size));
    this.prepared = { setup, realm: describeRealm(realm) };
    sendNote(socket, { kind: 'ready', version: PROTOCOL_VERSION, digest, ...needsOf(setup) });
    this.joining.onProgress('joined', this.prepared.realm, offer.programName);
  }

  open(listener: PeerListener): void {
    this.listener = listener;
  }

  channelTo(): Channel {
    return this.joining.socket;
  }

  /** One that is interrupted just leaves, so that the program names it. */
  async conclude({ status, message }: Ending, own: () => Farewell): Promise<{ status: number; farewells: Farewell[] }> {
    const { socket } = this.joining;
    if (status === INTERRUPTED_STATUS && message) return { status, farewells: [] };
    sendNote(socket, { kind: 'end', status, message: new TextDecoder().decode(message) });
    const final = await this.dismissal;
    if (final === undefined) return { status: status || 1, farewells: [] };
    sendNote(socket, { kind: 'farewell', ...own() });
    await this.closing;
    return { status: final, farewells: [] };
  }

  leave(): void {
    clearInterval(this.watchdog);
    this.joining.socket.close();
  }
}
