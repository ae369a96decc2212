/** JavaScript's values as the words of a message. src/abi/foreign.ts states that form. */
import { C_STRING, shapeOfForeign, typedArrayNames, type ForeignType } from '../../abi/foreign.js';
import { rawBytes } from '../memory.js';

const WORD = 8;
/** A pointer says nothing of how much lies there. Every engine can view this much. */
const LONGEST_VIEW_BYTES = 2 ** 31 - WORD;

const padded = (bytes: number) => Math.ceil(bytes / WORD) * WORD;

function viewOf(element: string, buffer: ArrayBufferLike, offset: number, bytes: number): ArrayBufferView {
  const kind = globalThis[typedArrayNames[element]];
  return Reflect.construct(kind, [buffer, offset, Math.floor(bytes / kind.BYTES_PER_ELEMENT)]) as ArrayBufferView;
}

export class MessageWriter {
  private readonly parts: Uint8Array[] = [];

  /** A pointer can be written only if it is a view of this memory. */
  constructor(private readonly memory?: ArrayBufferLike) {}

  word(value: bigint | number): this {
    this.parts.push(rawBytes(typeof value === 'bigint' ? BigInt64Array.of(value) : Float64Array.of(value)));
    return this;
  }

  private bytes(bytes: Uint8Array): this {
    this.word(BigInt(bytes.length)).parts.push(bytes);
    return this;
  }

  /** Throws a TypeError that starts with `what`. */
  value(type: ForeignType, value: unknown, what: string): this {
    const refuse = (wanted: string) => new TypeError(`${what} must be ${wanted}, not ${describe(value)}`);
    const { element, through } = shapeOfForeign(type);
    if (through === '*' && this.memory) {
      const isInside = ArrayBuffer.isView(value) && value.buffer === this.memory;
      if (!isInside && value !== null) throw refuse("null or a view of the program's memory");
      return this.word(BigInt(isInside ? value.byteOffset : 0));
    }
    if (type === 'string' || type === C_STRING) {
      if (typeof value !== 'string') throw refuse('a string');
      return this.bytes(new TextEncoder().encode(value));
    }
    if (through || type === 'bytes') {
      const name = typedArrayNames[element];
      if (!ArrayBuffer.isView(value) || Reflect.get(value, Symbol.toStringTag) !== name) throw refuse(`a ${name}`);
      return this.bytes(rawBytes(value));
    }
    if (type === 'void') return this;
    if (type === 'bool') {
      if (typeof value !== 'boolean') throw refuse('a boolean');
      return this.word(BigInt(value));
    }
    if (type.startsWith('real')) {
      if (typeof value !== 'number') throw refuse('a number');
      return this.word(value);
    }
    const whole =
      typeof value === 'bigint' || (typeof value === 'number' && Number.isInteger(value)) ? BigInt(value) : undefined;
    const bits = Number(/\d+/.exec(type));
    if (
      whole === undefined ||
      whole !== (type.startsWith('u') ? BigInt.asUintN(bits, whole) : BigInt.asIntN(bits, whole))
    )
      throw refuse(`an integer that fits ${type}`);
    return this.word(whole);
  }

  finish(): Uint8Array {
    const all = new Uint8Array(this.parts.reduce((size, { length }) => size + padded(length), 0));
    this.parts.reduce((offset, part) => (all.set(part, offset), offset + padded(part.length)), 0);
    return all;
  }
}

function describe(value: unknown): string {
  if (typeof value === 'string') return 'a string';
  if (typeof value === 'function') return 'a function';
  return typeof value === 'object' && value
    ? `an object (${Object.prototype.toString.call(value).slice(8, -1)})`
    : String(value);
}

export class MessageReader {
  private readonly view: DataView;
  private offset = 0;

  /** With a memory, arrays and pointers are places in it. */
  constructor(
    private readonly message: Uint8Array,
    private readonly memory?: ArrayBufferLike,
  ) {
    this.view = new DataView(message.buffer, message.byteOffset, message.byteLength);
  }

  private word(): bigint {
    return this.view.getBigInt64((this.offset += WORD) - WORD, true);
  }

  count(): number {
    return Number(this.word());
  }

  bytes(): Uint8Array {
    const length = this.count();
    const bytes = this.message.slice(this.offset, this.offset + length);
    this.offset += padded(length);
    return bytes;
  }

  text(): string {
    return new TextDecoder('utf-8', { ignoreBOM: true }).decode(this.bytes());
  }

  /** Throws a RangeError that starts with `what`, for an integer that a number cannot hold. */
  value(type: ForeignType, what: string): unknown {
    const { element, through } = shapeOfForeign(type);
    if (through && this.memory) return this.place(type, this.memory);
    if (through || type === 'bytes') {
      const { buffer, length } = this.bytes();
      return viewOf(element, buffer, 0, length);
    }
    if (type === 'string') return this.text();
    if (type === 'void') return undefined;
    if (type === 'bool') return this.word() !== 0n;
    if (type.startsWith('real')) return this.view.getFloat64((this.offset += WORD) - WORD, true);
    const whole = type.startsWith('u') ? BigInt.asUintN(64, this.word()) : this.word();
    if (Number.isSafeInteger(Number(whole))) return Number(whole);
    throw new RangeError(`${what} is ${whole}, which a number cannot hold exactly: pass it in an array or a string`);
  }

  private place(type: ForeignType, memory: ArrayBufferLike): unknown {
    const { element, through } = shapeOfForeign(type);
    const [address, count] = [this.count(), this.count()];
    if (address === 0 && through === '*') return null;
    const rest = Math.min(memory.byteLength - address, LONGEST_VIEW_BYTES);
    if (type === C_STRING) {
      const bytes = new Uint8Array(memory, address, rest);
      return new TextDecoder().decode(bytes.slice(0, bytes.indexOf(0)));
    }
    return viewOf(
      element,
      memory,
      address,
      count < 0 ? rest : count * globalThis[typedArrayNames[element]].BYTES_PER_ELEMENT,
    );
  }
}
