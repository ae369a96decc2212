/** A request as it travels: a header of 64-bit fields, and then any short payload. */
import type { StridedShape } from '../strided.js';

/** After each kind stand its operands, any payload, and its answer. An answer is empty if none is named. */
export const Kind = {
  /** address, bytes → the bytes */
  get: 0,
  /** address; the bytes */
  put: 1,
  /** address, shape → the runs, packed */
  getStrided: 2,
  /** address, shape; the runs, packed */
  putStrided: 3,
  /** address, byte, bytes */
  fill: 4,
  /** address, bytes, action, two integers → the old value */
  atomic: 5,
  /** The fields of a RemoteCall. It is not answered. */
  call: 6,
  /** group */
  enterGroup: 7,
  /** group. It is not answered. */
  leaveGroup: 8,
  /** kind → the count */
  readCount: 9,
  /** whether */
  setCounting: 10,
  resetCounts: 11,
  /** To the first process: descriptor; the bytes */
  write: 12,
  flush: 13,
  /** To the first process: status; the message */
  end: 14,
  /** From the first rank → a `Standing` */
  close: 15,
  /** From the first rank. It is not answered. */
  exit: 16,
  /** The bytes of an item; the addresses → the items */
  gather: 17,
  /** The updates */
  update: 18,
  /** phase */
  setPhase: 19,
  /** Between the first rank and another: a frame of realms/ */
  frame: 20,
} as const;

export type Kind = (typeof Kind)[keyof typeof Kind];

export const isAnswered = (kind: number): boolean =>
  kind !== Kind.call && kind !== Kind.leaveGroup && kind !== Kind.exit;

/** Small enough that MPI libraries send it without asking the receiver first. */
const REQUEST_BYTES = 2048;
const FIELD_BYTES = 8;

// Fields. Each is a double, which holds any address exactly, unless it is one of an atomic's integers.
const KIND = 0;
const ORIGIN = 1;
const THREAD = 2;
const PAYLOAD_BYTES = 3;
const FIELD_COUNT = 4;
const OPERANDS = 5;

export class Request {
  readonly buffer = new Uint8Array(REQUEST_BYTES);
  private readonly fields = new Float64Array(this.buffer.buffer);
  private readonly integers = new BigInt64Array(this.buffer.buffer);
  /** Views of the buffer's start, by their length. */
  private readonly starts: Uint8Array[] = [];

  /** A request that is written names this thread as the one to answer. */
  constructor(locale = 0, thread = 0) {
    this.fields[ORIGIN] = locale;
    this.fields[THREAD] = thread;
  }

  begin(kind: Kind): this {
    this.fields[KIND] = kind;
    this.fields[PAYLOAD_BYTES] = 0;
    this.fields[FIELD_COUNT] = OPERANDS;
    return this;
  }

  add(operand: number): this {
    this.fields[this.fields[FIELD_COUNT]++] = operand;
    return this;
  }

  addInteger(operand: bigint): this {
    this.integers[this.fields[FIELD_COUNT]++] = operand;
    return this;
  }

  /** The receiver needs only the steps on its own side. */
  addShape({ runBytes, axes }: StridedShape): this {
    this.add(runBytes).add(axes.length);
    for (const { count, remoteStep } of axes) this.add(count).add(remoteStep);
    return this;
  }

  /** Comes after the operands, and gives what to send. A long payload must follow on the thread's payload channel. */
  seal(payload?: Uint8Array): Uint8Array {
    let length = this.headerBytes;
    if (payload) {
      this.fields[PAYLOAD_BYTES] = payload.length;
      if (this.holdsPayload) {
        this.buffer.set(payload, length);
        length += payload.length;
      }
    }
    return (this.starts[length] ??= this.buffer.subarray(0, length));
  }

  /** Becomes the request at the start of the bytes, and gives the payload that follows it. Nothing if the sizes do not agree. */
  load(bytes: Uint8Array): Uint8Array | undefined {
    this.buffer.set(bytes.subarray(0, REQUEST_BYTES));
    const { headerBytes, operandCount, payloadBytes } = this;
    const isWhole =
      Number.isInteger(operandCount) && operandCount >= 0 && headerBytes <= Math.min(bytes.length, REQUEST_BYTES);
    return isWhole && headerBytes + payloadBytes === bytes.length && Number.isInteger(payloadBytes)
      ? bytes.subarray(headerBytes)
      : undefined;
  }

  get operandCount(): number {
    return this.fields[FIELD_COUNT] - OPERANDS;
  }

  get kind(): number {
    return this.fields[KIND];
  }

  get origin(): number {
    return this.fields[ORIGIN];
  }

  get answerChannel(): number {
    return 1 + 2 * this.fields[THREAD];
  }

  get payloadChannel(): number {
    return 2 + 2 * this.fields[THREAD];
  }

  get payloadBytes(): number {
    return this.fields[PAYLOAD_BYTES];
  }

  get holdsPayload(): boolean {
    return this.headerBytes + this.payloadBytes <= REQUEST_BYTES;
  }

  get payload(): Uint8Array {
    return this.buffer.subarray(this.headerBytes, this.headerBytes + this.payloadBytes);
  }

  operand(index: number): number {
    return this.fields[OPERANDS + index];
  }

  integer(index: number): bigint {
    return this.integers[OPERANDS + index];
  }

  /** Its local steps are those of the locale that reads it. */
  shape(index: number): StridedShape {
    const axes = Array.from({ length: this.operand(index + 1) }, (_, axis) => ({
      count: this.operand(index + 2 + 2 * axis),
      localStep: this.operand(index + 3 + 2 * axis),
      remoteStep: 0,
    }));
    return { runBytes: this.operand(index), axes };
  }

  private get headerBytes(): number {
    return this.fields[FIELD_COUNT] * FIELD_BYTES;
  }
}
