/** All that passes between locales. Addresses are unsigned. */
import type { StridedShape } from './strided.js';

/** What a task that starts on another locale inherits, and whom it tells when it ends. */
export interface RemoteCall {
  readonly entry: number;
  readonly environment: number;
  readonly group: number;
  readonly scope: number;
  readonly scopeLocale: number;
  readonly flags: number;
  readonly targets: number;
}

export interface Transport {
  /** These copy between this locale's memory and another's. */
  get(local: number, locale: number, remote: number, bytes: number): void;
  put(local: number, locale: number, remote: number, bytes: number): void;
  read(locale: number, remote: number, into: Uint8Array): void;
  /** As `readItems` of gathers.ts, and `applyUpdates` of updates.ts, on that locale. */
  gather(locale: number, addresses: Float64Array, itemBytes: number, into: Int32Array): void;
  update(locale: number, updates: Int32Array): void;
  /** Copies to the same address on every other locale. */
  replicate(address: number, bytes: number): void;
  getStrided(local: number, locale: number, remote: number, shape: StridedShape): void;
  putStrided(local: number, locale: number, remote: number, shape: StridedShape): void;
  fill(locale: number, remote: number, byte: number, bytes: number): void;
  /** An action of `atomicActions`, on so many bytes. Gives the old value. */
  atomic(locale: number, remote: number, bytes: number, action: number, first: bigint, second: bigint): bigint;
  /** Gives false if the locale has no room for the task. */
  call(locale: number, call: RemoteCall): boolean;
  /** A task joins, or leaves, a group of another locale. */
  enterGroup(locale: number, group: number): void;
  leaveGroup(locale: number, group: number): void;
  /** If other locales need this one's help: an idle worker calls it, and learns whether there was anything to do. */
  poll?(): boolean;
}
