/* Domains that are sets of keys. The keys lie densely, in the order of their addition until one is removed. */
module AssociativeDomains {
  /* An entry of a hash index. `place` is a key's position plus one, so that zeros are a free entry. */
  private record entry {
    var code: uint(32);
    var place: int(32);
  }

  // User-defined codes may differ only in a few bits.
  private inline proc codeOf(const ref key): uint(32) do return ((chpl_hash(key) * 0x9e3779b97f4a7c15) >> 32): uint(32);

  private inline proc areEqual(const ref a, const ref b): bool {
    if isArray(a) then return a.equals(b);
    else return a == b;
  }

  /* The keys, and an index of them that is probed linearly and is at most half full. */
  class chpl_keyTable : chpl_indexStore {
    type keyType;
    var keys, entries: address;

    proc deinit() {
      dropKeys();
      chpl_release(keys);
      chpl_release(entries);
    }

    inline proc key(position: int) ref do return __primitive("at", keyType, keys, position);
    inline proc entryAt(i: int) ref do return __primitive("at", entry, entries, i);
    inline proc wrapped(i: int): int do return i & (2 * capacity - 1);

    /* The entry of the key, or the free one where it would go. */
    inline proc search(const ref wanted: keyType, code: uint(32)): int {
      var i = wrapped(code);
      while entryAt(i).place != 0 && !(entryAt(i).code == code && areEqual(key(entryAt(i).place - 1), wanted)) do
        i = wrapped(i + 1);
      return i;
    }

    proc positionOf(const ref wanted: keyType): int {
      return if count == 0 then -1 else entryAt(search(wanted, codeOf(wanted))).place - 1;
    }

    proc reserve(wanted: int) {
      if wanted <= capacity then return;
      const old = entries, oldSize = 2 * capacity;
      capacity = max(capacity, 4);
      while capacity < min(wanted, 1 << 32) do capacity *= 2;
      chpl_regrow(keys, __primitive("size of", keyType), count, capacity);
      entries = chpl_allocateZeroed(2 * capacity * __primitive("size of", entry));
      for from in 0..<oldSize {
        const moved = __primitive("at", entry, old, from);
        if moved.place == 0 then continue;
        var i = wrapped(moved.code);
        while entryAt(i).place != 0 do i = wrapped(i + 1);
        entryAt(i) = moved;
      }
      chpl_release(old);
      for follower in this do follower.reserve(capacity);
    }

    /* Gives the number of keys that were added. */
    proc addKey(const ref given: keyType): int {
      const code = codeOf(given);
      if count == capacity {
        if count > 0 && entryAt(search(given, code)).place != 0 then return 0;
        reserve(count + 1);
      }
      const i = search(given, code);
      if entryAt(i).place != 0 then return 0;
      __primitive("initialize", key(count), given);
      entryAt(i) = new entry(code, (count + 1): int(32));
      for follower in this do follower.insertAt(count);
      count += 1;
      return 1;
    }

    /* The last key takes the position. */
    proc removeAt(position: int) {
      const last = count - 1;
      freeEntry(entryOf(position));
      if position != last then entryAt(entryOf(last)).place = (position + 1): int(32);
      __primitive("deinitialize", key(position));
      chpl_shift(keys, __primitive("size of", keyType), position, last, 1);
      count = last;
      for follower in this do follower.removeAt(position);
    }

    proc entryOf(position: int): int {
      var i = wrapped(codeOf(key(position)));
      while entryAt(i).place != position + 1 do i = wrapped(i + 1);
      return i;
    }

    // Later entries of the same run move back, so that no search ends early at the gap.
    proc freeEntry(in gap: int) {
      var i = wrapped(gap + 1);
      while entryAt(i).place != 0 {
        if wrapped(i - entryAt(i).code) >= wrapped(i - gap) {
          entryAt(gap) = entryAt(i);
          gap = i;
        }
        i = wrapped(i + 1);
      }
      entryAt(gap).place = 0;
    }

    proc dropKeys() {
      if !__primitive("is plain data", keyType) then
        for position in 0..<count do __primitive("deinitialize", key(position));
      count = 0;
    }

    proc clear() {
      dropKeys();
      __primitive("fill bytes", entries, 0, 2 * capacity * __primitive("size of", entry));
      for follower in this do follower.dropAll();
    }
  }

  /* Changes always take the lock. With `parSafe`, `contains` takes it too. */
  record chpl_keySet {
    /* The type of the keys. */
    type idxType;
    /* Whether tasks may query the domain while others change it. */
    param parSafe: bool;
    var store: unmanaged chpl_keyTable(idxType);

    proc init(type idxType, param parSafe: bool) {
      this.idxType = idxType;
      this.parSafe = parSafe;
      this.store = new unmanaged chpl_keyTable(keyType = idxType);
    }

    inline proc init(store: unmanaged chpl_keyTable(?), param parSafe: bool) {
      this.idxType = store.keyType;
      this.parSafe = parSafe;
      this.store = chpl_holdStore(store);
    }

    proc init=(const ref other: chpl_keySet(?)) {
      this.init(other.idxType, other.parSafe);
      store.reserve(other.store.count);
      for position in 0..<other.store.count do store.addKey(other.store.key(position));
    }

    proc deinit() do chpl_releaseStore(store);

    proc kind param do return "associative";
    proc rank param do return 1;
    proc strides param do return strideKind.one;
    proc isSpread param do return false;
    proc hasRuntimeType() param do return false;
    inline proc distribution do return defaultDist;
    inline proc extents() do return (store.count,);
    inline proc shape do return extents();

    // A copy stays valid if the loop's body adds keys.
    inline proc item(position) {
      if chpl_checks && position(0) >= store.count then
        chpl_halt("indices were removed from a domain during a loop over it");
      const copy = store.key(position(0));
      return copy;
    }

    inline proc share(param isFixed: bool) do return new chpl_keySet(store, parSafe);
    inline proc undistributed() do return share(false);
    inline proc refresh() { }
    proc newStorage(type eltType, in element, in dom) do return new unmanaged chpl_listStorage(eltType, dom, element);

    inline proc positionOf(const ref idx: idxType): int do return store.positionOf(idx);

    pragma "never returns"
    proc missing(const ref idx) do halt("array index out of bounds: ", idx);

    proc ref assign(indices) {
      // The indices may be computed from this domain.
      var wanted = new chpl_keySet(idxType, false);
      if isTuple(indices) && __primitive("is coercible", indices.type, idxType) then wanted.store.addKey(indices);
      else if isTuple(indices) then for param i in 0..<indices.size do wanted.store.addKey(indices(i));
      else for i in indices do wanted.store.addKey(i);
      keepIf(wanted, true);
      for position in 0..<wanted.store.count do add(wanted.store.key(position));
    }

    /* Adds copies of keys that lie in raw memory, and gives the growth. The old keys stay only if `keepsOld`. */
    proc ref takeKeys(keys: address, count: int, keepsOld: bool, clears: bool): int {
      const before = store.count;
      if !keepsOld {
        assign(for i in 0..<count do __primitive("at", idxType, keys, i));
        return store.count - before;
      }
      var added = 0;
      for i in 0..<count do added += add(__primitive("at", idxType, keys, i));
      return added;
    }

    /* Removes the keys for which `other.contains` does not give `isMember`. */
    proc ref keepIf(const ref other, isMember: bool) {
      for position in 0..<store.count by -1 do
        if other.contains(store.key(position)) != isMember then store.removeAt(position);
    }

    proc writeIndices(writer) throws {
      writer.writeLiteral("{");
      for position in 0..<store.count {
        if position > 0 then writer.writeLiteral(", ");
        writer.write(store.key(position));
      }
      writer.writeLiteral("}");
    }

    /* Adds the index. Gives 1, or 0 if it was there already. */
    proc ref add(idx: idxType): int {
      store.guard.lock();
      const added = store.addKey(idx);
      store.guard.unlock();
      return added;
    }

    /* Adds the indices, and gives the number that were new. */
    pragma "last resort"
    proc ref add(indices): int where chpl_yields(indices, idxType) {
      var added = 0;
      for i in indices do added += add(i: idxType);
      return added;
    }

    /* Removes the index. Gives 1, or 0 if it was not there. */
    proc ref remove(idx: idxType): int {
      store.guard.lock();
      const position = store.positionOf(idx);
      if position >= 0 then store.removeAt(position);
      store.guard.unlock();
      return (position >= 0): int;
    }

    /* Removes the indices, and gives the number that were there. */
    pragma "last resort"
    proc ref remove(indices): int where chpl_yields(indices, idxType) {
      // They may be computed from this domain.
      const unwanted = chpl_arrayOf(indices);
      var removed = 0;
      for i in unwanted do removed += remove(i: idxType);
      return removed;
    }

    /* Takes all indices away. */
    proc ref clear() {
      store.guard.lock();
      store.clear();
      store.guard.unlock();
    }

    /* Makes room for that many indices. */
    proc ref requestCapacity(capacity: int) {
      if capacity < 0 then halt("domain.requestCapacity can only be invoked on sizes >= 0");
      store.guard.lock();
      store.reserve(capacity);
      store.guard.unlock();
    }

    /* Whether the index, or every index of the other domain, is in this one. */
    proc contains(idx: idxType): bool {
      if parSafe then store.guard.lock();
      const position = store.positionOf(idx);
      if parSafe then store.guard.unlock();
      return position >= 0;
    }

    proc contains(parts...): bool where isTupleType(idxType) && parts.size > 1 do return contains(parts);

    proc contains(const ref other: _domain(?)): bool where !isDomain(idxType) {
      for i in other do
        if !contains(i) then return false;
      return true;
    }
  }

  proc chpl_associativeType(type idxType, param parSafe: bool) type {
    type keyType = __primitive("static type", idxType);
    if isGenericType(keyType) then compilerError("the index type of a domain cannot be generic");
    return _domain(1, keyType, strideKind.one, chpl_keySet(keyType, parSafe));
  }

  proc chpl_associativeOf(const ref keys: _tuple) {
    type idxType = __primitive("stored type", keys(0));
    var result: chpl_associativeType(idxType, false);
    for param i in 0..<keys.size {
      if !__primitive("is coercible", keys(i).type, idxType) then
        compilerError("Associative domain element ", i: string, " expected to be of type ", idxType: string,
                      " but is of type ", keys(i).type: string);
      result.impl.store.addKey(keys(i));
    }
    return result;
  }

  /* Of two entries with one key, the later counts. */
  proc chpl_associativeLiteral(const ref keys, in values) {
    var dom: chpl_associativeType(keys.eltType, false);
    for key in keys do dom.impl.store.addKey(key);
    var sources: [0..<dom.size] int;
    for i in 0..<keys.size do sources[dom.impl.positionOf(keys[i])] = i;
    var result = chpl_rawArray(dom, values.eltType);
    for position in 0..<dom.size do __primitive("initialize", result.impl.slot(position), values[sources[position]]);
    return result;
  }
}
