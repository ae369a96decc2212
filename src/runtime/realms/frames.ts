/**
 * What travels between the processes of different realms. A frame is four little-endian 32-bit words (its type, the
 * locale that it is for, the one that it is from, and a ticket) and then its body.
 */

export const FrameType = {
  /** A request of transport/messages/, and its payload. Ticket 0 wants no answer. */
  request: 1,
  /** The answer to the request of that ticket. */
  answer: 2,
  /** The request of that ticket was not performed. */
  refusal: 3,
  /** A part of a note, in JSON. Its ticket is 1 if more follows. */
  note: 4,
} as const;

export const HEADER_BYTES = 16;
/** Of a payload or an answer. */
export const MOST_DATA_BYTES = 1 << 20;
export const MOST_FRAME_BYTES = MOST_DATA_BYTES + 4096;

export interface Header {
  readonly type: number;
  readonly target: number;
  readonly origin: number;
  readonly ticket: number;
}

/** One direction of a connection. The frame is the two parts joined. `body` must stay as it is until it is answered. */
export interface Channel {
  send(head: Uint8Array, body?: Uint8Array): void;
}

/** A WebSocket, as a host provides it. */
export interface Socket extends Channel {
  /** The bytes of a frame are valid until `onFrame` returns. */
  listen(onFrame: (frame: Uint8Array) => void, onClose: () => void): void;
  /** What was sent before still goes out. */
  close(): void;
}

export function makeFrame({ type, target, origin, ticket }: Header, body: Uint8Array = new Uint8Array()): Uint8Array {
  const frame = new Uint8Array(HEADER_BYTES + body.length);
  const view = new DataView(frame.buffer);
  [type, target, origin, ticket].forEach((word, at) => view.setUint32(4 * at, word, true));
  frame.set(body, HEADER_BYTES);
  return frame;
}

/** Nothing if the frame is too short or too long. */
export function headerOf(frame: Uint8Array): Header | undefined {
  if (frame.length < HEADER_BYTES || frame.length > MOST_FRAME_BYTES) return undefined;
  const view = new DataView(frame.buffer, frame.byteOffset, HEADER_BYTES);
  const [type, target, origin, ticket] = [0, 4, 8, 12].map((at) => view.getUint32(at, true));
  return { type, target, origin, ticket };
}

export function joinParts(head: Uint8Array, body: Uint8Array = new Uint8Array()): Uint8Array<ArrayBuffer> {
  const frame = new Uint8Array(head.length + body.length);
  frame.set(head);
  frame.set(body, head.length);
  return frame;
}
