/* A map that keeps its keys in order. To add, remove or find one takes logarithmic time. */
module SortedMap {
  public use Comparators;
  private use Collections, SortedTree;

  /* A sorted map from `keyType` to `valType`. With `parSafe`, several tasks may call its methods at once. */
  record sortedMap {
    /* The type of the keys. */
    type keyType;
    /* The type of the values. */
    type valType;
    /* Whether the methods take a lock. */
    param parSafe = false;
    /* The type of the comparator of the keys. Two keys are equal if it puts neither before the other. */
    type comparatorType = (new defaultComparator()).type;
    var chpl_tree: chpl_sortedTree(keyType, valType, comparatorType);
    var chpl_lock: collectionLock(parSafe);

    /* An empty map. */
    proc init(type keyType, type valType, param parSafe = false, comparator: record = new defaultComparator()) {
      requireConcrete(keyType, "sortedMap key");
      requireConcrete(valType, "sortedMap value");
      this.keyType = keyType;
      this.valType = valType;
      this.parSafe = parSafe;
      this.comparatorType = comparator.type;
      this.chpl_tree = new chpl_sortedTree(keyType, valType, comparator);
    }

    proc init(type keyType, type valType, param parSafe, type comparatorType) {
      this.init(keyType, valType, parSafe, new comparatorType());
    }

    proc init=(const ref other: sortedMap(?)) {
      requireCopyable((other.keyType, other.valType), "sortedMap");
      this.keyType = other.keyType;
      this.valType = other.valType;
      this.parSafe = if isParam(this.type.parSafe) then this.type.parSafe else other.parSafe;
      this.comparatorType = other.comparatorType;
      this.chpl_tree = other.chpl_tree;
    }

    /* The comparator of the keys. */
    proc comparator do return chpl_tree.comparator;

    /* The number of keys. */
    inline proc size: int {
      chpl_lock.acquire();
      defer chpl_lock.release();
      return chpl_tree.count;
    }

    /* Whether there are no keys. */
    inline proc isEmpty(): bool do return size == 0;

    /* Whether `k` is a key. */
    proc contains(const k: keyType): bool {
      chpl_lock.acquire();
      defer chpl_lock.release();
      return chpl_tree.find(k) != nil;
    }

    proc chpl_nodeOf(const ref k) {
      chpl_lock.acquire();
      defer chpl_lock.release();
      const node = chpl_tree.find(k);
      if node == nil then halt("sortedMap index ", k, " out of bounds");
      return node!;
    }

    /* The value of `k`, to be changed. A new key is added with the default value, if the type has one. */
    proc ref this(const k: keyType) ref {
      if isDefaultInitializableType(valType) && !isArrayType(valType) {
        chpl_lock.acquire();
        defer chpl_lock.release();
        const (node, rank) = chpl_tree.search(k);
        if node != nil then return node!.val;
        var val: valType;
        return chpl_tree.insert(rank, k, val).val;
      } else {
        return chpl_nodeOf(k).val;
      }
    }

    /* The value of `k`, which must be a key, to be read. */
    proc const this(const k: keyType) const ref do return chpl_nodeOf(k).val;

    /* The value of `k`, which must be a key, to be changed. */
    proc getReference(const k: keyType) ref do return chpl_nodeOf(k).val;

    /* A borrow of the object of `k`, which must be a key. */
    proc getBorrowed(const k: keyType) where isClassType(valType) do return chpl_nodeOf(k).val.borrow();

    /* A copy of the value of `k`, which must be a key. */
    proc getValue(const k: keyType): valType do return chpl_nodeOf(k).val;

    /* A copy of the value of `k`, or `sentinel` if there is none. */
    proc get(const k: keyType, const sentinel: valType): valType {
      chpl_lock.acquire();
      defer chpl_lock.release();
      const node = chpl_tree.find(k);
      if node == nil then return sentinel;
      return node!.val;
    }

    /* The same as `get`. */
    proc getValue(const k: keyType, const sentinel: valType): valType do return get(k, sentinel);

    /* Adds the key with the value, unless it is there. Says whether it did. */
    proc ref add(in k: keyType, in v: valType): bool {
      chpl_lock.acquire();
      defer chpl_lock.release();
      const (node, rank) = chpl_tree.search(k);
      if node != nil then return false;
      chpl_tree.insert(rank, k, v);
      return true;
    }

    /* Gives the key a new value, if it is there. Says whether it did. */
    proc ref replace(const k: keyType, in v: valType): bool {
      chpl_lock.acquire();
      defer chpl_lock.release();
      const node = chpl_tree.find(k);
      if node == nil then return false;
      overwrite(node!.val, v);
      return true;
    }

    /* The same as `replace`. */
    proc ref set(const k: keyType, in v: valType): bool do return replace(k, v);

    /* Gives the key the value, whether or not it is there. */
    proc ref addOrReplace(in k: keyType, in v: valType) {
      chpl_lock.acquire();
      defer chpl_lock.release();
      const (node, rank) = chpl_tree.search(k);
      if node == nil then chpl_tree.insert(rank, k, v); else overwrite(node!.val, v);
    }

    /* The same as `addOrReplace`. */
    proc ref addOrSet(in k: keyType, in v: valType) do addOrReplace(k, v);

    /* Adds the keys and values of `other`. Its values replace those that are here. */
    proc ref update(const ref other: sortedMap(?)) {
      requireCopyable((keyType, valType), "sortedMap");
      for node in other.chpl_tree.nodes() do addOrReplace(node.key, node.val);
    }

    /* Removes the key, and says whether it was there. */
    proc ref remove(const k: keyType): bool {
      chpl_lock.acquire();
      defer chpl_lock.release();
      return chpl_tree.remove(k);
    }

    /* Removes the key, which must be there, and gives its value. */
    proc ref getAndRemove(const k: keyType): valType {
      chpl_lock.acquire();
      defer chpl_lock.release();
      const (node, rank) = chpl_tree.search(k);
      if node == nil then halt("sortedMap index ", k, " out of bounds");
      return chpl_tree.take(node!, rank);
    }

    /* Removes every key. */
    proc ref clear() {
      chpl_lock.acquire();
      defer chpl_lock.release();
      chpl_tree.clear();
    }

    /* Yields the keys in order. The iterators take no lock. */
    iter keys() const ref {
      for node in chpl_tree.nodes() do yield node.key;
    }

    iter keys(param tag: iterKind) where tag == iterKind.leader {
      for chunk in chpl_boxChunks((chpl_tree.count,), tag = tag) do yield chunk;
    }

    iter keys(param tag: iterKind, followThis) const ref where tag == iterKind.follower {
      for node in chpl_tree.nodes(followThis) do yield node.key;
    }

    /* The same as `keys`. */
    iter these() const ref {
      for node in chpl_tree.nodes() do yield node.key;
    }

    iter these(param tag: iterKind) where tag == iterKind.leader {
      for chunk in chpl_boxChunks((chpl_tree.count,), tag = tag) do yield chunk;
    }

    iter these(param tag: iterKind, followThis) const ref where tag == iterKind.follower {
      for node in chpl_tree.nodes(followThis) do yield node.key;
    }

    /* Yields the values, in the order of the keys. */
    iter values() ref {
      for node in chpl_tree.nodes() do yield node.val;
    }

    iter values(param tag: iterKind) where tag == iterKind.leader {
      for chunk in chpl_boxChunks((chpl_tree.count,), tag = tag) do yield chunk;
    }

    iter values(param tag: iterKind, followThis) ref where tag == iterKind.follower {
      for node in chpl_tree.nodes(followThis) do yield node.val;
    }

    /* Yields a copy of each key with its value, in order. */
    iter items() {
      for node in chpl_tree.nodes() do yield (node.key, node.val);
    }

    iter items(param tag: iterKind) where tag == iterKind.leader {
      for chunk in chpl_boxChunks((chpl_tree.count,), tag = tag) do yield chunk;
    }

    iter items(param tag: iterKind, followThis) where tag == iterKind.follower {
      for node in chpl_tree.nodes(followThis) do yield (node.key, node.val);
    }

    /* An array from 0 of the keys with their values, in order. */
    proc toArray() {
      requireCopyable((keyType, valType), "sortedMap");
      chpl_lock.acquire();
      defer chpl_lock.release();
      return arrayOfItems((keyType, valType), chpl_tree.count, items());
    }

    /* An array from 0 of the keys, in order. */
    proc keysToArray() {
      requireCopyable(keyType, "sortedMap");
      chpl_lock.acquire();
      defer chpl_lock.release();
      return arrayOfItems(keyType, chpl_tree.count, keys());
    }

    /* An array from 0 of the values, in the order of the keys. */
    proc valuesToArray() {
      requireCopyable(valType, "sortedMap");
      chpl_lock.acquire();
      defer chpl_lock.release();
      return arrayOfItems(valType, chpl_tree.count, values());
    }

    /* Writes the map as `{key: value, key: value}`. */
    proc serialize(writer, ref serializer) throws {
      chpl_lock.acquire();
      defer chpl_lock.release();
      var parts = serializer.startMap(writer, chpl_tree.count);
      for node in chpl_tree.nodes() {
        parts.writeKey(node.key);
        parts.writeValue(node.val);
      }
      parts.endMap();
    }

    /* Replaces the contents with those that are read. */
    proc ref deserialize(reader, ref deserializer) throws {
      clear();
      var parts = deserializer.startMap(reader);
      while parts.hasMore() {
        var key = parts.readKey(keyType);
        addOrReplace(key, parts.readValue(valType));
      }
      parts.endMap();
    }
  }

  // Not an assignment, as the new value may be an array of another size.
  private proc overwrite(ref old, in val) {
    __primitive("deinitialize", old);
    __primitive("initialize", old, val);
  }

  /* Replaces the contents with a copy of another map's. Each map keeps its own order. */
  operator sortedMap.=(ref lhs: sortedMap(?), const ref rhs: sortedMap(?)) {
    if __primitive("address of", lhs) == __primitive("address of", rhs) then return;
    lhs.clear();
    lhs.update(rhs);
  }

  /* A copy that may differ in `parSafe`. */
  operator :(const ref x: sortedMap(?), type t: sortedMap(?)) {
    var result: t = x;
    return result;
  }

  /* Whether the maps have the same keys with equal values. */
  operator sortedMap.==(const ref a: sortedMap(?), const ref b: sortedMap(?)): bool {
    if a.size != b.size then return false;
    for node in a.chpl_tree.nodes() {
      const other = b.chpl_tree.find(node.key);
      if other == nil || !areEqual(node.val, other!.val) then return false;
    }
    return true;
  }

  /* The opposite of `==`. */
  operator sortedMap.!=(const ref a: sortedMap(?), const ref b: sortedMap(?)): bool do return !(a == b);

  /* The keys of either map. In these operators, a key of both has the value of the left one. */
  operator sortedMap.|(const ref a: sortedMap(?), const ref b: sortedMap(?)) {
    var result = a;
    result |= b;
    return result;
  }

  /* As `|`, in place. */
  operator sortedMap.|=(ref a: sortedMap(?), const ref b: sortedMap(?)) {
    for node in b.chpl_tree.nodes() do a.add(node.key, node.val);
  }

  /* The same as `|`. */
  operator sortedMap.+(const ref a: sortedMap(?), const ref b: sortedMap(?)) do return a | b;

  /* As `+`, in place. */
  operator sortedMap.+=(ref a: sortedMap(?), const ref b: sortedMap(?)) do a |= b;

  /* The keys of both maps. */
  operator sortedMap.&(const ref a: sortedMap(?), const ref b: sortedMap(?)) {
    var result = a;
    result &= b;
    return result;
  }

  /* As `&`, in place. */
  operator sortedMap.&=(ref a: sortedMap(?), const ref b: sortedMap(?)) {
    for key in a do
      if !b.contains(key) then a.remove(key);
  }

  /* The keys of `a` that `b` lacks. */
  operator sortedMap.-(const ref a: sortedMap(?), const ref b: sortedMap(?)) {
    var result = a;
    result -= b;
    return result;
  }

  /* As `-`, in place. */
  operator sortedMap.-=(ref a: sortedMap(?), const ref b: sortedMap(?)) {
    for key in b do a.remove(key);
  }

  /* The keys of just one of the maps. */
  operator sortedMap.^(const ref a: sortedMap(?), const ref b: sortedMap(?)) {
    var result = a;
    result ^= b;
    return result;
  }

  /* As `^`, in place. */
  operator sortedMap.^=(ref a: sortedMap(?), const ref b: sortedMap(?)) {
    for node in b.chpl_tree.nodes() do
      if !a.remove(node.key) then a.add(node.key, node.val);
  }
}
