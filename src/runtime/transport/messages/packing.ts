/** Strided boxes travel packed: their runs one after another, in pieces of a bounded size. */
import type { MemoryAccess } from '../../memory.js';
import { bytesOf, forEachRun, type StridedShape } from '../strided.js';

export const PIECE_BYTES = 1 << 18;
/** Up to this size a loop is quicker than making a view. */
const LONGEST_LOOPED_RUN = 64;
const WORD_BYTES = 4;

/** A run of this size is worth a message of its own, which needs no packing. */
export const LONG_RUN_BYTES = 1 << 16;

/** Cuts a box, whose runs are not long, into boxes that each fit a `Packer`. */
export function forEachPiece(
  shape: StridedShape,
  local: number,
  remote: number,
  visit: (piece: StridedShape, local: number, remote: number) => void,
): void {
  if (bytesOf(shape) <= PIECE_BYTES) return visit(shape, local, remote);
  const [outer, ...axes] = shape.axes;
  const inner = { runBytes: shape.runBytes, axes };
  const together = Math.floor(PIECE_BYTES / bytesOf(inner));
  for (let at = 0; at < outer.count; at += together || 1) {
    const [near, far] = [local + at * outer.localStep, remote + at * outer.remoteStep];
    const count = Math.min(together, outer.count - at);
    if (together === 0) forEachPiece(inner, near, far, visit);
    else visit({ ...inner, axes: [{ ...outer, count }, ...axes] }, near, far);
  }
}

export class Packer {
  readonly bytes = new Uint8Array(PIECE_BYTES);
  readonly words = new Int32Array(this.bytes.buffer);

  constructor(private readonly memory: MemoryAccess) {}

  /** Where the piece lies when it is packed. */
  space(piece: StridedShape): Uint8Array {
    return this.bytes.subarray(0, bytesOf(piece));
  }

  pack(piece: StridedShape, address: number): Uint8Array {
    let packed = 0;
    forEachRun(piece, address, 0, (run) => {
      copy(this, packed, this.memory, this.memory.address(run, piece.runBytes), piece.runBytes);
      packed += piece.runBytes;
    });
    return this.space(piece);
  }

  unpack(piece: StridedShape, address: number): void {
    let packed = 0;
    forEachRun(piece, address, 0, (run) => {
      copy(this.memory, this.memory.address(run, piece.runBytes), this, packed, piece.runBytes);
      packed += piece.runBytes;
    });
  }
}

type Views = Pick<MemoryAccess, 'bytes' | 'words'>;

function copy(into: Views, target: number, from: Views, source: number, count: number): void {
  if (count > LONGEST_LOOPED_RUN) into.bytes.set(from.bytes.subarray(source, source + count), target);
  else if (target % WORD_BYTES === 0 && source % WORD_BYTES === 0 && count % WORD_BYTES === 0) {
    const [to, at] = [target / WORD_BYTES, source / WORD_BYTES];
    for (let word = 0; word < count / WORD_BYTES; word++) into.words[to + word] = from.words[at + word];
  } else for (let byte = 0; byte < count; byte++) into.bytes[target + byte] = from.bytes[source + byte];
}
