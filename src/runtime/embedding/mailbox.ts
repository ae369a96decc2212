/** How a worker asks the main thread something and sleeps until the reply, which the main thread writes to shared memory. */
import type { Topic } from '../../abi/foreign.js';
import type { FileSystem } from '../io/file-system.js';

export type Question =
  | { readonly topic: Topic; readonly number: number; readonly bytes: Uint8Array; readonly position: number }
  | { readonly topic: 'file'; readonly method: keyof FileSystem; readonly operands: readonly unknown[] };

/** Without a question, it asks for the last reply again, which did not fit. */
export interface Asking {
  readonly kind: 'ask';
  readonly locale: number;
  readonly worker: number;
  readonly mailbox: SharedArrayBuffer;
  readonly question?: Question;
}

export type Reply = Uint8Array | undefined | { readonly failure: string };

// Words of a mailbox, and the values of the first
const STATE = 0;
const LENGTH = 1;
const [EMPTY, BYTES, NOTHING, FAILURE, TOO_LONG] = [0, 1, 2, 3, 4];

const HEADER_BYTES = 8;
const USUAL_BYTES = 1 << 16;

export type Ask = (question: Question) => Reply;

export function createAsker(locale: number, worker: number, send: (asking: Asking) => void): Ask {
  let usual: SharedArrayBuffer | undefined;
  const ask = (mailbox: SharedArrayBuffer, question?: Question): Reply => {
    const header = new Int32Array(mailbox, 0, 2);
    Atomics.store(header, STATE, EMPTY);
    send({ kind: 'ask', locale, worker, mailbox, question });
    while (Atomics.load(header, STATE) === EMPTY) Atomics.wait(header, STATE, EMPTY);
    const length = header[LENGTH] >>> 0;
    if (header[STATE] === TOO_LONG) return ask(new SharedArrayBuffer(HEADER_BYTES + length));
    const bytes = new Uint8Array(mailbox, HEADER_BYTES, length).slice();
    if (header[STATE] === FAILURE) return { failure: new TextDecoder().decode(bytes) };
    return header[STATE] === BYTES ? bytes : undefined;
  };
  return (question) => ask((usual ??= new SharedArrayBuffer(USUAL_BYTES)), question);
}

/** Gives false if the worker will ask again. */
export function postReply(mailbox: SharedArrayBuffer, reply: Reply): boolean {
  const header = new Int32Array(mailbox, 0, 2);
  const isBytes = reply instanceof Uint8Array;
  const bytes = isBytes ? reply : new TextEncoder().encode(reply?.failure);
  const fits = HEADER_BYTES + bytes.length <= mailbox.byteLength;
  if (fits) new Uint8Array(mailbox, HEADER_BYTES).set(bytes);
  header[LENGTH] = bytes.length;
  Atomics.store(header, STATE, !fits ? TOO_LONG : isBytes ? BYTES : reply ? FAILURE : NOTHING);
  Atomics.notify(header, STATE);
  return fits;
}
