/*
  Copies of single elements to or from other locales, made many at a time. A copy happens at some time up to the next
  `flush`, or the aggregator's end. An aggregator serves one task: `forall … with (var agg = new DstAggregator(int))`.
*/
module CopyAggregation {
  private param defaultSize = 8192, firstCapacity = 64;

  /* One copy that waits: the address on the other locale, and what goes with it here. */
  record chpl_waitingCopy {
    var far: int;
    var near;
  }

  private record copyQueue {
    var data, size, capacity: int;
  }

  /* For each locale, the copies that wait. Nothing is allocated before it is needed. */
  record chpl_copyQueues {
    type copyType;
    var limit: int;
    var table: int;

    proc postinit() do if limit < 1 then halt("the bufferSize of an aggregator must be at least 1, but is ", limit);

    proc deinit() do release();

    inline proc queue(id: int) ref do return __primitive("at", copyQueue, table: address, id);
    inline proc sizeFor(id: int): int do return if table == 0 then 0 else queue(id).size;

    /* Says whether the queue is now full. */
    inline proc ref add(id: int, far: address, near): bool {
      if table == 0 || queue(id).size == queue(id).capacity then grow(id);
      ref own = queue(id);
      ref slot = __primitive("at", copyType, own.data: address, own.size);
      slot.far = far: int;
      slot.near = near;
      own.size += 1;
      return own.size == limit;
    }

    pragma "never inline"
    proc ref grow(id: int) {
      if table == 0 then table = chpl_allocateZeroed(totalLocales * __primitive("size of", copyQueue)): int;
      ref own = queue(id);
      const old = own.data: address, bytes = __primitive("size of", copyType);
      own.capacity = min(limit, max(firstCapacity, 2 * own.capacity));
      own.data = chpl_allocate(own.capacity * bytes): int;
      if own.size > 0 then __primitive("copy bytes", own.data: address, old, own.size * bytes);
      chpl_releaseHere(old);
    }

    proc ref release() {
      if table == 0 then return;
      for id in 0..<totalLocales do chpl_releaseHere(queue(id).data: address);
      chpl_releaseHere(table: address);
      table = 0;
    }
  }

  /* A copy, here, of a queue of another locale. The caller releases it. */
  private proc fetchQueue(type copyType, home: int, data: int, count: int): address {
    const bytes = count * __primitive("size of", copyType), copies = chpl_allocate(bytes);
    __primitive("copy bytes", copies, chpl_atLocale(data: address, home), bytes);
    return copies;
  }

  /* Aggregates `dst = value`, where `dst` may be remote. Elements that are not plain data are assigned at once. */
  record DstAggregator {
    /* The type of the elements. */
    type elemType;
    var chpl_queues: chpl_copyQueues(chpl_waitingCopy(elemType));

    /* At most `bufferSize` copies wait for each locale. */
    proc init(type elemType, bufferSize: int = defaultSize) {
      this.elemType = elemType;
      this.chpl_queues = new chpl_copyQueues(chpl_waitingCopy(elemType), bufferSize);
    }

    /* A copy starts empty. */
    proc init=(const ref other: DstAggregator(?)) do this.init(other.elemType, other.chpl_queues.limit);

    proc ref deinit() do flush();

    /* Assigns the value, now or later. */
    inline proc ref copy(ref dst: elemType, const in srcVal: elemType) {
      const place = __primitive("place of", dst), id = chpl_localeIn(place);
      if !chpl_isBitwise(elemType) then dst = srcVal;
      else if id == here.globalId then dst = srcVal;
      else if chpl_queues.add(id, chpl_atLocale(place, here.globalId), srcVal) then chpl_send(id);
    }

    /* Makes the copies that wait. */
    proc ref flush(freeBuffers: bool = true) {
      for distance in 1..<totalLocales do chpl_send((here.globalId + distance) % totalLocales);
      if freeBuffers then chpl_queues.release();
    }

    pragma "never inline"
    proc ref chpl_send(id: int) {
      type copyType = chpl_queues.copyType;
      const count = chpl_queues.sizeFor(id);
      if count == 0 then return;
      if chpl_profiles then chpl_profileBatch(id, count);
      const home = here.globalId, data = chpl_queues.queue(id).data;
      on new locale(id) {
        const copies = fetchQueue(copyType, home, data, count);
        for i in 0..<count {
          const ref one = __primitive("at", copyType, copies, i);
          __primitive("at", one.near.type, one.far: address, 0) = one.near;
        }
        chpl_releaseHere(copies);
      }
      chpl_queues.queue(id).size = 0;
    }
  }

  /* Aggregates `dst = src`, where `src` may be remote. Elements that are not plain data are assigned at once. */
  record SrcAggregator {
    /* The type of the elements. */
    type elemType;
    var chpl_queues: chpl_copyQueues(chpl_waitingCopy(int));

    /* At most `bufferSize` copies wait for each locale. */
    proc init(type elemType, bufferSize: int = defaultSize) {
      this.elemType = elemType;
      this.chpl_queues = new chpl_copyQueues(chpl_waitingCopy(int), bufferSize);
    }

    /* A copy starts empty. */
    proc init=(const ref other: SrcAggregator(?)) do this.init(other.elemType, other.chpl_queues.limit);

    proc ref deinit() do flush();

    /* Assigns `src`, now or later, so both must last until the flush. A remote `dst` is assigned at once. */
    inline proc ref copy(ref dst: elemType, const ref src: elemType) {
      const place = __primitive("place of", src), id = chpl_localeIn(place), target = __primitive("place of", dst);
      if !chpl_isBitwise(elemType) then dst = src;
      else if id == here.globalId || !chpl_isHere(target) then dst = src;
      else if chpl_queues.add(id, chpl_atLocale(place, here.globalId), target: int) then chpl_fetch(id);
    }

    /* Makes the copies that wait. */
    proc ref flush(freeBuffers: bool = true) {
      for distance in 1..<totalLocales do chpl_fetch((here.globalId + distance) % totalLocales);
      if freeBuffers then chpl_queues.release();
    }

    pragma "never inline"
    proc ref chpl_fetch(id: int) {
      type copyType = chpl_queues.copyType, valueType = elemType;
      const count = chpl_queues.sizeFor(id);
      if count == 0 then return;
      if chpl_profiles then chpl_profileBatch(id, count);
      const home = here.globalId, data = chpl_queues.queue(id).data, bytes = count * __primitive("size of", valueType);
      const answer = chpl_allocate(bytes): int;
      on new locale(id) {
        const copies = fetchQueue(copyType, home, data, count), values = chpl_allocate(bytes);
        for i in 0..<count do
          __primitive("at", valueType, values, i) =
            __primitive("at", valueType, __primitive("at", copyType, copies, i).far: address, 0);
        __primitive("copy bytes", chpl_atLocale(answer: address, home), values, bytes);
        chpl_releaseHere(values);
        chpl_releaseHere(copies);
      }
      for i in 0..<count do
        __primitive("at", valueType, __primitive("at", copyType, data: address, i).near: address, 0) =
          __primitive("at", valueType, answer: address, i);
      chpl_releaseHere(answer: address);
      chpl_queues.queue(id).size = 0;
    }
  }

  /* The same as `new DstAggregator(elemType)` and `new SrcAggregator(elemType)`. */
  proc newDstAggregator(type elemType) do return new DstAggregator(elemType);
  proc newSrcAggregator(type elemType) do return new SrcAggregator(elemType);
}
