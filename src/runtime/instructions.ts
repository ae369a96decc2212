/** Steps through WebAssembly's binary format, as far as our compiler writes it. */

export const SIMD_PREFIX = 0xfd;
const MISCELLANEOUS_PREFIX = 0xfc;
const ATOMIC_PREFIX = 0xfe;

const within = (code: number, first: number, last: number) => code >= first && code <= last;

/** In LEB128. */
export function encodeNumber(value: number): number[] {
  return value < 128 ? [value] : [(value & 127) | 128, ...encodeNumber(value >>> 7)];
}

/** Past the end of the bytes it reads zeros. */
export class Reader {
  constructor(
    private readonly bytes: Uint8Array,
    public at: number,
  ) {}

  byte(): number {
    return this.bytes[this.at++] ?? 0;
  }

  /** An unsigned LEB128. It also steps over a signed one. */
  number(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  /** Reads a length in bytes, and gives the place where those end. */
  end(): number {
    const length = this.number();
    return this.at + length;
  }

  /** Steps over one instruction. Gives its first byte, and the number that follows if that is a prefix. */
  instruction(): [first: number, code?: number] {
    const first = this.byte();
    if (first < MISCELLANEOUS_PREFIX) {
      this.skipPlain(first);
      return [first];
    }
    const code = this.number();
    if (first === SIMD_PREFIX) this.skipSimd(code);
    else if (first === ATOMIC_PREFIX) this.skipNumbers(code === 0x03 /* fence */ ? 1 : 2);
    // Those below 8 are conversions. The inits and the copies name two things, and the rest one.
    else if (code >= 8) this.skipNumbers([8, 10, 12, 14].includes(code) ? 2 : 1);
    return [first, code];
  }

  private skipNumbers(count: number): void {
    for (let left = count; left > 0 && this.at < this.bytes.length; left--) this.number();
  }

  private skipPlain(code: number): void {
    const isBlock = within(code, 0x02, 0x04);
    const takesIndex = [0x0c, 0x0d, 0x10, 0x3f, 0x40].includes(code) || within(code, 0x20, 0x26);
    if (isBlock || takesIndex || code === 0x41 || code === 0x42 /* integers */) this.skipNumbers(1);
    else if (code === 0x11 /* call_indirect */ || within(code, 0x28, 0x3e) /* accesses */) this.skipNumbers(2);
    else if (code === 0x0e /* br_table */) this.skipNumbers(this.number() + 1);
    else if (code === 0x1c /* typed select */) this.skipNumbers(this.number());
    else if (code === 0x43 /* f32.const */) this.at += 4;
    else if (code === 0x44 /* f64.const */) this.at += 8;
  }

  private skipSimd(code: number): void {
    if (code <= 0x0b || within(code, 0x54, 0x5d) /* accesses */) this.skipNumbers(2);
    if (within(code, 0x15, 0x22) || within(code, 0x54, 0x5b) /* a lane */) this.at += 1;
    if (code === 0x0c || code === 0x0d /* a constant or a shuffle */) this.at += 16;
  }
}
