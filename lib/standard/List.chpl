/* A sequence that grows and shrinks, indexed from 0. */
module List {
  private use Collections;
  private import Sort;

  // Block b holds `firstBlock << b` elements. Blocks never move, so a reference to an element survives growth.
  private param firstBlockBits = 2, firstBlock = 1 << firstBlockBits;

  /* A list of `eltType`. With `parSafe`, several tasks may call its methods at once. */
  pragma "promotes"
  record list {
    /* The type of the elements. */
    type eltType;
    /* Whether the methods take a lock. */
    param parSafe = false;
    var chpl_size: int;
    var chpl_capacity: int;
    var chpl_blocks: address;
    var chpl_lock: collectionLock(parSafe);

    /* An empty list. */
    proc init(type eltType, param parSafe = false) {
      requireConcrete(eltType, "list element");
      this.eltType = eltType;
      this.parSafe = parSafe;
    }

    /* A list of the items of a list, an array, a range or an iterator. */
    proc init(other, param parSafe = false) where isSequence(other) {
      this.eltType = storedItemType(other);
      this.parSafe = parSafe;
      init this;
      chpl_addAll(other);
    }

    proc init=(other) where isSequence(other) {
      this.eltType = if this.type.eltType != ? then this.type.eltType else storedItemType(other);
      this.parSafe = if isParam(this.type.parSafe) then this.type.parSafe else false;
      init this;
      chpl_addAll(other);
    }

    proc deinit() do chpl_empty();

    inline proc chpl_block(b: int) ref do return __primitive("at", address, chpl_blocks, b);

    inline proc chpl_slot(i: int) ref {
      const shifted = i + firstBlock, top = topBit(shifted);
      const block = chpl_block(top - firstBlockBits);
      return __primitive("at", __primitive("static type", eltType), block, shifted - (1 << top));
    }

    proc chpl_blockCount do return topBit(chpl_capacity + firstBlock) - firstBlockBits;

    pragma "never inline"
    proc ref chpl_grow() {
      const count = chpl_blockCount, added = firstBlock << count;
      const blocks = chpl_allocate((count + 1) * __primitive("size of", address));
      __primitive("copy bytes", blocks, chpl_blocks, count * __primitive("size of", address));
      // Another task may still be indexing through the old table, so each block keeps the table that it replaced.
      const block = chpl_allocate(blockHeader + added * __primitive("size of", __primitive("static type", eltType)));
      __primitive("at", address, block, 0) = chpl_blocks;
      __primitive("at", address, blocks, count) = block + blockHeader;
      chpl_blocks = blocks;
      chpl_capacity += added;
    }

    proc ref chpl_empty() {
      if !isPODType(eltType) then
        for i in 0..<chpl_size do __primitive("deinitialize", chpl_slot(i));
      for b in 0..<chpl_blockCount {
        const block = chpl_block(b) + -blockHeader;
        chpl_release(__primitive("at", address, block, 0));
        chpl_release(block);
      }
      chpl_release(chpl_blocks);
      chpl_blocks = nil;
      chpl_size = 0;
      chpl_capacity = 0;
    }

    inline proc ref chpl_add(in x: eltType) {
      if chpl_size == chpl_capacity then chpl_grow();
      __primitive("initialize", chpl_slot(chpl_size), x);
      chpl_size += 1;
    }

    proc ref chpl_addAll(items) {
      if isRange(items) then
        if items.bounds != boundKind.both then compilerError("cannot put an unbounded range into a list");
      if isList(items) || isArray(items) then requireCopyable(items.eltType, "list");
      for item in items do chpl_add(item);
    }

    inline proc chpl_relocate(to: int, from: int) {
      __primitive("initialize", chpl_slot(to), __primitive("move", chpl_slot(from)));
    }

    // Leaves raw storage at the `count` indices from `start`.
    proc ref chpl_openGap(start: int, count: int) {
      while chpl_size + count > chpl_capacity do chpl_grow();
      for i in start..<chpl_size by -1 do chpl_relocate(i + count, i);
      chpl_size += count;
    }

    inline proc ref chpl_take(idx: int) {
      var taken = __primitive("move", chpl_slot(idx));
      for i in idx + 1..<chpl_size do chpl_relocate(i - 1, i);
      chpl_size -= 1;
      return taken;
    }

    inline proc chpl_has(i: int) do return i: uint < chpl_size: uint;

    inline proc chpl_checkIndex(i: int) {
      if chpl_checks && !chpl_has(i) then halt("Invalid list index: ", i);
    }

    inline proc chpl_checkNotEmpty(param method: string) {
      if chpl_checks && chpl_size == 0 then chpl_halt("Called \"list." + method + "\" on an empty list.");
    }

    inline proc chpl_extents() do return (chpl_size,);
    inline proc chpl_item(position) ref do return chpl_slot(position(0));

    /* The number of elements. */
    inline proc size: int {
      chpl_lock.acquire();
      defer chpl_lock.release();
      return chpl_size;
    }

    /* Whether there are no elements. */
    inline proc isEmpty(): bool do return size == 0;

    /* The range `0..<size`. */
    inline proc indices do return 0..<size;

    /* The element at index `i`. This takes no lock. */
    pragma "part of receiver"
    inline proc this(i: int) ref {
      chpl_checkIndex(i);
      return chpl_slot(i);
    }

    /* The first element. */
    pragma "part of receiver"
    proc first ref {
      chpl_checkNotEmpty("first");
      return chpl_slot(0);
    }

    /* The last element. */
    pragma "part of receiver"
    proc last ref {
      chpl_checkNotEmpty("last");
      return chpl_slot(chpl_size - 1);
    }

    /* A copy of the element at index `i`. */
    proc getValue(i: int): eltType {
      chpl_lock.acquire();
      defer chpl_lock.release();
      return this[i];
    }

    /* A borrow of the object at index `i`. */
    proc getBorrowed(i: int) where isClassType(eltType) {
      chpl_lock.acquire();
      defer chpl_lock.release();
      return this[i].borrow();
    }

    /* Adds `x` at the end, and gives its index. */
    inline proc ref pushBack(in x: eltType): int {
      if parSafe && chpl_isDistributed && chpl_isBitwise(eltType) then return chpl_pushDeferrably(x);
      else return chpl_push(x);
    }

    inline proc ref chpl_push(in x: eltType): int {
      chpl_lock.acquire();
      defer chpl_lock.release();
      chpl_add(x);
      return chpl_size - 1;
    }

    pragma "never inline"
    pragma "deferrable"
    proc ref chpl_pushDeferrably(x: eltType): int do return chpl_push(x);

    /* Adds the items of a list, an array or a range at the end, and gives their indices. */
    proc ref pushBack(other): range where chpl_givesElements(other) {
      chpl_lock.acquire();
      defer chpl_lock.release();
      const start = chpl_size;
      chpl_addAll(other);
      return start..<chpl_size;
    }

    proc chpl_givesElements(other) param {
      if isList(other) || isArray(other) || isRange(other) then return isCoercible(storedItemType(other), eltType);
      else return false;
    }

    /* Puts `x` before index `idx`, which may be `size`. Says whether the index is valid. */
    proc ref insert(idx: int, in x: eltType): bool {
      chpl_lock.acquire();
      defer chpl_lock.release();
      if idx < 0 || idx > chpl_size then return false;
      chpl_openGap(idx, 1);
      __primitive("initialize", chpl_slot(idx), x);
      return true;
    }

    /* Puts the items of a list or an array before index `idx`. Says whether the index is valid. */
    proc ref insert(idx: int, items): bool where chpl_givesElements(items) {
      // The items may be this list's own.
      var copies: list(eltType) = items;
      chpl_lock.acquire();
      defer chpl_lock.release();
      if idx < 0 || idx > chpl_size then return false;
      chpl_openGap(idx, copies.size);
      for i in copies.indices do
        __primitive("initialize", chpl_slot(idx + i), __primitive("move", copies.chpl_slot(i)));
      copies.chpl_size = 0;
      return true;
    }

    /* Gives index `i` the value `x`. Says whether the index is valid. */
    proc ref replace(i: int, in x: eltType): bool {
      chpl_lock.acquire();
      defer chpl_lock.release();
      if !chpl_has(i) then return false;
      __primitive("deinitialize", chpl_slot(i));
      __primitive("initialize", chpl_slot(i), x);
      return true;
    }

    /* Calls `updater(i, element)` under the lock, and gives its result. */
    proc update(i: int, updater) throws {
      chpl_lock.acquire();
      defer chpl_lock.release();
      chpl_checkIndex(i);
      return updater(i, chpl_slot(i));
    }

    /* Removes the last element, and gives it. */
    proc ref popBack(): eltType {
      chpl_lock.acquire();
      defer chpl_lock.release();
      chpl_checkNotEmpty("popBack");
      return chpl_take(chpl_size - 1);
    }

    /* Removes the element at index `idx`, and gives it. */
    proc ref getAndRemove(idx: int): eltType {
      chpl_lock.acquire();
      defer chpl_lock.release();
      chpl_checkNotEmpty("getAndRemove");
      if chpl_checks && !chpl_has(idx) then halt("Index for \"list.getAndRemove\" out of bounds: ", idx);
      return chpl_take(idx);
    }

    /* Removes the first `count` elements that equal `x`, or all of them if `count` is 0. Gives how many went. */
    proc ref remove(in x: eltType, count: int = 1): int {
      chpl_lock.acquire();
      defer chpl_lock.release();
      var removed = 0;
      for i in 0..<chpl_size {
        if (count <= 0 || removed < count) && areEqual(chpl_slot(i), x) {
          __primitive("deinitialize", chpl_slot(i));
          removed += 1;
        } else if removed > 0 {
          chpl_relocate(i - removed, i);
        }
      }
      chpl_size -= removed;
      return removed;
    }

    /* Removes every element. */
    proc ref clear() {
      chpl_lock.acquire();
      defer chpl_lock.release();
      chpl_empty();
    }

    /* The first index in `start..end` whose element equals `x`, or -1. A negative `end` means the last index. */
    proc find(x: eltType, start: int = 0, end: int = -1): int {
      chpl_lock.acquire();
      defer chpl_lock.release();
      if chpl_size == 0 then return -1;
      if chpl_checks && end >= chpl_size then halt("End index for \"list.find\" out of bounds: ", end);
      if chpl_checks && !chpl_has(start) then halt("Start index for \"list.find\" out of bounds: ", start);
      for i in start..(if end < 0 then chpl_size - 1 else end) do
        if areEqual(chpl_slot(i), x) then return i;
      return -1;
    }

    /* Whether an element equals `x`. */
    proc contains(x: eltType): bool do return find(x) >= 0;

    /* How many elements equal `x`. */
    proc count(x: eltType): int {
      chpl_lock.acquire();
      defer chpl_lock.release();
      var total = 0;
      for element in this do
        if areEqual(element, x) then total += 1;
      return total;
    }

    /* Sorts the elements. */
    proc ref sort(comparator = new Sort.defaultComparator()) do Sort.sort(this, comparator);

    /* An array from 0 with copies of the elements. */
    proc toArray() {
      requireCopyable(eltType, "list");
      chpl_lock.acquire();
      defer chpl_lock.release();
      return arrayOfItems(eltType, chpl_size, this);
    }

    /* Yields the elements. This takes no lock. */
    iter these() ref {
      for i in 0..<chpl_size do yield chpl_slot(i);
    }

    iter these(param tag: iterKind) ref where tag == iterKind.standalone {
      forall i in 0..<chpl_size do yield chpl_slot(i);
    }

    iter these(param tag: iterKind) where tag == iterKind.leader {
      for chunk in chpl_boxChunks(chpl_extents(), tag = tag) do yield chunk;
    }

    iter these(param tag: iterKind, followThis) ref where tag == iterKind.follower {
      for element in chpl_boxItems(this, followThis) do yield element;
    }

    /* Writes the elements as `[a, b]`. */
    proc serialize(writer, ref serializer) throws {
      chpl_lock.acquire();
      defer chpl_lock.release();
      var parts = serializer.startList(writer, chpl_size);
      for element in this do parts.writeElement(element);
      parts.endList();
    }

    /* Replaces the elements with those that are read. */
    proc ref deserialize(reader, ref deserializer) throws {
      clear();
      var parts = deserializer.startList(reader);
      while parts.hasMore() do pushBack(parts.readElement(eltType));
      parts.endList();
    }
  }

  private param blockHeader = 16;

  private inline proc topBit(x: int): int do return 63 - __primitive("compute", "clz", x);

  private proc isList(x) param do return isSubtype(x.type, list(?));

  private proc isSequence(x) param {
    return isList(x) || isArray(x) || isRange(x) || __primitive("kind", x.type) == "iterator" || chpl_isLazy(x.type);
  }

  /* Replaces the elements with copies of another list's. */
  operator list.=(ref lhs: list(?), const ref rhs: list(?)) where lhs.eltType == rhs.eltType {
    if __primitive("address of", lhs) == __primitive("address of", rhs) then return;
    lhs.clear();
    lhs.chpl_addAll(rhs);
  }

  /* Replaces the elements with the items of an array, a range or an iterator. */
  operator list.=(ref lhs: list(?), rhs) where isSequence(rhs) && !isList(rhs) {
    const copies: list(lhs.eltType) = rhs;
    lhs = copies;
  }

  /* Whether the lists have equal elements in the same order. */
  operator list.==(const ref a: list(?), const ref b: list(?)): bool {
    if a.size != b.size then return false;
    for i in a.indices do
      if !areEqual(a[i], b[i]) then return false;
    return true;
  }

  operator list.!=(const ref a: list(?), const ref b: list(?)): bool do return !(a == b);

  /* A list of the items of a list, an array, a range or an iterator. */
  operator :(items, type t: list(?)) where isSequence(items) {
    var result: t = items;
    return result;
  }

  /* A hash code of the elements. */
  proc list.hash(): uint {
    var code: uint = 0;
    for element in this do code = chpl_combineHashes(code, chpl_hash(element));
    return code;
  }
}
