/*
  The allocator. The heap is made of chunks, and a table says what each holds: blocks of one size class, or the start of
  a run of chunks that is one large block. Each worker keeps its own free blocks, so small blocks need no lock;
  one that has too many passes them on in batches.

  Its state lies at the start of the heap, not in variables, so it works before any variable is initialized.
*/
module ChapelMemory {
  private extern proc hostHeapStart(): int;
  private extern proc hostHeapEnd(): int;

  private param chunkBits = 16;
  private param chunkBytes = 1 << chunkBits;
  private param tableChunks = 16;

  // Sizes go up by 8 bytes from 16 to 256, and then by quarters of a power of two.
  private param finestLimit = 256;
  private param finestClasses = finestLimit / 8 - 1;
  private param largestSmall = 16384;
  private param batchBytes = chunkBytes;
  private param classCount = finestClasses + 24;

  private record heapState {
    var guard: chpl_spinLock;
    // Chunks from here on have never been used, and so hold zeros. 0 stands for the first chunk after the table.
    var fresh: int;
    // In the order of their addresses.
    var firstFree: address;
    var largeBlocks: int;
    // Blocks that other locales have released.
    var returned: address;
    // For each size class, a stack of batches. A batch's first block leads to the next batch by its second word.
    var batches: classCount*address;
  }

  private record freeRun {
    var next: address;
    var chunks: int;
  }

  private record workerCache {
    var free: address;
    // The bytes in `free`. At `batchBytes` it becomes the `spare` batch.
    var held: int(32);
    var spare: address;
    var unused: address;
    var end: address;
  }

  // The same as hostHeapStart(), without a call.
  private inline proc heapStart: address {
    return __primitive("at", address, __primitive("worker state") + __primitive("worker offset", "heapStart"), 0);
  }

  private inline proc heap ref do return __primitive("at", heapState, heapStart, 0);
  private inline proc run(start: address) ref do return __primitive("at", freeRun, start, 0);

  private inline proc cache(sizeClass: int) ref {
    return __primitive("at", workerCache, __primitive("worker state") + __primitive("worker offset", "caches"), sizeClass);
  }

  inline proc chpl_liveBlocks ref {
    return __primitive("at", int(32), __primitive("worker state") + __primitive("worker offset", "liveBlocks"), 0);
  }

  private inline proc link(block: address) ref do return __primitive("at", address, block, 0);

  private inline proc nextBatch(block: address) ref do return __primitive("at", address, block, 1);

  // A size class, or minus the number of chunks of a run.
  private inline proc entry(block: address) ref {
    return __primitive("at", int(32), heapStart + 1024, block: int >> chunkBits);
  }

  private inline proc classOf(size: int): int {
    if size <= finestLimit then return (max(size, 9) - 9) >> 3;
    const power = 63 - __primitive("compute", "clz", size - 1);
    return finestClasses + (power - 8) * 4 + (((size - 1) >> (power - 2)) & 3);
  }

  private inline proc sizeOf(sizeClass: int): int {
    if sizeClass < finestClasses then return (sizeClass + 2) * 8;
    const step = sizeClass - finestClasses;
    return (5 + (step & 3)) << (6 + (step >> 2));
  }

  pragma "never inline"
  pragma "never returns"
  private proc outOfMemory() {
    heap.guard.unlock();
    if hostHeapEnd() > 1 << 32 then chpl_fail("out of memory: a locale can use at most 16 GiB; distribute the data over more locales");
    chpl_fail("out of memory: a locale can use at most 4 GiB; compile with --memory64, or distribute the data over more locales");
  }

  /* The first free run that is long enough, or else chunks that were never used. The caller holds the lock. */
  pragma "local"
  private proc takeRun(chunks: int, ref isZeroed: bool): address {
    if heap.fresh == 0 then heap.fresh = hostHeapStart() + (tableChunks + 1) * chunkBytes;
    var previous = __primitive("address of", heap.firstFree);
    var start = heap.fresh: address;
    isZeroed = true;
    while link(previous) != nil {
      const candidate = link(previous), length = run(candidate).chunks;
      if length > chunks {
        run(candidate).chunks = length - chunks;
        isZeroed = false;
        return candidate + (length - chunks) * chunkBytes;
      }
      if length == chunks || candidate: int + length * chunkBytes == heap.fresh {
        link(previous) = run(candidate).next;
        start = candidate;
        isZeroed = false;
        break;
      }
      previous = candidate;
    }
    const end = start: int + chunks * chunkBytes;
    // The last chunk stays unused, since a vector load may reach a little past an array's end.
    if end >= hostHeapEnd() then outOfMemory();
    if end > heap.fresh then heap.fresh = end;
    return start;
  }

  pragma "local"
  private proc allocateLarge(size: int, ref isZeroed: bool): address {
    if chpl_isDistributed then releaseReturned();
    heap.guard.lock();
    if size: uint > hostHeapEnd(): uint then outOfMemory();
    // Large arrays that start at different offsets do not compete for the same sets of a cache.
    const shift = if size < 4 * chunkBytes then 0 else (heap.largeBlocks & 15) * 1088;
    heap.largeBlocks += 1;
    const chunks = (size + shift + chunkBytes - 1) >> chunkBits;
    const start = takeRun(chunks, isZeroed);
    entry(start) = (-chunks): int(32);
    heap.guard.unlock();
    return start + shift;
  }

  pragma "local"
  private proc releaseLarge(block: address) {
    const start = (block: int & -chunkBytes): address;
    heap.guard.lock();
    const head = __primitive("address of", heap.firstFree);
    var previous = head;
    while link(previous) != nil && link(previous) < start do previous = link(previous);
    run(start).next = link(previous);
    run(start).chunks = -entry(start);
    link(previous) = start;
    joinWithNext(start);
    if previous != head then joinWithNext(previous);
    heap.guard.unlock();
  }

  pragma "local"
  private proc joinWithNext(start: address) {
    const next = run(start).next;
    if next == nil || start + run(start).chunks * chunkBytes != next then return;
    run(start).chunks += run(next).chunks;
    run(start).next = run(next).next;
  }

  pragma "local"
  private proc allocateUnused(size: int): address {
    var isZeroed: bool;
    if size: uint > largestSmall then return allocateLarge(size, isZeroed);
    const sizeClass = classOf(size), step = sizeOf(sizeClass);
    ref own = cache(sizeClass);
    if own.spare == nil && heap.batches(sizeClass) != nil {
      heap.guard.lock();
      own.spare = heap.batches(sizeClass);
      if own.spare != nil then heap.batches(sizeClass) = nextBatch(own.spare);
      heap.guard.unlock();
    }
    if own.spare != nil {
      const block = own.spare;
      own.spare = nil;
      own.free = link(block);
      own.held = ((batchBytes - 1) / step * step): int(32);
      return block;
    }
    if own.end: int - own.unused: int < step {
      if chpl_isDistributed then releaseReturned();
      heap.guard.lock();
      own.unused = takeRun(1, isZeroed);
      heap.guard.unlock();
      own.end = own.unused + chunkBytes;
      entry(own.unused) = sizeClass: int(32);
    }
    const block = own.unused;
    own.unused = block + step;
    return block;
  }

  /* A block with any contents. It is aligned to 8 bytes, and to 16 if its size is a multiple of that. */
  pragma "local"
  proc chpl_allocate(size: int): address {
    chpl_liveBlocks += 1;
    if size: uint > largestSmall then return allocateUnused(size);
    const sizeClass = classOf(size);
    ref own = cache(sizeClass);
    const block = own.free;
    if block == nil then return allocateUnused(size);
    own.free = link(block);
    own.held -= sizeOf(sizeClass): int(32);
    return block;
  }

  /* A block of zeros. Pages that were never used are left untouched. */
  pragma "local"
  proc chpl_allocateZeroed(size: int): address {
    var isZeroed = false;
    if size: uint > largestSmall then chpl_liveBlocks += 1;
    const block = if size: uint > largestSmall then allocateLarge(size, isZeroed) else chpl_allocate(size);
    if !isZeroed then __primitive("fill bytes", block, 0, size);
    return block;
  }

  inline proc chpl_release(block: address) {
    if chpl_isDistributed && !chpl_isHere(block) then releaseThere(block);
    else chpl_releaseHere(block);
  }

  /* Leaves the block for its own locale to release, when that next needs memory. */
  pragma "never inline"
  private proc releaseThere(block: address) {
    if block == nil then return;
    chpl_liveBlocks -= 1;
    ref first = __primitive("at", address, chpl_atLocale(__primitive("address of", heap.returned), chpl_localeIn(block)), 0);
    do {
      const next = __primitive("atomic", "load", first);
      link(block) = next;
    } while __primitive("atomic", "cmpxchg", first, next, block) != next;
  }

  pragma "local"
  private proc releaseReturned() {
    var block = __primitive("atomic", "xchg", heap.returned, nil);
    while block != nil {
      const next = link(block);
      chpl_liveBlocks += 1;
      chpl_releaseHere(block);
      block = next;
    }
  }

  pragma "local"
  proc chpl_releaseHere(block: address) {
    if block == nil then return;
    chpl_liveBlocks -= 1;
    const sizeClass = entry(block);
    if sizeClass < 0 {
      releaseLarge(block);
    } else {
      ref own = cache(sizeClass);
      link(block) = own.free;
      own.free = block;
      own.held += sizeOf(sizeClass): int(32);
      if own.held >= batchBytes then closeBatch(sizeClass);
    }
  }

  /* The bytes of this locale's heap that are in use or in other workers' caches, and the most that it has spanned. */
  pragma "local"
  proc chpl_heapUse(): (int, int) {
    heap.guard.lock();
    const span = max(0, heap.fresh - hostHeapStart() - (tableChunks + 1) * chunkBytes);
    var used = span, free = heap.firstFree;
    while free != nil do (used, free) = (used - run(free).chunks * chunkBytes, run(free).next);
    for sizeClass in 0..<classCount {
      const own = cache(sizeClass), batch = ((batchBytes - 1) / sizeOf(sizeClass) + 1) * sizeOf(sizeClass);
      used -= own.held + (own.end: int - own.unused: int) + (if own.spare == nil then 0 else batch);
      free = heap.batches(sizeClass);
      while free != nil do (used, free) = (used - batch, nextBatch(free));
    }
    heap.guard.unlock();
    return (used, span);
  }

  pragma "local"
  private proc closeBatch(sizeClass: int) {
    ref own = cache(sizeClass);
    if own.spare != nil {
      heap.guard.lock();
      nextBatch(own.spare) = heap.batches(sizeClass);
      heap.batches(sizeClass) = own.spare;
      heap.guard.unlock();
    }
    own.spare = own.free;
    own.free = nil;
    own.held = 0;
  }
}
