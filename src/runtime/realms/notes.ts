/** What the first process and a joined one tell each other about the run itself. */
import type { Measurements } from '../../abi/profile.js';
import type { Profiling } from '../profile/sampler.js';
import { FrameType, HEADER_BYTES, joinParts, makeFrame, MOST_DATA_BYTES, type Channel } from './frames.js';

/** Changes with the frames, the requests in them, or the notes. Both ends must have the same. */
export const PROTOCOL_VERSION = 1;

/** What a process needs of the memory plan, which all must share. */
export interface Needs {
  readonly workers: number;
  readonly pages: number;
}

/** What a process has to say when the program has ended. */
export interface Farewell {
  readonly liveBlocks: number;
  readonly measurements?: Measurements;
}

export interface Offer {
  readonly version: number;
  readonly realm: number;
  /** The SHA-256 of the module. */
  readonly digest: string;
  readonly programName: string;
  readonly arguments: readonly string[];
  /** The number of ranks, if a launcher has started them. */
  readonly processes?: number;
}

/** In the order of a run. Those marked go to the first process. */
export type Note =
  | ({ readonly kind: 'offer' } & Offer)
  | { readonly kind: 'refused'; readonly reason: string }
  /** To the first. */
  | ({ readonly kind: 'ready'; readonly version: number; readonly digest: string } & Needs)
  | ({ readonly kind: 'start'; readonly pulse?: Profiling['pulse'] } & Needs)
  /** The joined process answers with the same. */
  | { readonly kind: 'ping' }
  /** To the first. */
  | { readonly kind: 'end'; readonly status: number; readonly message: string }
  | { readonly kind: 'close'; readonly status: number }
  /** To the first. */
  | ({ readonly kind: 'farewell' } & Farewell);

type Test = (value: unknown) => boolean;
const isText: Test = (value) => typeof value === 'string';
const within =
  (low: number, high: number): Test =>
  (value) =>
    Number.isInteger(value) && Number(value) >= low && Number(value) <= high;
const isWord = within(-(2 ** 31), 2 ** 31 - 1);
const optional =
  (test: Test): Test =>
  (value) =>
    value === undefined || test(value);
const listOf =
  (test: Test): Test =>
  (value) =>
    Array.isArray(value) && value.every(test);
const having =
  (fields: Record<string, Test>): Test =>
  (value) =>
    typeof value === 'object' &&
    value !== null &&
    Object.entries(fields).every(([name, test]) => test(Reflect.get(value, name)));

const needs = { workers: within(1, 1024), pages: within(1024, 1 << 18) };
const isList = listOf(having({}));
const isMeasurements = having({
  phases: listOf(Array.isArray),
  locales: listOf(having({ locale: isWord, workers: isWord, samples: isList, traffic: isList, runs: isList })),
});

/** An offer of another version may have any other fields. */
const shapes: Record<Note['kind'], Test> = {
  offer: having({ version: isWord }),
  refused: having({ reason: isText }),
  ready: having({ version: isWord, digest: isText, ...needs }),
  start: having({ ...needs, pulse: optional(listOf(isWord)) }),
  ping: having({}),
  end: having({ status: isWord, message: isText }),
  close: having({ status: isWord }),
  farewell: having({ liveBlocks: isWord, measurements: optional(isMeasurements) }),
};

export const isWholeOffer = having({
  realm: isWord,
  digest: isText,
  programName: isText,
  arguments: listOf(isText),
  processes: optional(isWord),
});

const isNote = (value: unknown): value is Note =>
  Object.entries(shapes).some(([kind, test]) => having({ kind: (given) => given === kind })(value) && test(value));

/** A profile is the longest. */
const MOST_NOTE_BYTES = 64 * MOST_DATA_BYTES;

export function sendNote(channel: Channel, note: Note): void {
  const text = new TextEncoder().encode(JSON.stringify(note));
  for (let at = 0; at < text.length; at += MOST_DATA_BYTES) {
    const ticket = Number(at + MOST_DATA_BYTES < text.length);
    channel.send(
      makeFrame({ type: FrameType.note, target: 0, origin: 0, ticket }, text.subarray(at, at + MOST_DATA_BYTES)),
    );
  }
}

/** Puts the notes of one connection together. */
export class NoteReader {
  private text: Uint8Array = new Uint8Array();

  take(frame: Uint8Array, isLast: boolean): Note | 'unfinished' | 'malformed' {
    const text = joinParts(this.text, frame.subarray(HEADER_BYTES));
    const waits = !isLast && text.length < MOST_NOTE_BYTES;
    this.text = waits ? text : new Uint8Array();
    if (waits) return 'unfinished';
    try {
      const value: unknown = JSON.parse(new TextDecoder().decode(text));
      return isNote(value) ? value : 'malformed';
    } catch {
      return 'malformed';
    }
  }
}

export async function digestOf(bytes: Uint8Array<ArrayBuffer>): Promise<string> {
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', bytes));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join('');
}
