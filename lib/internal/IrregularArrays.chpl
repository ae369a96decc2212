/* The arrays of associative and sparse domains. An element lies at the position that its index has in the domain. */
module IrregularArrays {
  /* What a domain shares with its arrays: how many indices there are, and how many they all have room for. */
  class chpl_indexStore : chpl_followerList {
    var count, capacity: int;
  }

  inline proc chpl_holdStore(store) {
    __primitive("atomic", "add", store.holders, 1: int(32));
    return store;
  }

  inline proc chpl_releaseStore(store) {
    if __primitive("atomic", "sub", store.holders, 1: int(32)) == 1 then delete store;
  }

  /* Moves the first `count` items to a block that has room for `capacity`. */
  proc chpl_regrow(ref data: address, itemSize: int, count: int, capacity: int) {
    const grown = chpl_allocate(capacity * itemSize);
    __primitive("copy bytes", grown, data, count * itemSize);
    chpl_release(data);
    data = grown;
  }

  /* Moves `count` items within a block. */
  inline proc chpl_shift(data: address, itemSize: int, to: int, from: int, count: int) {
    __primitive("copy bytes", data + to * itemSize, data + from * itemSize, count * itemSize);
  }

  record chpl_listLayout {
    type eltType;
    var dom;
    var data: address;
    /* The value of the elements that a sparse array does not store. */
    var zero: address;

    inline proc item(position) ref do return __primitive("at", eltType, data, position(0));

    inline proc replicated ref {
      if !__primitive("has default", eltType) && zero == nil then
        chpl_halt("this sparse array's elements have no default value");
      return __primitive("at", eltType, zero, 0);
    }

    inline proc element(const ref idx) ref {
      const position = dom.impl.positionOf(idx);
      if position < 0 then dom.impl.missing(idx);
      return item((position,));
    }

    inline proc elementOrZero(idx) const ref {
      const position = dom.impl.positionOf(idx);
      if position >= 0 then return item((position,));
      if chpl_checks then dom.impl.checkBounds(idx);
      return replicated;
    }
  }

  /* The elements of a rectangular array at the indices of a sparse domain. */
  record chpl_gatherLayout {
    type eltType;
    var dom;
    var whole;

    inline proc item(position) ref do return whole.element(chpl_asTuple(dom.chpl_item(position)));

    inline proc element(idx) ref {
      if chpl_checks && !dom.contains(idx) then halt("array index out of bounds: ", idx);
      return whole.element(chpl_asTuple(idx));
    }

    inline proc elementOrZero(idx) const ref do return element(idx);
  }

  /* The elements are raw until whoever makes the storage initializes them. */
  class chpl_listStorage : chpl_follower {
    type eltType;
    type domainType;
    /* The run-time part of the elements' type. */
    var element;
    var layout: chpl_listLayout(eltType, domainType);
    var count: int;
    // For one locale's part of a distributed sparse array: the `IRV` that all parts have, if they share one.
    var sharedZero: address;

    proc init(type eltType, in dom, in element) {
      this.eltType = eltType;
      this.domainType = __primitive("stored type", dom);
      this.element = element;
      this.layout = new chpl_listLayout(eltType, dom);
      init this;
      const store = layout.dom.impl.store;
      count = store.count;
      layout.data = chpl_allocate(store.capacity * itemSize);
      if layout.dom.isSparse() && (element.type != nothing || __primitive("has default", eltType)) {
        layout.zero = chpl_allocate(itemSize);
        chpl_initializeElement(layout.replicated, this.element);
      }
      store.add(this: unmanaged);
    }

    proc deinit() {
      layout.dom.impl.store.remove(this);
      dropAll();
      if layout.zero != nil then __primitive("deinitialize", layout.replicated);
      chpl_release(layout.zero);
      chpl_release(layout.data);
    }

    inline proc itemSize do return __primitive("size of", eltType);
    inline proc slot(i: int) ref do return layout.item((i,));

    proc initializeAll() {
      for i in 0..<count do chpl_initializeElement(slot(i), element);
    }

    proc initializeNew(i: int) {
      chpl_initializeNewElement(slot(i), element);
      if layout.dom.isSparse() && chpl_isAssignable(eltType) then slot(i) = layout.replicated;
    }

    inline proc fetchZero() {
      if chpl_isDistributed && layout.dom.isSparse() && chpl_isAssignable(eltType) then
        if sharedZero != nil && sharedZero != layout.zero then
          layout.replicated = __primitive("at", eltType, sharedZero, 0);
    }

    override proc reserve(capacity: int) do chpl_regrow(layout.data, itemSize, count, capacity);

    override proc insertAt(position: int) {
      if position < count then chpl_shift(layout.data, itemSize, position + 1, position, count - position);
      count += 1;
      fetchZero();
      initializeNew(position);
    }

    override proc removeAt(position: int) {
      __primitive("deinitialize", slot(position));
      count -= 1;
      if layout.dom.isSparse() then chpl_shift(layout.data, itemSize, position, position + 1, count - position);
      else chpl_shift(layout.data, itemSize, position, count, 1);
    }

    override proc dropAll() {
      if !__primitive("is plain data", eltType) then
        for i in 0..<count do __primitive("deinitialize", slot(i));
      count = 0;
    }

    override proc rearrange(sources: address, newCount: int, capacity: int) {
      const old = layout.data;
      layout.data = chpl_allocate(capacity * itemSize);
      var passed = 0;
      fetchZero();
      for i in 0..<newCount {
        const source = __primitive("at", int(32), sources, i): int;
        if source < 0 {
          initializeNew(i);
        } else {
          for dropped in passed..<source do __primitive("deinitialize", __primitive("at", eltType, old, dropped));
          __primitive("initialize", slot(i), __primitive("move", __primitive("at", eltType, old, source)));
          passed = source + 1;
        }
      }
      for dropped in passed..<count do __primitive("deinitialize", __primitive("at", eltType, old, dropped));
      count = newCount;
      chpl_release(old);
    }
  }

  /* Whether a value can be copied without changing it. */
  proc chpl_isAssignable(type t) param {
    return __primitive("management", t) != "owned" && !isAtomicType(t);
  }

  private inline proc areOneSet(const ref a, const ref b): bool {
    if a.isSpread && b.isSpread then return a.number == b.number;
    else if a.isSpread || b.isSpread then return false;
    else return a.store: chpl_indexStore == b.store: chpl_indexStore;
  }

  /* Assigns between two associative or two sparse arrays, whose equal indices may lie at different positions. */
  proc chpl_assignByIndex(ref target, const ref source) {
    if areOneSet(target.domain.impl, source.domain.impl) {
      forall (element, value) in zip(target, source) do element = value;
    } else {
      if chpl_checks && target.isAssociative() && target.size != source.size then chpl_unequalLengths();
      forall (i, element) in zip(target.domain, target) do element = source[i];
    }
  }

  /* Writes a sparse array of several dimensions with a line for each row. */
  proc chpl_writeSparseRows(const ref array, writer) throws {
    if array.domain.impl.isSpread then return chpl_writeScattered(array, writer);
    for position in 0..<array.size {
      if position > 0 then writer.writeLiteral(if array.domain.impl.startsLine(position) then "\n" else " ");
      writer.write(array.chpl_item((position,)));
    }
    if !array.isEmpty() then writer.writeLiteral("\n");
  }
}
