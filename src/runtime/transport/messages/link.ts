/** What carries bytes between processes. A host provides it, and the rest of this folder is a protocol on top of it. */
import type { MemoryAccess } from '../../memory.js';
import type { StridedShape } from '../strided.js';

/** Requests travel on this channel. All others carry bytes that the receiver knows of. */
export const REQUEST_CHANNEL = 0;

/** A send or a receive that has begun. Its bytes belong to the link until it is done. */
export interface Transfer {
  /** Moves it along, without waiting. It must not be asked again once it has said yes. */
  isDone(): boolean;
}

/** One thread's end. Messages from one rank on one channel arrive in order. */
export interface Link {
  send(rank: number, channel: number, bytes: Uint8Array): Transfer;
  receive(rank: number, channel: number, into: Uint8Array): Transfer;
  /** Takes a request from any rank, if one has come. Each goes to only one of the threads that ask. */
  takeRequest(into: Uint8Array): boolean;
  /** Lets another thread have this one's core, if one is waiting for it. */
  giveWay(): void;
  readonly neighbours?: Neighbours;
}

/** The ranks whose memory this process can reach without their help. */
export interface Neighbours {
  /** Gives false if a message has to do it. Some of it may have been copied by then. */
  copy(memory: MemoryAccess, local: number, rank: number, remote: number, shape: StridedShape, puts: boolean): boolean;
}

/** A process on this machine, and where its locale's memory lies in it. */
export interface Neighbour {
  readonly pid: number;
  readonly base: number;
  readonly size: number;
}

/** What the host needs to open the same link on another thread. The runtime only passes it on. */
export interface LinkSetup {
  readonly shared: SharedArrayBuffer;
  readonly names: readonly string[];
  /** By rank. */
  readonly neighbours?: ReadonlyMap<number, Neighbour>;
}
