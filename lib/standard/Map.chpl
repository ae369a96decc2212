/* An unordered collection of values, each found by its key. */
module Map {
  private use Collections, HashTable;

  /* A key that a map lacks was asked for. */
  class KeyNotFoundError : Error {
    proc init(key) do super.init(chpl_text("key '", key, "' not found"));
  }

  /* A map from `keyType` to `valType`. With `parSafe`, several tasks may call its methods at once. */
  record map {
    /* The type of the keys. */
    type keyType;
    /* The type of the values. */
    type valType;
    /* Whether the methods take a lock. */
    param parSafe = false;
    var table: hashTable(keyType, valType);
    var chpl_lock: collectionLock(parSafe);

    /* An empty map, which holds `initialCapacity` keys before it grows, and is at most `resizeThreshold` full. */
    proc init(type keyType, type valType, param parSafe = false,
              resizeThreshold: real = defaultHashTableResizeThreshold, initialCapacity: int = 16) {
      requireConcrete(keyType, "map key");
      requireConcrete(valType, "map value");
      this.keyType = keyType;
      this.valType = valType;
      this.parSafe = parSafe;
      this.table = new hashTable(keyType, valType, resizeThreshold, initialCapacity);
    }

    proc init(type keyType, type valType, threshold: real, initialCapacity: int = 16) {
      this.init(keyType, valType, false, threshold, initialCapacity);
    }

    proc init=(const ref other: map(?)) {
      requireCopyable((other.keyType, other.valType), "map");
      this.keyType = other.keyType;
      this.valType = other.valType;
      this.parSafe = if isParam(this.type.parSafe) then this.type.parSafe else other.parSafe;
      this.table = other.table;
    }

    /* How full the table may be before it grows. */
    proc resizeThreshold: real do return table.resizeThreshold;

    /* The number of keys. */
    inline proc size: int {
      chpl_lock.acquire();
      defer chpl_lock.release();
      return table.count;
    }

    /* Whether there are no keys. */
    inline proc isEmpty(): bool do return size == 0;

    /* Whether `k` is a key. */
    proc contains(const k: keyType): bool {
      chpl_lock.acquire();
      defer chpl_lock.release();
      return table.find(k) >= 0;
    }

    inline proc chpl_slotOf(const ref k): int throws {
      const i = table.find(k);
      if i < 0 then throw new KeyNotFoundError(k);
      return i;
    }

    /* The value of `k`, to be changed. A new key is added with the default value, if the type has one. */
    proc ref this(const k: keyType) ref {
      chpl_lock.acquire();
      defer chpl_lock.release();
      if isDefaultInitializableType(valType) && !isArray(valType) {
        const (isThere, i) = table.placeFor(k);
        if !isThere {
          var val: valType;
          table.fill(i, k, val);
        }
        return table[i].val;
      } else {
        return table[chpl_slotOf(k)].val;
      }
    }

    /* The value of `k`, to be read. Throws a `KeyNotFoundError` if there is none. */
    proc const this(const k: keyType) const ref throws {
      chpl_lock.acquire();
      defer chpl_lock.release();
      return table[chpl_slotOf(k)].val;
    }

    /* A copy of the value of `k`, or `sentinel` if there is none. */
    proc get(const k: keyType, const sentinel: valType): valType {
      chpl_lock.acquire();
      defer chpl_lock.release();
      const i = table.find(k);
      if i < 0 then return sentinel;
      return table[i].val;
    }

    /* Adds the key with the value, unless it is there. Says whether it did. */
    proc ref add(in k: keyType, in v: valType): bool {
      chpl_lock.acquire();
      defer chpl_lock.release();
      const (isThere, i) = table.placeFor(k);
      if isThere then return false;
      table.fill(i, k, v);
      return true;
    }

    /* Gives the key a new value, if it is there. Says whether it did. */
    proc ref replace(const k: keyType, in v: valType): bool {
      chpl_lock.acquire();
      defer chpl_lock.release();
      const i = table.find(k);
      if i < 0 then return false;
      __primitive("deinitialize", table[i].val);
      __primitive("initialize", table[i].val, v);
      return true;
    }

    /* Gives the key the value, whether or not it is there. */
    proc ref addOrReplace(in k: keyType, in v: valType) {
      chpl_lock.acquire();
      defer chpl_lock.release();
      const (isThere, i) = table.placeFor(k);
      if isThere then __primitive("deinitialize", table[i]);
      table.fill(i, k, v);
    }

    /* Adds the keys and values of `m`. Its values replace those that are here. */
    proc ref extend(const ref m: map(?)) {
      requireCopyable((keyType, valType), "map");
      for slot in m.table.fullSlots() do addOrReplace(slot.key, slot.val);
    }

    /* Calls `updater(k, value)` under the lock, and gives its result. Throws a `KeyNotFoundError` for a new key. */
    proc update(const k: keyType, updater) throws {
      chpl_lock.acquire();
      defer chpl_lock.release();
      ref slot = table[chpl_slotOf(k)];
      const ref key = slot.key;
      return updater(key, slot.val);
    }

    /* Removes the key, and says whether it was there. */
    proc ref remove(const k: keyType): bool {
      chpl_lock.acquire();
      defer chpl_lock.release();
      return table.remove(k);
    }

    /* Removes the key, which must be there, and gives its value. */
    proc ref getAndRemove(const k: keyType) {
      chpl_lock.acquire();
      defer chpl_lock.release();
      const i = table.find(k);
      if i < 0 then halt("map index ", k, " out of bounds");
      var val = __primitive("move", table[i].val);
      table.vacate(i);
      return val;
    }

    /* Removes every key. */
    proc ref clear() {
      chpl_lock.acquire();
      defer chpl_lock.release();
      table.clear();
    }

    /* Yields the keys. The iterators take no lock. */
    iter keys() const ref {
      for slot in table.fullSlots() do yield slot.key;
    }

    iter keys(param tag: iterKind) const ref where tag == iterKind.standalone {
      forall slot in table.fullSlots() do yield slot.key;
    }

    iter keys(param tag: iterKind) where tag == iterKind.leader {
      for chunk in chpl_boxChunks((table.count,), tag = tag) do yield chunk;
    }

    iter keys(param tag: iterKind, followThis) const ref where tag == iterKind.follower {
      for slot in table.slotsOf(followThis) do yield slot.key;
    }

    /* Yields the values, in the order of the keys. */
    iter values() ref {
      for slot in table.fullSlots() do yield slot.val;
    }

    iter values(param tag: iterKind) ref where tag == iterKind.standalone {
      forall slot in table.fullSlots() do yield slot.val;
    }

    iter values(param tag: iterKind) where tag == iterKind.leader {
      for chunk in chpl_boxChunks((table.count,), tag = tag) do yield chunk;
    }

    iter values(param tag: iterKind, followThis) ref where tag == iterKind.follower {
      for slot in table.slotsOf(followThis) do yield slot.val;
    }

    /* Yields a copy of each key with its value. */
    iter items() {
      for slot in table.fullSlots() do yield (slot.key, slot.val);
    }

    iter items(param tag: iterKind) where tag == iterKind.standalone {
      forall slot in table.fullSlots() do yield (slot.key, slot.val);
    }

    iter items(param tag: iterKind) where tag == iterKind.leader {
      for chunk in chpl_boxChunks((table.count,), tag = tag) do yield chunk;
    }

    iter items(param tag: iterKind, followThis) where tag == iterKind.follower {
      for slot in table.slotsOf(followThis) do yield (slot.key, slot.val);
    }

    /* The same as `keys`. */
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

    /* An array from 0 of the keys with their values. */
    proc toArray() {
      requireCopyable((keyType, valType), "map");
      chpl_lock.acquire();
      defer chpl_lock.release();
      return arrayOfItems((keyType, valType), table.count, items());
    }

    /* An array from 0 of the keys. */
    proc keysToArray() {
      requireCopyable(keyType, "map");
      chpl_lock.acquire();
      defer chpl_lock.release();
      return arrayOfItems(keyType, table.count, keys());
    }

    /* An array from 0 of the values. */
    proc valuesToArray() {
      requireCopyable(valType, "map");
      chpl_lock.acquire();
      defer chpl_lock.release();
      return arrayOfItems(valType, table.count, values());
    }

    /* Writes the map as `{key: value, key: value}`. */
    proc serialize(writer, ref serializer) throws {
      chpl_lock.acquire();
      defer chpl_lock.release();
      var parts = serializer.startMap(writer, table.count);
      for slot in table.fullSlots() {
        parts.writeKey(slot.key);
        parts.writeValue(slot.val);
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

  /* Replaces the contents with a copy of another map's. */
  operator map.=(ref lhs: map(?), const ref rhs: map(?)) {
    if __primitive("address of", lhs) == __primitive("address of", rhs) then return;
    lhs.clear();
    lhs.extend(rhs);
  }

  /* Whether the maps have the same keys with equal values. */
  operator map.==(const ref a: map(?), const ref b: map(?)): bool {
    if a.size != b.size then return false;
    for slot in a.table.fullSlots() {
      const i = b.table.find(slot.key);
      if i < 0 || !areEqual(slot.val, b.table[i].val) then return false;
    }
    return true;
  }

  operator map.!=(const ref a: map(?), const ref b: map(?)): bool do return !(a == b);

  /* A copy that may differ in `parSafe`. */
  operator :(const ref x: map(?), type t: map(?)) {
    var result: t = x;
    return result;
  }
}
