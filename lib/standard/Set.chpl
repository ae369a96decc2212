/* An unordered collection in which no two elements are equal. */
module Set {
  private use Collections, HashTable;

  /* A set of `eltType`. With `parSafe`, several tasks may call its methods at once. */
  pragma "promotes"
  record set {
    /* The type of the elements. */
    type eltType;
    /* Whether the methods take a lock. */
    param parSafe = false;
    var table: hashTable(eltType, nothing);
    var chpl_lock: collectionLock(parSafe);

    /* An empty set, which holds `initialCapacity` elements before it grows, and is at most `resizeThreshold` full. */
    proc init(type eltType, param parSafe = false, resizeThreshold: real = defaultHashTableResizeThreshold,
              initialCapacity: int = 16) {
      requireConcrete(eltType, "set element");
      this.eltType = eltType;
      this.parSafe = parSafe;
      this.table = new hashTable(eltType, nothing, resizeThreshold, initialCapacity);
    }

    proc init(type eltType, threshold: real, initialCapacity: int = 16) {
      this.init(eltType, false, threshold, initialCapacity);
    }

    /* A set of the items of `iterable`. */
    proc init(type eltType, iterable, param parSafe = false, resizeThreshold: real = defaultHashTableResizeThreshold,
              initialCapacity: int = 16) where !isPrimitiveType(iterable.type) || isStringType(iterable.type) {
      this.init(eltType, parSafe, resizeThreshold, initialCapacity);
      for item in iterable do add(item);
    }

    proc init=(const ref other: set(?)) {
      requireCopyable(other.eltType, "set");
      this.eltType = other.eltType;
      this.parSafe = if isParam(this.type.parSafe) then this.type.parSafe else other.parSafe;
      this.table = other.table;
    }

    /* How full the table may be before it grows. */
    proc resizeThreshold: real do return table.resizeThreshold;

    /* The number of elements. */
    inline proc size: int {
      chpl_lock.acquire();
      defer chpl_lock.release();
      return table.count;
    }

    /* Whether there are no elements. */
    inline proc isEmpty(): bool do return size == 0;

    /* Adds the element, unless an equal one is there. */
    proc ref add(in element: eltType) {
      chpl_lock.acquire();
      defer chpl_lock.release();
      const (isThere, i) = table.placeFor(element);
      if isThere then return;
      table.fill(i, element, none);
    }

    /* Whether an equal element is there. */
    proc contains(const element: eltType): bool {
      chpl_lock.acquire();
      defer chpl_lock.release();
      return table.find(element) >= 0;
    }

    /* Whether no element is in both sets. */
    proc isDisjoint(const ref other: set(?)): bool {
      for element in other do
        if contains(element) then return false;
      return true;
    }

    /* Removes the element, and says whether it was there. */
    proc ref remove(const element: eltType): bool {
      chpl_lock.acquire();
      defer chpl_lock.release();
      return table.remove(element);
    }

    /* Removes every element. */
    proc ref clear() {
      chpl_lock.acquire();
      defer chpl_lock.release();
      table.clear();
    }

    /* Yields the elements. This takes no lock. */
    iter these() const ref {
      for slot in table.fullSlots() do yield slot.key;
    }

    iter these(param tag: iterKind) const ref where tag == iterKind.standalone {
      forall slot in table.fullSlots() do yield slot.key;
    }

    iter these(param tag: iterKind) where tag == iterKind.leader {
      for chunk in chpl_boxChunks((table.count,), tag = tag) do yield chunk;
    }

    iter these(param tag: iterKind, followThis) const ref where tag == iterKind.follower {
      for slot in table.slotsOf(followThis) do yield slot.key;
    }

    /* An array from 0 with copies of the elements. */
    proc toArray() {
      requireCopyable(eltType, "set");
      chpl_lock.acquire();
      defer chpl_lock.release();
      return arrayOfItems(eltType, table.count, these());
    }

    /* A hash code of the elements, whatever their order. */
    proc hash(): uint {
      var code: uint = 0;
      for element in this do code += chpl_hash(element);
      return code;
    }

    /* Writes the set as `{a, b}` in the default format, and as a list in any other. */
    proc serialize(writer, ref serializer) throws {
      import IO;
      // The default format of a map has the braces and the commas of a set.
      param hasBraces = serializer.type == IO.defaultSerializer;
      chpl_lock.acquire();
      defer chpl_lock.release();
      var parts = if hasBraces then serializer.startMap(writer, table.count)
                  else serializer.startList(writer, table.count);
      for element in this do parts.writeElement(element);
      if hasBraces then parts.endMap();
      else parts.endList();
    }

    /* Replaces the elements with those that are read. */
    proc ref deserialize(reader, ref deserializer) throws {
      import IO;
      param hasBraces = deserializer.type == IO.defaultDeserializer;
      clear();
      var parts = if hasBraces then deserializer.startMap(reader) else deserializer.startList(reader);
      while parts.hasMore() do add(parts.readElement(eltType));
      if hasBraces then parts.endMap();
      else parts.endList();
    }
  }

  private proc areSame(const ref a, const ref b) do return __primitive("address of", a) == __primitive("address of", b);

  /* Replaces the elements with copies of another set's. */
  operator set.=(ref lhs: set(?), const ref rhs: set(?)) {
    if areSame(lhs, rhs) then return;
    lhs.clear();
    lhs |= rhs;
  }

  /* A copy that may differ in `parSafe`. */
  operator :(const ref x: set(?), type t: set(?)) {
    var result: t = x;
    return result;
  }

  /* The union. Of two equal elements, these operators keep the left one. */
  operator set.|(const ref a: set(?), const ref b: set(?)) {
    var result: set(a.eltType, a.parSafe || b.parSafe) = a;
    result |= b;
    return result;
  }

  operator set.|=(ref lhs: set(?), const ref rhs: set(?)) {
    requireCopyable(rhs.eltType, "set");
    for element in rhs do lhs.add(element);
  }

  operator set.+(const ref a: set(?), const ref b: set(?)) do return a | b;
  operator set.+=(ref lhs: set(?), const ref rhs: set(?)) do lhs |= rhs;

  /* The difference. */
  operator set.-(const ref a: set(?), const ref b: set(?)) {
    var result: set(a.eltType, a.parSafe || b.parSafe) = a;
    result -= b;
    return result;
  }

  operator set.-=(ref lhs: set(?), const ref rhs: set(?)) {
    if areSame(lhs, rhs) then lhs.clear();
    else for element in rhs do lhs.remove(element);
  }

  /* The intersection. */
  operator set.&(const ref a: set(?), const ref b: set(?)) {
    var result: set(a.eltType, a.parSafe || b.parSafe);
    for element in a do
      if b.contains(element) then result.add(element);
    return result;
  }

  operator set.&=(ref lhs: set(?), const ref rhs: set(?)) do lhs = lhs & rhs;

  /* The elements that are in just one of the sets. */
  operator set.^(const ref a: set(?), const ref b: set(?)) {
    var result: set(a.eltType, a.parSafe || b.parSafe) = a;
    result ^= b;
    return result;
  }

  operator set.^=(ref lhs: set(?), const ref rhs: set(?)) {
    if areSame(lhs, rhs) then lhs.clear();
    else for element in rhs do if !lhs.remove(element) then lhs.add(element);
  }

  /* Whether `a` is a subset of `b`. The other comparisons follow from this one. */
  operator set.<=(const ref a: set(?), const ref b: set(?)): bool {
    if a.size > b.size then return false;
    for element in a do
      if !b.contains(element) then return false;
    return true;
  }

  operator set.<(const ref a: set(?), const ref b: set(?)): bool do return a.size < b.size && a <= b;
  operator set.>=(const ref a: set(?), const ref b: set(?)): bool do return b <= a;
  operator set.>(const ref a: set(?), const ref b: set(?)): bool do return b < a;
  operator set.==(const ref a: set(?), const ref b: set(?)): bool do return a.size == b.size && a <= b;
  operator set.!=(const ref a: set(?), const ref b: set(?)): bool do return !(a == b);
}
