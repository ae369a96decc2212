/*
  Associative and sparse domains whose indices lie on several locales. Each locale has a piece with a `part`: an
  ordinary domain of the indices that it owns. Positions run through the parts in the order of their locales.

  A piece's `placement` knows the kind of domain. It has `distribution`, `keyType` and `asKey(idx)`, `ownerOf(key)`,
  `check(keys, count)`, `missing(idx)`, `copiedHere()`, `newPart()`, `newWhole()` and `writeIndices(whole, writer)`.
*/
module ScatteredDomains {
  private inline proc intAt(data: address, i: int) ref do return __primitive("at", int, data, i);

  class chpl_indexPiece {
    var placement;
    var part;
    // Only the count on the locale that made the domain is used.
    var holders: int(32) = 1;
    // The position at which each locale's part starts, and then the size. It is valid while `counted == changes`.
    var starts: address;
    var changes = 1, counted = 0;
    // Whether some locale's `starts` depend on the size of this part.
    var isWatched: int(32);
    var counting, telling: chpl_spinLock;

    proc deinit() do chpl_release(starts);
  }

  private proc newPiece(const ref original) {
    var placement = original.copiedHere();
    var part = placement.newPart();
    return new unmanaged chpl_indexPiece(placement, part);
  }

  /* A hold on the pieces. Its bytes never change, so any locale may have a copy of them. */
  pragma "matches like its first argument"
  record chpl_scatteredSet {
    // The `impl` of a part. So a formal of type `domain(string)` takes a distributed domain too.
    type localSet;
    param rank: int;
    type idxType;
    param strides: strideKind;
    type pieceType;
    // A store to an element seldom has this width, so a loop can read it once from the locale that has the variable.
    var number: uint(16);
    var home: int;
    // An array's pieces borrow the hold that its storage has.
    var isBorrowed: bool;

    forwarding piece.placement;

    /* An empty set. */
    proc init(const ref placement) {
      type partType = __primitive("static type", placement.newPart());
      this.localSet = __primitive("static type", placement.newPart().impl);
      this.rank = partType.rank;
      this.idxType = partType.idxType;
      this.strides = placement.strides;
      this.pieceType = __primitive("static type", newPiece(placement));
      this.number = chpl_claimNumber(): uint(16);
      this.home = here.globalId;
      init this;
      const own = number;
      coforall id in 0..<totalLocales do on new locale(id) do chpl_setPiece(own, newPiece(placement));
    }

    /* The same set as `original`. */
    proc init(const ref original: chpl_scatteredSet(?), isBorrowed: bool) {
      this.localSet = original.localSet;
      this.rank = original.rank;
      this.idxType = original.idxType;
      this.strides = original.strides;
      this.pieceType = original.pieceType;
      this.number = original.number;
      this.home = original.home;
      this.isBorrowed = isBorrowed;
      init this;
      if !isBorrowed then chpl_holdStore(pieceOn(home));
    }

    proc init=(const ref other: chpl_scatteredSet(?)) {
      this.init(other.piece.placement);
      const source = other.number;
      for own in changedPieces() do own.part.impl.add(chpl_pieceHere(pieceType, source).part);
    }

    proc deinit() {
      if isBorrowed || __primitive("atomic", "sub", pieceOn(home).holders, 1: int(32)) > 1 then return;
      const own = number;
      coforall id in 0..<totalLocales do on new locale(id) do delete chpl_pieceHere(pieceType, own);
      chpl_releaseNumber(own);
    }

    inline proc piece do return chpl_pieceHere(pieceType, number);
    inline proc pieceOn(id: int) do return if id == here.globalId then piece else chpl_pieceOn(pieceType, number, id);

    proc kind param do return piece.part.impl.kind;
    proc parSafe param do return piece.part.impl.parSafe;
    proc isSpread param do return true;
    proc hasRuntimeType() param do return true;
    proc wholeType type do return if rank == 1 then idxType else rank*idxType;
    inline proc share(param isFixed: bool) do return new chpl_scatteredSet(this, isBorrowed = false);
    inline proc refresh() { }
    proc emptied() do return new chpl_scatteredSet(piece.placement);

    proc newStorage(type eltType, in element, in dom) {
      return new unmanaged chpl_scatteredStorage(eltType, dom, element);
    }

    /* This locale's `starts`. They cost communication only after a change. */
    inline proc starts(): address {
      const own = piece;
      if __primitive("atomic", "load", own.counted) != __primitive("atomic", "load", own.changes) then countParts();
      return own.starts;
    }

    pragma "never inline"
    proc countParts() {
      const own = piece;
      own.counting.lock();
      const changes = __primitive("atomic", "load", own.changes);
      if own.counted != changes {
        if own.starts == nil then own.starts = chpl_allocateZeroed((totalLocales + 1) * 8);
        for id in 0..<totalLocales {
          const other = pieceOn(id);
          __primitive("atomic", "store", other.isWatched, 1: int(32));
          intAt(own.starts, id + 1) = intAt(own.starts, id) + other.part.size;
        }
        __primitive("atomic", "store", own.counted, changes);
      }
      own.counting.unlock();
    }

    /* Follows each change to this locale's part. Only the first of a run of changes costs communication. */
    proc noteChange() {
      const own = piece;
      own.telling.lock();
      if __primitive("atomic", "xchg", own.isWatched, 0: int(32)) != 0 then
        for id in 0..<totalLocales do __primitive("atomic", "add", pieceOn(id).changes, 1);
      own.telling.unlock();
    }

    /* Yields each piece on its own locale, all at once, for a change to its part. */
    iter changedPieces() {
      coforall id in 0..<totalLocales do on new locale(id) {
        yield piece;
        noteChange();
      }
    }

    inline proc startOf(id: int): int do return intAt(starts(), id);
    inline proc extents() do return (startOf(totalLocales),);

    proc shape do return if kind == "sparse" then piece.placement.parentDom.shape else extents();

    /* The locale that has a position, and the position in its part. */
    proc locate(position: int): 2*int {
      const table = starts();
      var low = 0, high = totalLocales - 1;
      while low < high {
        const middle = (low + high) >> 1;
        if intAt(table, middle + 1) <= position then low = middle + 1; else high = middle;
      }
      return (low, position - intAt(table, low));
    }

    proc item(position) {
      const (id, within) = locate(position(0));
      return pieceOn(id).part.impl.item((within,));
    }

    /* A copy of a locale's part, made here. */
    proc partOn(id: int) {
      const copy = pieceOn(id).part;
      return copy;
    }

    /* All the indices, in a set that lies here. */
    proc undistributed() {
      var whole = piece.placement.newWhole();
      whole.add(new _domain(share(false)));
      return whole;
    }

    proc writeIndices(writer) throws do piece.placement.writeIndices(undistributed(), writer);

    proc ref assign(indices) do take(indices, keepsOld = false);

    /* Gives the growth. The indices may be computed from this domain. */
    proc take(indices, param keepsOld: bool): int {
      if chpl_isSpread(indices) && chpl_isParallel(indices) then return takeWhereTheyLie(indices, keepsOld);
      var outbox = createIndexBuffer(max(int));
      if isTuple(indices) && __primitive("is coercible", indices.type, wholeType) then outbox.add(indices);
      else if isTuple(indices) then for param i in 0..<indices.size do outbox.add(indices(i));
      else for i in indices do outbox.add(i);
      return outbox.send(keepsOld, clears = !keepsOld && !isDomain(indices));
    }

    proc takeWhereTheyLie(indices, param keepsOld: bool): int {
      const given = emptied(), source = given.number;
      forall i in indices with (var outbox = given.createIndexBuffer(max(int))) do outbox.add(i);
      var growth: atomic int;
      for own in changedPieces() {
        const ref arrived = chpl_pieceHere(pieceType, source).part;
        if keepsOld {
          growth.add(own.part.impl.add(arrived));
        } else {
          if !isDomain(indices) && kind == "sparse" then own.part.impl.clear();
          own.part.impl.assign(arrived);
        }
      }
      return growth.read();
    }

    /* Removes the indices for which `other.contains` does not give `isMember`. */
    proc ref keepIf(const ref other, isMember: bool) {
      for own in changedPieces() do own.part.impl.keepIf(other, isMember);
    }

    /* Adds the index. Gives 1, or 0 if it was there already. */
    proc ref add(idx: wholeType): int {
      const key = piece.placement.asKey(idx), id = piece.placement.ownerOf(key);
      if chpl_checks then piece.placement.check(__primitive("address of", key), 1);
      var added: int;
      if id == here.globalId then added = addHere(idx);
      else on new locale(id) do added = addHere(idx);
      return added;
    }

    proc addHere(const ref idx): int {
      const added = piece.part.impl.add(idx);
      if added > 0 then noteChange();
      return added;
    }

    /* Adds the indices, and gives the number that were new. Each locale gets its share of them at once. */
    pragma "last resort"
    proc ref add(idx: 1*wholeType): int do return add(idx(0));
    proc ref add(indices): int where chpl_yields(indices, wholeType) do return take(indices, keepsOld = true);

    /* The same. The hints change nothing. */
    proc ref bulkAdd(const ref inds: [], dataSorted = false, isUnique = false, preserveInds = true, addOn = here): int {
      return take(inds, keepsOld = true);
    }

    /* The same as `bulkAdd`. */
    proc ref bulkAddNoPreserveInds(const ref inds: [], dataSorted = false, isUnique = false, addOn = here): int {
      return take(inds, keepsOld = true);
    }

    /* A buffer that adds indices in bulk: when it holds `size` of them, on `commit()`, and when it ends. */
    proc createIndexBuffer(size: int, dataSorted = false, isUnique = false) {
      return new chpl_outbox(new _domain(share(false)), size);
    }

    /* Removes the index. Gives 1, or 0 if an associative domain did not have it. */
    proc ref remove(idx: wholeType): int {
      var removed: int;
      on new locale(ownerOf(idx)) {
        removed = piece.part.impl.remove(idx);
        noteChange();
      }
      return removed;
    }

    /* Takes all indices away. */
    proc ref clear() {
      for own in changedPieces() do own.part.impl.clear();
    }

    /* Makes room for that many indices, if they fall evenly to the locales. */
    proc ref requestCapacity(capacity: int) {
      if capacity < 0 then halt("domain.requestCapacity can only be invoked on sizes >= 0");
      const each = capacity / piece.placement.distribution.targetLocales().size;
      for own in changedPieces() do
        if own.placement.isTarget then own.part.impl.requestCapacity(each);
    }

    inline proc ownerOf(const ref idx): int do return piece.placement.ownerOf(piece.placement.asKey(idx));

    /* Whether the index, or every index of the other domain, is in this one. */
    proc contains(idx: wholeType): bool do return pieceOn(ownerOf(idx)).part.impl.contains(idx);

    proc contains(parts...): bool where isTupleType(wholeType) && parts.size > 1 do return contains(parts);

    proc contains(const ref other: _domain(?)): bool where !isDomain(idxType) {
      return && reduce [i in other] contains(i);
    }

    /* The first index that a loop yields, and the last. */
    proc first do return end("first", 0);
    proc last do return end("last", extents()(0) - 1);

    proc end(param name: string, position: int) {
      if kind != "sparse" then compilerError("an associative domain has no '", name, "' index");
      if extents()(0) == 0 then halt("'", name, "' is invoked on an empty sparse domain");
      return item((position,));
    }

    /* Yields coordinate `d` of the indices of a sparse domain whose other coordinate is `i`, a locale at a time. */
    iter dimIter(param d: int, i: idxType) {
      for id in 0..<totalLocales do
        for coordinate in pieceOn(id).part.impl.dimIter(d, i) do yield coordinate;
    }

    iter dimIter(param d: int, i: idxType, param tag: iterKind) where tag == iterKind.standalone {
      coforall id in 0..<totalLocales do on new locale(id) do
        forall coordinate in piece.part.impl.dimIter(d, i) do yield coordinate;
    }

    /* Yield the columns of a row's indices, and the rows of a column's. */
    iter colsInRow(row: idxType) do for column in dimIter(1, row) do yield column;
    iter rowsInCol(col: idxType) do for row in dimIter(0, col) do yield row;

    /* Yields the positions of those indices. */
    iter positionsOfLine(param d: int, i: idxType) {
      for id in 0..<totalLocales do
        for position in pieceOn(id).part.impl.positionsOfLine(d, i) do yield startOf(id) + position;
    }
  }

  /* Indices on their way to the locales that own them. */
  record chpl_outbox {
    var dom;
    const limit: int;
    var pending: chpl_buffer;

    proc deinit() do commit();

    proc keyType type do return dom.impl.piece.placement.keyType;
    inline proc keySize do return __primitive("size of", keyType);
    inline proc key(i: int) ref do return __primitive("at", keyType, pending.data, i);
    inline proc count: int do return pending.size / keySize;

    /* Notes an index to add. */
    proc ref add(idx: dom.fullIdxType) {
      pending.reserve(keySize);
      __primitive("initialize", key(count), dom.impl.piece.placement.asKey(idx));
      pending.size += keySize;
      if count >= limit then commit();
    }

    /* Adds the noted indices to the domain. */
    proc ref commit() {
      if count > 0 then send(keepsOld = true, clears = false);
    }

    /* Sorts the keys by owner, and has each owner fetch its run in one operation. Gives the growth. */
    proc ref send(keepsOld: bool, clears: bool): int {
      const ref placement = dom.impl.piece.placement;
      const total = count, size = keySize;
      if chpl_checks then placement.check(pending.data, total);
      const owners = chpl_allocate(total * 8), sorted = chpl_allocate(total * size);
      const ends = chpl_allocateZeroed((totalLocales + 1) * 8);
      for i in 0..<total {
        intAt(owners, i) = placement.ownerOf(key(i));
        intAt(ends, intAt(owners, i) + 1) += 1;
      }
      for id in 0..<totalLocales do intAt(ends, id + 1) += intAt(ends, id);
      for i in 0..<total {
        ref next = intAt(ends, intAt(owners, i));
        __primitive("copy bytes", sorted + next * size, pending.data + i * size, size);
        next += 1;
      }
      var growth = 0;
      coforall id in 0..<totalLocales with (+ reduce growth) {
        const first = if id == 0 then 0 else intAt(ends, id - 1), length = intAt(ends, id) - first;
        if length > 0 || !keepsOld then on new locale(id) {
          const run = chpl_allocate(length * size);
          __primitive("copy bytes", run, sorted + first * size, length * size);
          growth += dom.impl.piece.part.impl.takeKeys(run, length, keepsOld, clears);
          dom.impl.noteChange();
          chpl_release(run);
        }
      }
      for i in 0..<total do __primitive("deinitialize", key(i));
      pending.size = 0;
      for block in (owners, sorted, ends) do chpl_release(block);
      return growth;
    }
  }
}
