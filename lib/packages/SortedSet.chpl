/* A set that keeps its elements in order. To add, remove or find one takes logarithmic time. */
module SortedSet {
  public use Comparators;
  private use Collections, SortedTree;

  /* A sorted set of `eltType`. With `parSafe`, several tasks may call its methods at once. */
  record sortedSet {
    /* The type of the elements. */
    type eltType;
    /* Whether the methods take a lock. */
    param parSafe = false;
    /* The type of the comparator. Two elements are equal if it puts neither before the other. */
    type comparatorType = (new defaultComparator()).type;
    var chpl_tree: chpl_sortedTree(eltType, nothing, comparatorType);
    var chpl_lock: collectionLock(parSafe);

    /* An empty set. */
    proc init(type eltType, param parSafe = false, comparator: record = new defaultComparator()) {
      requireConcrete(eltType, "sortedSet element");
      this.eltType = eltType;
      this.parSafe = parSafe;
      this.comparatorType = comparator.type;
      this.chpl_tree = new chpl_sortedTree(eltType, nothing, comparator);
    }

    proc init(type eltType, param parSafe, type comparatorType) do this.init(eltType, parSafe, new comparatorType());

    /* A set of the items of `iterable`. */
    proc init(type eltType, iterable, param parSafe = false, comparator: record = new defaultComparator())
        where !isBool(iterable) {
      this.init(eltType, parSafe, comparator);
      for item in iterable do add(item);
    }

    proc init=(const ref other: sortedSet(?)) {
      requireCopyable(other.eltType, "sortedSet");
      this.eltType = other.eltType;
      this.parSafe = if isParam(this.type.parSafe) then this.type.parSafe else other.parSafe;
      this.comparatorType = other.comparatorType;
      this.chpl_tree = other.chpl_tree;
    }

    /* The number of elements. */
    inline proc size: int {
      chpl_lock.acquire();
      defer chpl_lock.release();
      return chpl_tree.count;
    }

    /* Whether there are no elements. */
    inline proc isEmpty(): bool do return size == 0;

    /* Adds `x`, unless an equal element is there. */
    proc ref add(in x: eltType) {
      chpl_lock.acquire();
      defer chpl_lock.release();
      const (node, rank) = chpl_tree.search(x);
      if node != nil then return;
      chpl_tree.insert(rank, x, none);
    }

    /* Whether an element equals `x`. */
    proc contains(const x: eltType): bool {
      chpl_lock.acquire();
      defer chpl_lock.release();
      return chpl_tree.find(x) != nil;
    }

    /* Removes the element that equals `x`, and says whether there was one. */
    proc ref remove(const x: eltType): bool {
      chpl_lock.acquire();
      defer chpl_lock.release();
      return chpl_tree.remove(x);
    }

    /* Removes every element. */
    proc ref clear() {
      chpl_lock.acquire();
      defer chpl_lock.release();
      chpl_tree.clear();
    }

    proc chpl_answer(rank: int): (bool, eltType) {
      const node = chpl_tree.nodeAt(rank);
      if node != nil then return (true, node!.key);
      var absent: eltType;
      return (false, absent);
    }

    // The element that is `ifPresent` places after `e`, or `ifAbsent` places after where `e` would be.
    proc chpl_near(const ref e, ifPresent: int, ifAbsent: int): (bool, eltType) {
      chpl_lock.acquire();
      defer chpl_lock.release();
      const (node, rank) = chpl_tree.search(e);
      return chpl_answer(rank + (if node != nil then ifPresent else ifAbsent));
    }

    /* Whether some element does not go before `e`, and the first such. */
    proc lowerBound(e: eltType): (bool, eltType) do return chpl_near(e, 0, 0);

    /* Whether some element goes after `e`, and the first such. */
    proc upperBound(e: eltType): (bool, eltType) do return chpl_near(e, 1, 0);

    /* Whether `e` is there and is not the first, and the element before it. */
    proc predecessor(e: eltType): (bool, eltType) do return chpl_near(e, -1, min(int));

    /* Whether `e` is there and is not the last, and the element after it. */
    proc successor(e: eltType): (bool, eltType) do return chpl_near(e, 1, min(int));

    /* Whether there are `k` elements, and element number `k`, counted from 1. */
    proc kth(k: int): (bool, eltType) {
      chpl_lock.acquire();
      defer chpl_lock.release();
      return chpl_answer(k - 1);
    }

    /* Whether no element is in both sets. */
    proc isDisjoint(const ref other: sortedSet(?)): bool {
      for element in other do
        if contains(element) then return false;
      return true;
    }

    /* Whether some element is in both sets. */
    proc isIntersecting(const ref other: sortedSet(?)): bool do return !isDisjoint(other);

    /* Yields the elements in order. This takes no lock. */
    iter these() const ref {
      for node in chpl_tree.nodes() do yield node.key;
    }

    iter these(param tag: iterKind) where tag == iterKind.leader {
      for chunk in chpl_boxChunks((chpl_tree.count,), tag = tag) do yield chunk;
    }

    iter these(param tag: iterKind, followThis) const ref where tag == iterKind.follower {
      for node in chpl_tree.nodes(followThis) do yield node.key;
    }

    /* An array from 0 with copies of the elements, in order. */
    proc toArray() {
      requireCopyable(eltType, "sortedSet");
      chpl_lock.acquire();
      defer chpl_lock.release();
      return arrayOfItems(eltType, chpl_tree.count, these());
    }

    /* Writes the set as `[ a b ]` in the default format, and as a list in any other. */
    proc serialize(writer, ref serializer) throws {
      chpl_lock.acquire();
      defer chpl_lock.release();
      if writer.chpl_writesPlainly() {
        writer.write("[ ");
        for element in this do writer.write(element, " ");
        writer.write("]");
      } else {
        var parts = serializer.startList(writer, chpl_tree.count);
        for element in this do parts.writeElement(element);
        parts.endList();
      }
    }

    /* Replaces the elements with those that are read. */
    proc ref deserialize(reader, ref deserializer) throws {
      import IO;
      clear();
      if deserializer.type == IO.defaultDeserializer {
        reader.readLiteral("[");
        while !reader.matchLiteral("]") do add(reader.read(eltType));
      } else {
        var parts = deserializer.startList(reader);
        while parts.hasMore() do add(parts.readElement(eltType));
        parts.endList();
      }
    }
  }

  /* Replaces the elements with copies of another set's. Each set keeps its own order. */
  operator sortedSet.=(ref lhs: sortedSet(?), const ref rhs: sortedSet(?)) {
    if __primitive("address of", lhs) == __primitive("address of", rhs) then return;
    lhs.clear();
    lhs |= rhs;
  }

  /* A copy that may differ in `parSafe`. */
  operator :(const ref x: sortedSet(?), type t: sortedSet(?)) {
    var result: t = x;
    return result;
  }

  private proc copyFor(const ref a, const ref b) {
    var result: sortedSet(a.eltType, a.parSafe || b.parSafe, a.comparatorType) = a;
    return result;
  }

  /* The union. These operators keep the order of the left set, and of two equal elements the left one. */
  operator sortedSet.|(const ref a: sortedSet(?), const ref b: sortedSet(?)) {
    var result = copyFor(a, b);
    result |= b;
    return result;
  }

  /* As `|`, in place. */
  operator sortedSet.|=(ref lhs: sortedSet(?), const ref rhs: sortedSet(?)) {
    requireCopyable(rhs.eltType, "sortedSet");
    for element in rhs do lhs.add(element);
  }

  /* The union. */
  operator sortedSet.+(const ref a: sortedSet(?), const ref b: sortedSet(?)) do return a | b;

  /* As `+`, in place. */
  operator sortedSet.+=(ref lhs: sortedSet(?), const ref rhs: sortedSet(?)) do lhs |= rhs;

  /* The difference. */
  operator sortedSet.-(const ref a: sortedSet(?), const ref b: sortedSet(?)) {
    var result = copyFor(a, b);
    result -= b;
    return result;
  }

  /* As `-`, in place. */
  operator sortedSet.-=(ref lhs: sortedSet(?), const ref rhs: sortedSet(?)) {
    for element in rhs do lhs.remove(element);
  }

  /* The intersection. */
  operator sortedSet.&(const ref a: sortedSet(?), const ref b: sortedSet(?)) {
    var result = copyFor(a, b);
    result &= b;
    return result;
  }

  /* As `&`, in place. */
  operator sortedSet.&=(ref lhs: sortedSet(?), const ref rhs: sortedSet(?)) {
    for element in lhs do
      if !rhs.contains(element) then lhs.remove(element);
  }

  /* The elements that are in just one of the sets. */
  operator sortedSet.^(const ref a: sortedSet(?), const ref b: sortedSet(?)) {
    var result = copyFor(a, b);
    result ^= b;
    return result;
  }

  /* As `^`, in place. */
  operator sortedSet.^=(ref lhs: sortedSet(?), const ref rhs: sortedSet(?)) {
    for element in rhs do
      if !lhs.remove(element) then lhs.add(element);
  }

  /* Whether `a` is a subset of `b`. */
  operator sortedSet.<=(const ref a: sortedSet(?), const ref b: sortedSet(?)): bool {
    if a.size > b.size then return false;
    for element in a do
      if !b.contains(element) then return false;
    return true;
  }

  /* Whether `a` is a subset of `b`, and smaller. */
  operator sortedSet.<(const ref a: sortedSet(?), const ref b: sortedSet(?)): bool do return a.size < b.size && a <= b;

  /* Whether `b` is a subset of `a`. */
  operator sortedSet.>=(const ref a: sortedSet(?), const ref b: sortedSet(?)): bool do return b <= a;

  /* Whether `b` is a subset of `a`, and smaller. */
  operator sortedSet.>(const ref a: sortedSet(?), const ref b: sortedSet(?)): bool do return b < a;

  /* The opposite of `==`. */
  operator sortedSet.!=(const ref a: sortedSet(?), const ref b: sortedSet(?)): bool do return !(a == b);

  /* Whether the sets have the same elements. */
  operator sortedSet.==(const ref a: sortedSet(?), const ref b: sortedSet(?)): bool {
    return a.size == b.size && a <= b;
  }
}
