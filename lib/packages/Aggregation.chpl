/* Gathers small items by the locale that they are for, so that each locale gets many at once. */
module Aggregation {
  // A buffer doubles from this many items, so one for a locale that gets few stays small.
  private param firstCapacity = 64;

  /* Items for one locale. It lies on the locale that gathered them, and belongs to its aggregator. */
  class Buffer {
    /* The type of the items. */
    type dataType;
    /* The number of items. */
    var size: int;
    var chpl_capacity: int;
    var chpl_data: address;
    var chpl_pool: unmanaged chpl_bufferPool(dataType);
    var chpl_isWithCaller: bool;
    var chpl_nextFree, chpl_nextMade: unmanaged Buffer(dataType)?;

    proc deinit() {
      chpl_clear();
      chpl_release(chpl_data);
    }

    inline proc chpl_slot(i: int) ref do return __primitive("at", dataType, chpl_data, i);

    proc chpl_clear() {
      if !__primitive("is plain data", dataType) then
        for i in 0..<size do __primitive("deinitialize", chpl_slot(i));
      size = 0;
    }

    pragma "never inline"
    proc chpl_grow(limit: int) {
      const old = chpl_data, bytes = __primitive("size of", dataType);
      chpl_capacity = min(limit, max(firstCapacity, 2 * chpl_capacity));
      chpl_data = chpl_allocate(chpl_capacity * bytes);
      if size > 0 then __primitive("copy bytes", chpl_data, old, size * bytes);
      chpl_release(old);
    }

    /* An item, counted from 0. */
    proc this(i: int) ref {
      if chpl_checks && (i < 0 || i >= size) then halt("index ", i, " is out of bounds for a buffer of ", size, " items");
      return chpl_slot(i);
    }

    /* A copy of the items on this locale, indexed from 0. Plain items come in one transfer. */
    proc getArray() {
      const count = size, first = chpl_data;
      var items = chpl_rawArray({0..<count}, dataType);
      if !chpl_isBitwise(dataType) then
        for i in 0..<count do __primitive("initialize", items[i], __primitive("at", dataType, first, i));
      else if count > 0 then
        __primitive("copy bytes", __primitive("place of", items[0]), first, count * __primitive("size of", dataType));
      return items;
    }

    /* Yields the items, which are first brought here as `getArray` brings them. */
    iter these() {
      const items = getArray();
      for item in items do yield item;
    }

    iter these(param tag: iterKind) where tag == iterKind.standalone {
      const items = getArray();
      forall item in items do yield item;
    }

    /* Gives the buffer back, to be filled again. In an aggregator's handler it does nothing. */
    proc done() {
      on this do
        if !chpl_pool.isForHandler {
          if !chpl_isWithCaller then halt("done() was called twice for one buffer");
          chpl_pool.recycle(this: unmanaged);
        }
    }
  }

  /* The buffers that one locale has made. */
  class chpl_bufferPool {
    type dataType;
    const isForHandler: bool;
    var guard: chpl_spinLock;
    var free, made: unmanaged Buffer(dataType)?;

    proc deinit() {
      while made != nil {
        const buffer = made!;
        made = buffer.chpl_nextMade;
        delete buffer: unmanaged;
      }
    }

    pragma "never inline"
    proc take(): unmanaged Buffer(dataType)? {
      guard.lock();
      if free == nil {
        free = new unmanaged Buffer(dataType, chpl_pool = this: unmanaged, chpl_nextMade = made);
        made = free;
      }
      const buffer = free;
      free = buffer!.chpl_nextFree;
      guard.unlock();
      return buffer;
    }

    proc recycle(buffer: unmanaged Buffer(dataType)) {
      buffer.chpl_clear();
      buffer.chpl_isWithCaller = false;
      guard.lock();
      buffer.chpl_nextFree = free;
      free = buffer;
      guard.unlock();
    }
  }

  private record destination {
    type dataType;
    var guard: chpl_spinLock;
    var buffer: unmanaged Buffer(dataType)?;
  }

  /* One locale's part of an aggregator. */
  class chpl_gatherer {
    type dataType;
    const handler;
    const bufferSize: int;
    const pool = new unmanaged chpl_bufferPool(dataType, handler.type != nothing);
    // A `destination` for each locale.
    const table = chpl_allocateZeroed(totalLocales * __primitive("size of", destination(dataType))): int;
    // The copies of the aggregator, which only locale 0's part counts.
    var holders: int = 1;

    proc deinit() {
      delete pool;
      chpl_releaseHere(table: address);
    }

    inline proc entry(id: int) ref do return __primitive("at", destination(dataType), table: address, id);

    /* Gives the buffer if the item fills it. */
    inline proc add(in item: dataType, id: int): unmanaged Buffer(dataType)? {
      ref open = entry(id);
      open.guard.lock();
      if open.buffer == nil then open.buffer = pool.take();
      const buffer = open.buffer!, count = buffer.size;
      if count == buffer.chpl_capacity then buffer.chpl_grow(bufferSize);
      __primitive("initialize", buffer.chpl_slot(count), item);
      buffer.size = count + 1;
      const full = if count + 1 == bufferSize then detach(open) else nil;
      open.guard.unlock();
      return full;
    }

    inline proc detach(ref open): unmanaged Buffer(dataType)? {
      const buffer = open.buffer;
      open.buffer = nil;
      if buffer != nil then buffer!.chpl_isWithCaller = true;
      return buffer;
    }

    /* The buffer for that locale, if it has any items. */
    proc take(id: int): unmanaged Buffer(dataType)? {
      ref open = entry(id);
      open.guard.lock();
      const buffer = detach(open);
      open.guard.unlock();
      return buffer;
    }

    pragma "never inline"
    proc handle(buffer: unmanaged Buffer(dataType), id: int) {
      handler(buffer, new locale(id));
      pool.recycle(buffer);
    }
  }

  /*
    Keeps, on each locale, a buffer for each locale that items are sent to from there. Any task of any locale may use it.
    A copy is another name for the same buffers, which end with the last copy.
  */
  pragma "handle"
  record Aggregator {
    /* The type of the items. */
    type dataType;
    type chpl_handlerType = nothing;
    const chpl_number: int;

    /* An aggregator that gives each full buffer to the caller of `aggregate`. */
    proc init(type dataType, bufferSize: int = 8192) do this.init(dataType, none, bufferSize);

    /* An aggregator that calls `handler(buffer, loc)` for each full buffer, in the task that fills it. */
    proc init(type dataType, handler, bufferSize: int = 8192) where !isNumeric(handler) {
      this.dataType = dataType;
      this.chpl_handlerType = handler.type;
      this.chpl_number = chpl_claimNumber();
      init this;
      if bufferSize < 1 then halt("the bufferSize of an Aggregator must be at least 1, but is ", bufferSize);
      const number = chpl_number;
      coforall loc in allLocales do on loc do
        chpl_setPiece(number, new unmanaged chpl_gatherer(dataType, handler, bufferSize));
    }

    proc init=(const ref other: Aggregator(?)) {
      this.dataType = other.dataType;
      this.chpl_handlerType = other.chpl_handlerType;
      this.chpl_number = other.chpl_number;
      init this;
      chpl_addHolders(1);
    }

    proc deinit() {
      if chpl_addHolders(-1) > 0 then return;
      if chpl_hasHandler then flush();
      const number = chpl_number;
      coforall loc in allLocales do on loc do delete chpl_pieceHere(chpl_partType, number);
      chpl_releaseNumber(number);
    }

    proc chpl_hasHandler param do return chpl_handlerType != nothing;
    proc chpl_partType type do return unmanaged chpl_gatherer(dataType, chpl_handlerType);
    inline proc chpl_part do return chpl_pieceHere(chpl_partType, chpl_number);

    proc chpl_addHolders(count: int): int {
      return __primitive("atomic", "add", chpl_pieceOn(chpl_partType, chpl_number, 0).holders, count) + count;
    }

    /* The number of items in a full buffer. */
    proc bufferSize: int do return chpl_part.bufferSize;

    /* Adds an item for `loc`. Gives nil, or the buffer that the item filled: handle it, and then call its `done`. */
    inline proc aggregate(in data: dataType, loc: locale): unmanaged Buffer(dataType)? where !chpl_hasHandler {
      return chpl_part.add(data, loc.globalId);
    }

    /* Adds an item for `loc`, and calls the handler if that fills the buffer. */
    inline proc aggregate(in data: dataType, loc: locale) where chpl_hasHandler {
      const part = chpl_part, full = part.add(data, loc.globalId);
      if full != nil then part.handle(full: unmanaged Buffer(dataType), loc.globalId);
    }

    /* Yields every locale's buffers that have items, each with the locale that it is for. */
    iter flush() where !chpl_hasHandler {
      const number = chpl_number;
      for source in allLocales {
        var taken: [allLocales.domain] unmanaged Buffer(dataType)?;
        on source {
          const part = chpl_pieceHere(chpl_partType, number);
          for id in 0..<totalLocales {
            const buffer = part.take(id);
            if buffer != nil then taken[id] = buffer;
          }
        }
        for id in 0..<totalLocales do
          if taken[id] != nil then yield (taken[id]: unmanaged Buffer(dataType), new locale(id));
      }
    }

    /* In a forall, each is yielded on the locale that gathered it. */
    iter flush(param tag: iterKind) where tag == iterKind.standalone && !chpl_hasHandler {
      const number = chpl_number;
      coforall source in allLocales do on source {
        const part = chpl_pieceHere(chpl_partType, number);
        forall distance in 0..<totalLocales {
          const id = (here.globalId + distance) % totalLocales, buffer = part.take(id);
          if buffer != nil then yield (buffer: unmanaged Buffer(dataType), new locale(id));
        }
      }
    }

    /* Calls the handler for every buffer that has items, until the handlers add no more. */
    proc flush() where chpl_hasHandler {
      const number = chpl_number;
      do {
        var handled = 0;
        coforall source in allLocales with (+ reduce handled) do on source {
          const part = chpl_pieceHere(chpl_partType, number);
          forall distance in 0..<totalLocales with (+ reduce handled) {
            const id = (here.globalId + distance) % totalLocales, buffer = part.take(id);
            if buffer != nil {
              part.handle(buffer: unmanaged Buffer(dataType), id);
              handled += 1;
            }
          }
        }
      } while handled > 0;
    }
  }

  operator =(ref target: Aggregator(?), const ref source: Aggregator(?)) {
    compilerError("an Aggregator cannot be assigned to: declare another variable");
  }
}
