/**
 * Writes and atomic updates that wait to go to their locale together, in their order.
 *
 * An update is four words: the low half of its address; the high half above its code (`updateCode` of abi/); and the two
 * halves of its operand.
 */
import { atomicActions, PLAIN_STORE } from '../../abi/layout.js';
import type { MemoryAccess } from '../memory.js';
import { applyAtomic } from './owner.js';

export const UPDATE_WORDS = 4;
const CODE_BITS = 8;
const HALF = 2 ** 32;
const RECENT_SLOTS = 1 << 10;

const [STORE, ADD, SUB, AND, OR, XOR] = (['store', 'add', 'sub', 'and', 'or', 'xor'] as const).map((action) =>
  atomicActions.indexOf(action),
);

export const actionOf = (code: number): number => code & 15;
export const addressOfUpdate = (words: Int32Array, at: number): number =>
  (words[at] >>> 0) + (words[at + 1] >>> CODE_BITS) * HALF;
export const bytesOfUpdate = (code: number): number => 1 << ((code >> 4) & 3);

export class UpdateBuffer {
  private readonly words: Int32Array;
  private used = 0;
  /** For each hash of an 8-byte word's address, the last update that had it. */
  private readonly recent = new Int32Array(RECENT_SLOTS);
  hasAtomics = false;

  constructor(capacity: number) {
    this.words = new Int32Array(capacity * UPDATE_WORDS);
  }

  get isEmpty(): boolean {
    return this.used === 0;
  }

  /** Gives whether it is now full. An update joins the last one of its address, if that is of the same kind. */
  add(address: number, code: number, low: number, high: number): boolean {
    const { words, used } = this;
    const first = address | 0;
    const second = ((address / HALF) << CODE_BITS) | code;
    const slot = (first >>> 3) & (RECENT_SLOTS - 1);
    const last = this.recent[slot];
    if (last < used && words[last] === first && words[last + 1] === second && combine(words, last + 2, code, low, high))
      return false;
    this.recent[slot] = used;
    words[used] = first;
    words[used + 1] = second;
    words[used + 2] = low;
    words[used + 3] = high;
    this.hasAtomics ||= actionOf(code) !== PLAIN_STORE;
    return (this.used += UPDATE_WORDS) === words.length;
  }

  /** Valid until the next `add`. */
  take(): Int32Array {
    const taken = this.words.subarray(0, this.used);
    this.used = 0;
    this.hasAtomics = false;
    return taken;
  }
}

function combine(words: Int32Array, at: number, code: number, low: number, high: number): boolean {
  const action = actionOf(code);
  if (action === ADD || action === SUB) {
    const sum = (words[at] >>> 0) + (low >>> 0);
    words[at] = sum;
    words[at + 1] += high + Number(sum >= HALF);
  } else if (action === PLAIN_STORE || action === STORE) [words[at], words[at + 1]] = [low, high];
  else if (action === AND) [words[at], words[at + 1]] = [words[at] & low, words[at + 1] & high];
  else if (action === OR) [words[at], words[at + 1]] = [words[at] | low, words[at + 1] | high];
  else if (action === XOR) [words[at], words[at + 1]] = [words[at] ^ low, words[at + 1] ^ high];
  else return false;
  return true;
}

/** Little-endian, as every memory is. */
export function storeBits(view: DataView, offset: number, bytes: number, low: number, high: number): void {
  if (bytes === 8) view.setInt32(offset + 4, high, true);
  if (bytes >= 4) view.setInt32(offset, low, true);
  else if (bytes === 2) view.setInt16(offset, low, true);
  else view.setInt8(offset, low);
}

/** On the locale that has the addresses. */
export function applyUpdates(memory: MemoryAccess, words: Int32Array): void {
  const operands = new BigInt64Array(words.buffer, words.byteOffset, words.length / 2);
  const { longs, view } = memory;
  for (let at = 0; at < words.length; at += UPDATE_WORDS) {
    const code = words[at + 1];
    const address = addressOfUpdate(words, at);
    const action = actionOf(code);
    const bytes = bytesOfUpdate(code);
    memory.address(address, bytes);
    if (action === PLAIN_STORE) storeBits(view, address, bytes, words[at + 2], words[at + 3]);
    else if (action === ADD && bytes === 8) Atomics.add(longs, address / 8, operands[(at >> 1) + 1]);
    else applyAtomic(memory, address, bytes, action, operands[(at >> 1) + 1], 0n);
  }
}
