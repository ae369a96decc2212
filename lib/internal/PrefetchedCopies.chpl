/*
  A locale's copies of other locales' elements. In a program that prefetches, src/passes/comm/use-copies.ts makes each
  remote read and write look here by its address. So a reference always names the element itself, whatever view it
  came from.

  Addresses are held as integers, from which the compiler knows that nothing here is itself a remote access.
*/
module PrefetchedCopies {
  private extern proc hostGetStrided(near: address, id: int(32), far: address, bytes: int, axes: address,
                                     rank: int(32));

  // A stale copy is fetched again a page at a time, as it is read.
  private param pageBits = 16;

  /* The layout that hostGetStrided takes. The steps are in bytes, and positive. */
  private record axis {
    var count, nearStep, farStep: int;
  }

  /* A box of one locale's elements: runs of adjacent bytes along some axes, the outermost first. */
  private record boxCopy {
    // The owner's addresses. `high` is 0 in one that is free.
    var low, high: int;
    var nextOfOwner, nextOfPattern: int;
    var owner, runBytes, axisCount, axes: int;
    var data, length: int;
    var isConsistent: bool;
    // For each page, the time at which its last fetch began, or 0 if it must be fetched.
    var stamps: int;
    // Keeps a fetch from undoing a write.
    var guard: chpl_spinLock;

    inline proc axisAt(i: int) ref do return __primitive("at", axis, axes: address, i);
    inline proc stamp(page: int) ref do return __primitive("at", int, stamps: address, page);
    inline proc pageCount: int do return ((length - 1) >> pageBits) + 1;
    inline proc needed: int do return if isConsistent then now() else 1;

    /* Where the owner's bytes lie in the copy, or -1. */
    inline proc offsetOf(far: int, size: int): int {
      // Another task may be giving this record to another array.
      const end = load(high);
      if far >= end then return -1;
      var rest = far - load(low), near = 0;
      if rest < 0 || load(high) != end then return -1;
      for i in 0..<axisCount {
        const ref along = axisAt(i);
        const position = rest / along.farStep;
        if position >= along.count then return -1;
        rest -= position * along.farStep;
        near += position * along.nearStep;
      }
      return if rest + size <= runBytes then near + rest else -1;
    }

    /* Fetches the pages, with the rest of the rows that they cut. The caller holds the guard. */
    proc fetch(firstPage: int, lastPage: int) {
      const time = now();
      var start = firstPage << pageBits, end = min(length, (lastPage + 1) << pageBits);
      if chpl_profiles then chpl_beginPrefetch();
      if axisCount == 0 {
        var once = new axis(1, end - start, end - start);
        hostGetStrided((data + start): address, owner: int(32), (low + start): address, end - start,
                       __primitive("address of", once), 1);
      } else {
        // The axes are followed by a copy of them, whose first count may change.
        const rows = axisAt(0), first = start / rows.nearStep, last = (end - 1) / rows.nearStep;
        axisAt(axisCount).count = last - first + 1;
        (start, end) = (first * rows.nearStep, (last + 1) * rows.nearStep);
        hostGetStrided((data + start): address, owner: int(32), (low + first * rows.farStep): address, runBytes,
                       __primitive("address of", axisAt(axisCount)), axisCount: int(32));
      }
      if chpl_profiles then chpl_endPrefetch();
      for page in (start + (1 << pageBits) - 1) >> pageBits..<(if end == length then pageCount else end >> pageBits) do
        __primitive("atomic", "store", stamp(page), time);
    }
  }

  private inline proc load(const ref word: int): int do return __primitive("atomic", "load", word);
  private inline proc copyAt(place: int) ref do return __primitive("at", boxCopy, place: address, 0);

  /* Other tasks read the lists without a lock, so a record stays in its list until the program ends. */
  private record copyTable {
    // For each owner, its first `boxCopy`.
    var heads: int;
    // How often a task of this locale may have learnt of writes on another.
    var acquires: int;
    var guard: chpl_spinLock;

    proc ref deinit() {
      const all = heads;
      if all == 0 then return;
      heads = 0;
      for id in 0..<totalLocales {
        var place = __primitive("at", int, all: address, id);
        while place != 0 {
          const next = copyAt(place).nextOfOwner;
          chpl_releaseHere(place: address);
          place = next;
        }
      }
      chpl_releaseHere(all: address);
    }
  }

  private var table: copyTable;

  private inline proc now(): int do return load(table.acquires) + 1;
  private inline proc head(id: int) ref do return __primitive("at", int, table.heads: address, id);

  private iter copiesFrom(id: int) ref {
    var place = if load(table.heads) == 0 then 0 else load(head(id));
    while place != 0 {
      yield copyAt(place);
      place = copyAt(place).nextOfOwner;
    }
  }

  /* Makes every consistent copy on this locale stale. */
  pragma "never inline"
  proc chpl_expireCopies() {
    __primitive("atomic", "add", table.acquires, 1);
  }

  /* The address of an up-to-date copy of another locale's bytes, or 0. */
  pragma "never inline"
  proc chpl_findCopy(id: int, far: int, size: int): int {
    for copy in copiesFrom(id) {
      const near = copy.offsetOf(far, size);
      if near < 0 then continue;
      const first = near >> pageBits, last = (near + size - 1) >> pageBits;
      if first != last || load(copy.stamp(first)) < copy.needed then
        freshen(__primitive("address of", copy): int, first, last);
      return copy.data + near;
    }
    return 0;
  }

  pragma "never inline"
  private proc freshen(place: int, firstPage: int, lastPage: int) {
    ref copy = copyAt(place);
    const needed = copy.needed;
    copy.guard.lock();
    for page in firstPage..lastPage do
      if copy.stamp(page) < needed then copy.fetch(page, lastPage);
    copy.guard.unlock();
  }

  /* Follows a write of a scalar to another locale. */
  pragma "never inline"
  proc chpl_writeCopies(id: int, far: int, size: int, bits: int) {
    for copy in copiesFrom(id) {
      const near = copy.offsetOf(far, size);
      if near < 0 then continue;
      const place = (copy.data + near): address;
      copy.guard.lock();
      if size == 8 then __primitive("at", int, place, 0) = bits;
      else for i in 0..<size do __primitive("at", uint(8), place, i) = (bits >> (8 * i)): uint(8);
      copy.guard.unlock();
    }
  }

  /* Follows any other write to that range of another locale's memory. */
  pragma "never inline"
  proc chpl_spoilCopies(id: int, far: int, size: int) {
    for copy in copiesFrom(id) {
      if far >= load(copy.high) || far + size <= load(copy.low) then continue;
      copy.guard.lock();
      if far < copy.high && far + size > copy.low {
        const near = copy.offsetOf(far, size);
        if near < 0 then spoil(copy, 0, copy.pageCount - 1);
        else spoil(copy, near >> pageBits, (near + size - 1) >> pageBits);
      }
      copy.guard.unlock();
    }
  }

  private proc spoil(ref copy: boxCopy, firstPage: int, lastPage: int) {
    for page in firstPage..lastPage do __primitive("atomic", "store", copy.stamp(page), 0);
  }

  /* Adds a stale copy of the elements that a flat locator names to the front of a pattern's list. */
  proc chpl_addCopy(ref list: int, const ref part, elementBytes: int, isConsistent: bool) {
    var low = chpl_atLocale(part.first, here.globalId): int, runBytes = elementBytes, length = elementBytes, span = elementBytes;
    var inner: part.rank*axis, axisCount = 0;
    for param d in 0..<part.rank by -1 do
      if part.sizes(d) > 1 {
        const count = part.sizes(d), step = abs(part.steps(d));
        if part.steps(d) < 0 then low -= step * (count - 1);
        if axisCount == 0 && step == runBytes {
          runBytes *= count;
        } else {
          inner(axisCount) = new axis(count, length, step);
          axisCount += 1;
        }
        length *= count;
        span += step * (count - 1);
      }
    table.guard.lock();
    const place = freeCopy(part.home);
    ref copy = copyAt(place);
    (copy.runBytes, copy.axisCount, copy.length, copy.isConsistent) = (runBytes, axisCount, length, isConsistent);
    copy.axes = chpl_allocate(2 * part.rank * __primitive("size of", axis)): int;
    for i in 0..<2 * axisCount do copy.axisAt(i) = inner(axisCount - 1 - i % axisCount);
    copy.data = chpl_allocate(length): int;
    copy.stamps = chpl_allocateZeroed(8 * copy.pageCount): int;
    copy.nextOfPattern = list;
    list = place;
    __primitive("atomic", "store", copy.low, low);
    __primitive("atomic", "store", copy.high, low + span);
    table.guard.unlock();
  }

  private proc freeCopy(id: int): int {
    if table.heads == 0 then __primitive("atomic", "store", table.heads, chpl_allocateZeroed(8 * totalLocales): int);
    for copy in copiesFrom(id) do
      if copy.high == 0 then return __primitive("address of", copy): int;
    const place = chpl_allocateZeroed(__primitive("size of", boxCopy)): int;
    copyAt(place).owner = id;
    copyAt(place).nextOfOwner = head(id);
    __primitive("atomic", "store", head(id), place);
    return place;
  }

  /* Fetches each copy of a list in one transfer, or leaves that to the reads that need it. */
  proc chpl_renewCopies(in list: int, isNow: bool) {
    while list != 0 {
      ref copy = copyAt(list);
      copy.guard.lock();
      if isNow then copy.fetch(0, copy.pageCount - 1);
      else spoil(copy, 0, copy.pageCount - 1);
      copy.guard.unlock();
      list = copy.nextOfPattern;
    }
  }

  proc chpl_dropCopies(ref list: int) {
    table.guard.lock();
    while list != 0 {
      ref copy = copyAt(list);
      copy.guard.lock();
      __primitive("atomic", "store", copy.high, 0);
      copy.guard.unlock();
      for block in (copy.axes, copy.data, copy.stamps) do chpl_releaseHere(block: address);
      list = copy.nextOfPattern;
    }
    table.guard.unlock();
  }
}
