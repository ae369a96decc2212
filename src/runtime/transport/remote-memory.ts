/**
 * The other locales' memory as one worker sees it: through its cache, and with its updates that have not left yet.
 *
 * A task sees its own writes, because a write also changes the cached line, and whatever else goes to a locale follows
 * the updates that wait for it. Other tasks see them after a fence, which sends all and empties the cache. Compiled code
 * has a fence before each atomic, and the runtime one wherever a task starts, ends, waits or starts another.
 */
import { PLAIN_STORE, updateCode, workerWords } from '../../abi/layout.js';
import { wordAt, type MemoryAccess } from '../memory.js';
import type { WorkerSetup } from '../protocol.js';
import { LINE_BYTES, RemoteCache } from './cache.js';
import { Count, type Counts } from './counts.js';
import type { Transport } from './transport.js';
import { actionOf, bytesOfUpdate, storeBits, UpdateBuffer } from './updates.js';

/** A worker holds back at most so many updates, unless that leaves too few for each locale. */
const MOST_UPDATES = 1 << 19;
const [SMALLEST_BUFFER, LARGEST_BUFFER] = [256, 2048];
/** Longer copies pass the cache by. */
const LONGEST_CACHED_COPY = 256;
const STORE_WORD = updateCode(PLAIN_STORE, 4);

export class RemoteMemory {
  private readonly buffers: (UpdateBuffer | undefined)[] = [];
  /** The locales that may have updates waiting. */
  private readonly behind = new Set<number>();
  private readonly unfenced: number;
  private readonly isCaching: boolean;
  private readonly capacity: number;
  private cache: RemoteCache | undefined;
  private readonly word = new BigUint64Array(1);
  private readonly wordBytes = new Uint8Array(this.word.buffer);

  constructor(
    private readonly setup: WorkerSetup,
    private readonly memory: MemoryAccess,
    private readonly transport: Transport,
    private readonly counts: Counts,
  ) {
    this.unfenced = wordAt(setup.plan.workers[setup.worker].workerState + workerWords.unfenced);
    this.isCaching = setup.program.manifest.cachesRemote;
    this.capacity = Math.max(
      SMALLEST_BUFFER,
      Math.min(LARGEST_BUFFER, Math.floor(MOST_UPDATES / setup.arguments.locales)),
    );
  }

  fence(): void {
    if (this.memory.words[this.unfenced] === 0) return;
    for (const locale of this.behind) this.flush(locale);
    this.cache?.forgetAll();
    this.memory.words[this.unfenced] = 0;
  }

  /** Call it before any other read of that locale. */
  flush(locale: number): void {
    const buffer = this.buffers[locale];
    if (!buffer || buffer.isEmpty) return;
    this.behind.delete(locale);
    this.counts.add(buffer.hasAtomics ? Count.atomic : Count.put);
    this.transport.update(locale, buffer.take());
  }

  /** Call it before any other write. */
  beforeWrite(locale: number): void {
    this.flush(locale);
    this.cache?.forgetAll();
  }

  private fetch(locale: number, remote: number, into: Uint8Array): void {
    this.flush(locale);
    this.counts.add(Count.get);
    this.transport.read(locale, remote, into);
  }

  private cached(cache: RemoteCache, locale: number, address: number): number {
    const offset = cache.find(locale, address);
    this.counts.add(offset < 0 ? Count.getMiss : Count.getHit);
    if (offset >= 0) return offset;
    this.memory.words[this.unfenced] = 1;
    return cache.load(locale, address);
  }

  private theCache(): RemoteCache {
    return (this.cache ??= new RemoteCache(this.setup.plan.heapEnd, (...operands) => this.fetch(...operands)));
  }

  load(locale: number, address: number, bytes: number): bigint {
    if (!this.isCaching || address % bytes !== 0) {
      this.word[0] = 0n;
      this.fetch(locale, address, bytes === 8 ? this.wordBytes : this.wordBytes.subarray(0, bytes));
      return this.word[0];
    }
    const cache = this.theCache();
    const offset = this.cached(cache, locale, address);
    const { view } = cache;
    if (bytes === 8) return view.getBigInt64(offset, true);
    return BigInt(
      bytes === 4 ? view.getUint32(offset, true) : bytes === 2 ? view.getUint16(offset, true) : view.getUint8(offset),
    );
  }

  update(locale: number, address: number, code: number, low: number, high: number): void {
    const { cache } = this;
    const isPlain = actionOf(code) === PLAIN_STORE;
    const offset = cache ? cache.find(locale, address) : -1;
    if (cache && offset >= 0) {
      const bytes = bytesOfUpdate(code);
      if (address % bytes !== 0) cache.forgetAll();
      else if (isPlain) storeBits(cache.view, offset, bytes, low, high);
      else cache.forget(offset);
    }
    const buffer = this.buffers[locale] ?? this.newBuffer(locale);
    if (this.isCaching && isPlain) this.counts.add(buffer.isEmpty ? Count.putMiss : Count.putHit);
    if (buffer.isEmpty) {
      this.behind.add(locale);
      this.memory.words[this.unfenced] = 1;
    }
    if (buffer.add(this.memory.address(address, 1), code, low, high)) this.flush(locale);
  }

  private newBuffer(locale: number): UpdateBuffer {
    if (locale < 0 || locale >= this.setup.arguments.locales)
      throw new WebAssembly.RuntimeError('memory access out of bounds');
    return (this.buffers[locale] = new UpdateBuffer(this.capacity));
  }

  get(local: number, locale: number, remote: number, bytes: number): void {
    if (!this.isCaching || bytes > LONGEST_CACHED_COPY) {
      this.flush(locale);
      this.counts.add(Count.get);
      return this.transport.get(local, locale, remote, bytes);
    }
    const cache = this.theCache();
    const into = this.memory.bytes;
    this.memory.address(local, bytes);
    for (let done = 0; done < bytes;) {
      let offset = this.cached(cache, locale, remote + done);
      do into[local + done++] = cache.bytes[offset++];
      while (done < bytes && offset % LINE_BYTES !== 0);
    }
  }

  put(local: number, locale: number, remote: number, bytes: number): void {
    if (this.isCaching && bytes <= LONGEST_CACHED_COPY && ((local | remote | bytes) & 3) === 0) {
      const { words } = this.memory;
      for (let done = 0; done < bytes; done += 4)
        this.update(locale, remote + done, STORE_WORD, words[wordAt(local + done)], 0);
      return;
    }
    this.beforeWrite(locale);
    this.counts.add(Count.put);
    this.transport.put(local, locale, remote, bytes);
  }
}
