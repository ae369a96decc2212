/* A priority queue: a binary heap whose top is the element that its comparator puts last. */
module Heap {
  public use Comparators;
  private use Collections, List;

  /* A heap of `eltType`. With `parSafe`, several tasks may call its methods at once. */
  record heap {
    /* The type of the elements. */
    type eltType;
    /* Whether the methods take a lock. */
    param parSafe = false;
    /* The order. `reverseComparator` puts the least element on top. */
    var comparator;
    // The parent of index i is at i / 2, so the top has one child. Programs see this layout when they write a heap.
    var chpl_items: list(eltType);
    var chpl_lock: collectionLock(parSafe);

    /* An empty heap. */
    proc init(type eltType, param parSafe = false, in comparator = new defaultComparator()) {
      requireConcrete(eltType, "heap element");
      this.eltType = eltType;
      this.parSafe = parSafe;
      this.comparator = comparator;
    }

    proc init=(const ref other: heap(?)) {
      requireCopyable(other.eltType, "heap");
      this.eltType = other.eltType;
      this.parSafe = if isParam(this.type.parSafe) then this.type.parSafe else other.parSafe;
      this.comparator = other.comparator;
      this.chpl_items = other.chpl_items;
    }

    inline proc chpl_slot(i: int) ref do return chpl_items.chpl_slot(i);

    inline proc chpl_checkNotEmpty(param method: string) {
      if chpl_items.chpl_size == 0 then chpl_halt("Called \"heap." + method + "\" on an empty heap.");
    }

    // Elements move along the path of a hole, so none is copied and each level costs one move.
    proc ref chpl_add(in element: eltType) {
      var hole = chpl_items.chpl_size;
      chpl_items.chpl_openGap(hole, 1);
      while hole > 0 {
        const parent = hole >> 1;
        if !chpl_precedes(chpl_slot(parent), element, comparator) then break;
        chpl_items.chpl_relocate(hole, parent);
        hole = parent;
      }
      __primitive("initialize", chpl_slot(hole), element);
    }

    // Fills the hole at the top with the element at index `count`, which is just past the end.
    proc ref chpl_settleLast(count: int) {
      var hole = 0, child = 1;
      while child < count {
        if hole > 0 && child + 1 < count && chpl_precedes(chpl_slot(child), chpl_slot(child + 1), comparator) then
          child += 1;
        if !chpl_precedes(chpl_slot(count), chpl_slot(child), comparator) then break;
        chpl_items.chpl_relocate(hole, child);
        hole = child;
        child *= 2;
      }
      chpl_items.chpl_relocate(hole, count);
    }

    /* The number of elements. */
    inline proc size: int {
      chpl_lock.acquire();
      defer chpl_lock.release();
      return chpl_items.chpl_size;
    }

    /* Whether there are no elements. */
    inline proc isEmpty(): bool do return size == 0;

    /* A copy of the top element, or a borrow of it if it is `owned`. */
    proc top() {
      chpl_lock.acquire();
      defer chpl_lock.release();
      chpl_checkNotEmpty("top");
      if isOwnedClassType(eltType) then return chpl_slot(0).borrow();
      else return chpl_slot(0);
    }

    /* Adds an element. */
    proc ref push(in element: eltType) {
      chpl_lock.acquire();
      defer chpl_lock.release();
      chpl_add(element);
    }

    /* Adds the elements of a list or an array. */
    proc ref push(const ref x) where chpl_items.chpl_givesElements(x) {
      chpl_lock.acquire();
      defer chpl_lock.release();
      for element in x do chpl_add(element);
    }

    /* Removes the top element, and gives it. */
    proc ref pop(): eltType {
      chpl_lock.acquire();
      defer chpl_lock.release();
      chpl_checkNotEmpty("pop");
      var taken = __primitive("move", chpl_slot(0));
      chpl_items.chpl_size -= 1;
      if chpl_items.chpl_size > 0 then chpl_settleLast(chpl_items.chpl_size);
      return taken;
    }

    /* Removes every element. */
    proc ref clear() {
      chpl_lock.acquire();
      defer chpl_lock.release();
      chpl_items.clear();
    }

    /* Yields the elements in the order in which they are stored. This takes no lock. */
    iter these() ref {
      for i in 0..<chpl_items.chpl_size do yield chpl_slot(i);
    }

    /* Yields the elements from the top down. As upstream, it pops them from a copy, so this heap keeps them. */
    iter consume() {
      var rest = this;
      while !rest.isEmpty() do yield rest.pop();
    }

    /* An array from 0 with copies of the elements, in the order in which they are stored. */
    proc toArray() {
      chpl_lock.acquire();
      defer chpl_lock.release();
      return chpl_items.toArray();
    }

    /* Writes the elements as a list, in the order in which they are stored. */
    proc serialize(writer, ref serializer) throws {
      chpl_lock.acquire();
      defer chpl_lock.release();
      chpl_items.serialize(writer, serializer);
    }

    /* Replaces the elements with those of the list that is read. */
    proc ref deserialize(reader, ref deserializer) throws {
      clear();
      var parts = deserializer.startList(reader);
      while parts.hasMore() do push(parts.readElement(eltType));
      parts.endList();
    }
  }

  /* Replaces the elements with copies of another heap's. Each heap keeps its own order. */
  operator heap.=(ref lhs: heap(?), const ref rhs: heap(?)) {
    if __primitive("address of", lhs) == __primitive("address of", rhs) then return;
    lhs.clear();
    lhs.push(rhs.chpl_items);
  }

  /* A heap of the elements of a list or an array. */
  proc createHeap(const ref x, param parSafe: bool = false, comparator = new defaultComparator())
      where isArray(x) || isSubtype(x.type, list(?)) {
    var result = new heap(x.eltType, parSafe, comparator);
    result.push(x);
    return result;
  }
}
