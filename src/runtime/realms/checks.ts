/** Whether a request from another realm may be performed: its size, its operands, and every address that it names. */
import { atomicActions, PLAIN_STORE } from '../../abi/layout.js';
import { Count } from '../transport/counts.js';
import { wordsPerItem } from '../transport/gathers.js';
import { PIECE_BYTES } from '../transport/messages/packing.js';
import { Kind, type Request } from '../transport/messages/request.js';
import { bytesOf } from '../transport/strided.js';
import { actionOf, addressOfUpdate, bytesOfUpdate, UPDATE_WORDS } from '../transport/updates.js';
import { MOST_DATA_BYTES } from './frames.js';

export interface Limits {
  readonly memoryBytes: number;
  readonly locales: number;
  /** The procedures that a task can start with. */
  readonly entries: number;
  /** Whether this process writes the program's output. */
  readonly writes: boolean;
}

const GROUP_WORDS = 2;
const MOST_AXES = 100;

const within = (value: number, low: number, high: number) => Number.isInteger(value) && value >= low && value <= high;
const isWord = (value: number) => within(value, -(2 ** 31), 2 ** 31 - 1);

/** The payload has the length that the request states. */
export function isAcceptable(
  request: Request,
  payload: Uint8Array,
  { memoryBytes, locales, entries, writes }: Limits,
): boolean {
  const [first, second, third] = [0, 1, 2].map((index) => request.operand(index));
  const has = (operands: number) => request.operandCount === operands;
  const bare = (operands: number) => has(operands) && payload.length === 0;
  const inMemory = (address: number, bytes: number) =>
    within(bytes, 0, memoryBytes) && within(address, 0, memoryBytes - bytes);
  const isAtomic = (address: number, bytes: number, action: number) =>
    [1, 2, 4, 8].includes(bytes) &&
    inMemory(address, bytes) &&
    address % bytes === 0 &&
    within(action, 0, atomicActions.length - 1);
  /** The bytes of a strided box, or -1. */
  const boxBytes = () => {
    if (!within(third, 0, MOST_AXES) || !has(3 + 2 * third) || !within(second, 1, PIECE_BYTES)) return -1;
    const shape = request.shape(1);
    let [low, high] = [first, first];
    for (const { count, localStep } of shape.axes) {
      if (!within(count, 1, PIECE_BYTES) || !within(localStep, -memoryBytes, memoryBytes)) return -1;
      if (localStep < 0) low += (count - 1) * localStep;
      else high += (count - 1) * localStep;
    }
    return bytesOf(shape) <= PIECE_BYTES && inMemory(low, second) && inMemory(high, second) ? bytesOf(shape) : -1;
  };

  switch (request.kind) {
    case Kind.get:
      return bare(2) && second <= MOST_DATA_BYTES && inMemory(first, second);
    case Kind.put:
      return has(1) && inMemory(first, payload.length);
    case Kind.getStrided:
      return payload.length === 0 && boxBytes() >= 0;
    case Kind.putStrided:
      return boxBytes() === payload.length;
    case Kind.fill:
      return bare(3) && isWord(second) && inMemory(first, third);
    case Kind.atomic:
      return bare(5) && isAtomic(first, second, third);
    case Kind.gather:
      // An address beyond the memory is skipped: a loop may ask for elements that it will not use.
      return (
        has(1) &&
        within(first, 1, MOST_DATA_BYTES) &&
        payload.length % 8 === 0 &&
        (payload.length / 2) * wordsPerItem(first) <= MOST_DATA_BYTES &&
        new Float64Array(payload.slice().buffer).every((address) => within(address, 0, Number.MAX_SAFE_INTEGER))
      );
    case Kind.update: {
      if (!has(0) || payload.length % (4 * UPDATE_WORDS) !== 0) return false;
      const words = new Int32Array(payload.slice().buffer);
      for (let at = 0; at < words.length; at += UPDATE_WORDS) {
        const [address, code] = [addressOfUpdate(words, at), words[at + 1]];
        const [action, bytes] = [actionOf(code), bytesOfUpdate(code)];
        if (!(action === PLAIN_STORE ? inMemory(address, bytes) : isAtomic(address, bytes, action))) return false;
      }
      return true;
    }
    case Kind.call:
      // The environment and the group lie at the origin, whose memory has the same plan.
      return (
        bare(7) &&
        within(first, 0, entries - 1) &&
        inMemory(second, 0) &&
        third > 0 &&
        inMemory(4 * third, 4 * GROUP_WORDS) &&
        Number.isInteger(third) &&
        [3, 4, 5, 6].every((index) => isWord(request.operand(index))) &&
        within(request.origin, 0, locales - 1)
      );
    case Kind.enterGroup:
    case Kind.leaveGroup:
      return bare(1) && Number.isInteger(first) && inMemory(4 * first, 4 * GROUP_WORDS);
    case Kind.readCount:
      return bare(1) && within(first, 0, Object.keys(Count).length - 1);
    case Kind.setCounting:
    case Kind.setPhase:
      return bare(1) && isWord(first);
    case Kind.resetCounts:
      return bare(0);
    case Kind.write:
      return writes && has(1) && within(first, 1, 2);
    case Kind.flush:
      return writes && bare(0);
    default:
      return false;
  }
}
