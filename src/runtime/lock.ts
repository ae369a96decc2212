/** A mutual exclusion lock in one word of shared memory, which spins briefly and then sleeps. */

const FREE = 0;
const HELD = 1;
const CONTENDED = 2;
/** A page's own thread may not sleep. */
const SPINS = 'document' in globalThis ? Infinity : 200;

export function lock(words: Int32Array, index: number): void {
  if (Atomics.compareExchange(words, index, FREE, HELD) === FREE) return;
  for (let spin = 0; spin < SPINS; spin++) {
    if (Atomics.load(words, index) === FREE && Atomics.compareExchange(words, index, FREE, HELD) === FREE) return;
  }
  while (Atomics.exchange(words, index, CONTENDED) !== FREE) Atomics.wait(words, index, CONTENDED);
}

export function tryLock(words: Int32Array, index: number): boolean {
  return Atomics.load(words, index) === FREE && Atomics.compareExchange(words, index, FREE, HELD) === FREE;
}

export function unlock(words: Int32Array, index: number): void {
  if (Atomics.exchange(words, index, FREE) === CONTENDED) Atomics.notify(words, index, 1);
}
