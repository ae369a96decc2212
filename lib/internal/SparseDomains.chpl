/* Domains that hold any subset of a parent's indices. */
module SparseDomains {
  /* The layout that lists coordinates, with nothing compressed. */
  record chpl_coordinateLayout {
    proc chpl_isCompressed param do return false;
    proc chpl_major param do return 0;
    proc targetLocales() do return [here];
  }

  record chpl_sparseSet {
    param rank: int;
    type idxType;
    param strides: strideKind;
    var distribution;
    var store;

    /* An empty set. */
    proc init(const ref parent: _domain(?), distribution) {
      this.rank = parent.rank;
      this.idxType = parent.idxType;
      this.strides = parent.strides;
      this.distribution = distribution;
      this.store = new unmanaged chpl_sparseStore(rank = rank, idxType = idxType, major = distribution.chpl_major,
                                                  isCompressed = distribution.chpl_isCompressed,
                                                  parent = parent.chpl_share(false));
    }

    /* The same set as `original`. */
    inline proc init(const ref original: chpl_sparseSet(?)) {
      this.rank = original.rank;
      this.idxType = original.idxType;
      this.strides = original.strides;
      this.distribution = original.distribution;
      this.store = chpl_holdStore(original.store);
    }

    proc init=(const ref other: chpl_sparseSet(?)) {
      this.init(other.parentDom, other.distribution);
      store.checksIndices = false;
      if other.store.count > 0 then take(new _domain(other.share(false)), keepsOld = false);
      store.checksIndices = true;
    }

    proc deinit() do chpl_releaseStore(store);

    proc kind param do return "sparse";
    proc isSpread param do return false;
    proc hasRuntimeType() param do return true;
    proc wholeType type do return if rank == 1 then idxType else rank*idxType;
    inline proc extents() do return (store.count,);

    inline proc item(position) {
      if chpl_checks && position(0) >= store.count then
        chpl_halt("indices were removed from a domain during a loop over it");
      if rank == 1 then return store.coordinate(0, position(0));
      else return store.indexAt(position(0));
    }

    inline proc share(param isFixed: bool) do return new chpl_sparseSet(this);
    inline proc undistributed() do return share(false);
    inline proc refresh() { }
    inline proc currentRanges() do return store.parent.impl.currentRanges();
    proc emptied() do return new chpl_sparseSet(parentDom, distribution);
    proc newStorage(type eltType, in element, in dom) do return new unmanaged chpl_listStorage(eltType, dom, element);

    inline proc positionOf(idx): int do return store.positionOf(asIndex(idx));

    inline proc asIndex(idx): rank*idxType {
      const parts = chpl_asTuple(idx);
      if parts.size != rank then
        compilerError("an index of this sparse domain must have ", rank: string, " component(s)");
      var whole: rank*idxType;
      for param d in 0..<rank do whole(d) = parts(d);
      return whole;
    }

    inline proc checkBounds(idx) {
      const whole = asIndex(idx), ranges = currentRanges();
      for param d in 0..<rank do
        if !ranges(d).contains(whole(d)) then outOfBounds(whole);
      if store.parent.isSparse() && !store.parent.contains(whole) then outOfBounds(whole);
    }

    pragma "never inline"
    pragma "never returns"
    proc outOfBounds(whole) {
      halt("Sparse domain/array index out of bounds: ", if rank == 1 then whole(0) else whole,
           " (expected to be within ", parentDom, ")");
    }

    pragma "never inline"
    pragma "never returns"
    proc missing(in idx) {
      checkBounds(idx);
      halt("attempting to assign a 'zero' value in a sparse array: ", idx);
    }

    /* Merges in the indices, and gives the growth. They may be computed from this domain. */
    proc take(indices, keepsOld: bool, clears = false): int {
      var given: chpl_buffer;
      if isTuple(indices) && __primitive("is coercible", indices.type, wholeType) then gather(given, indices);
      else if isTuple(indices) then for param i in 0..<indices.size do gather(given, indices(i));
      else for i in indices do gather(given, i);
      return takeKeys(given.data, given.size / __primitive("size of", rank*idxType), keepsOld, clears);
    }

    proc takeKeys(keys: address, count: int, keepsOld: bool, clears: bool): int {
      store.guard.lock();
      if clears then store.clear();
      const before = store.count;
      store.merge(keys, count, keepsOld);
      const growth = store.count - before;
      store.guard.unlock();
      return growth;
    }

    inline proc gather(ref given: chpl_buffer, idx) {
      if chpl_checks && store.checksIndices then checkBounds(idx);
      const size = __primitive("size of", rank*idxType);
      given.reserve(size);
      __primitive("at", rank*idxType, given.data + given.size, 0) = asIndex(idx);
      given.size += size;
    }

    // Elements keep their values only when a domain is assigned.
    proc ref assign(indices) do take(indices, keepsOld = false, clears = !isDomain(indices));

    /* Removes the indices for which `other.contains` does not give `isMember`. */
    proc ref keepIf(const ref other, isMember: bool) {
      const whole = new _domain(share(false));
      take(for i in whole do if other.contains(i) == isMember then i, keepsOld = false);
    }

    proc startsLine(position: int): bool {
      return position == 0 || store.coordinate(store.major, position) != store.coordinate(store.major, position - 1);
    }

    proc writeIndices(writer) throws {
      writer.writeLiteral("{");
      for position in 0..<store.count {
        if rank > 1 && startsLine(position) then writer.writeLiteral("\n");
        if rank > 1 || position > 0 then writer.writeLiteral(" ");
        writer.write(item((position,)));
      }
      writer.writeLiteral(if rank > 1 then "\n}\n" else "}");
    }

    /* The domain of which this one holds a subset. */
    proc parentDom {
      var parent = store.parent.chpl_share(false);
      parent.impl.refresh();
      return parent;
    }

    /* These are the parent's. */
    inline proc dims() do return currentRanges();
    inline proc dim(d: int) do return currentRanges()(d);
    proc shape do return parentDom.shape;
    proc low do return parentDom.low;
    proc high do return parentDom.high;
    proc lowBound do return parentDom.lowBound;
    proc highBound do return parentDom.highBound;
    proc stride do return parentDom.stride;
    proc alignment do return parentDom.alignment;
    proc hasUnitStride() param do return strides == strideKind.one;

    /* The first index that it holds. */
    proc first {
      if store.count == 0 then halt("'first' is invoked on an empty sparse domain");
      return item((0,));
    }

    /* The last index that it holds. */
    proc last {
      if store.count == 0 then halt("'last' is invoked on an empty sparse domain");
      return item((store.count - 1,));
    }

    /* Whether the index, or every index of the other domain, is in this one. */
    inline proc contains(idx: rank*idxType): bool do return positionOf(idx) >= 0;
    inline proc contains(idx: idxType...rank): bool do return positionOf(idx) >= 0;

    proc contains(const ref other: _domain(?)): bool {
      for i in other do
        if !contains(i) then return false;
      return true;
    }

    /* Adds the index. Gives 1, or 0 if it was there already. It takes time for each later index: prefer `bulkAdd`. */
    proc ref add(idx: wholeType): int {
      if chpl_checks && store.checksIndices then checkBounds(idx);
      store.guard.lock();
      const added = store.insert(asIndex(idx));
      store.guard.unlock();
      return added;
    }

    /* Adds the indices, and gives the number that were new. */
    pragma "last resort"
    proc ref add(idx: 1*wholeType): int do return add(idx(0));
    proc ref add(indices): int where chpl_yields(indices, wholeType) do return take(indices, keepsOld = true);

    /* Adds the indices, and gives the number that were new. The hints change nothing. */
    proc ref bulkAdd(const ref inds: [], dataSorted = false, isUnique = false, preserveInds = true, addOn = here): int {
      return take(inds, keepsOld = true);
    }

    /* The same as `bulkAdd`. */
    proc ref bulkAddNoPreserveInds(const ref inds: [], dataSorted = false, isUnique = false, addOn = here): int {
      return take(inds, keepsOld = true);
    }

    /* A buffer that adds indices in bulk: when it holds `size` of them, on `commit()`, and when it ends. */
    proc createIndexBuffer(size: int, dataSorted = false, isUnique = false) {
      return new chpl_indexBuffer(new _domain(share(false)), size);
    }

    /* Removes the index, which must be there. */
    proc ref remove(idx: wholeType): int {
      store.guard.lock();
      const position = positionOf(idx);
      if position >= 0 then store.removeAt(position);
      store.guard.unlock();
      if position < 0 then halt("index not in domain: ", idx);
      return 1;
    }

    /* Takes all indices away. */
    proc ref clear() do store.clear();

    /* Yields coordinate `d` of the indices whose other coordinate is `i`. */
    iter dimIter(param d: int, i: idxType) {
      const (first, end) = positionsAlong(d, i);
      for position in first..<end do yield store.coordinate(d, position);
    }

    iter dimIter(param d: int, i: idxType, param tag: iterKind) where tag == iterKind.standalone {
      const (first, end) = positionsAlong(d, i);
      forall position in first..<end do yield store.coordinate(d, position);
    }

    iter positionsOfLine(param d: int, i: idxType) {
      const (first, end) = positionsAlong(d, i);
      for position in first..<end do yield position;
    }

    inline proc positionsAlong(param d: int, i: idxType) {
      if rank != 2 then compilerError("only a sparse domain of two dimensions has rows and columns");
      if d != 1 - store.major then
        compilerError("this sparse domain is stored by ", if d == 0 then "rows" else "columns",
                      ", so it cannot be walked along dimension ", d: string);
      return store.span(i);
    }

    /* The parent's rows, and its columns. */
    proc rows() do return dim(0);
    proc cols() do return dim(1);

    /* Yield the columns of a row's indices, and the rows of a column's. */
    iter colsInRow(row: idxType) do for column in dimIter(1, row) do yield column;
    iter rowsInCol(col: idxType) do for row in dimIter(0, col) do yield row;
  }

  record chpl_indexBuffer {
    var dom;
    const limit: int;
    var pending: chpl_buffer;

    proc deinit() do commit();

    /* Notes an index to add. */
    proc ref add(idx: dom.fullIdxType) {
      dom.impl.gather(pending, idx);
      if count >= limit then commit();
    }

    /* Adds the noted indices to the domain. */
    proc ref commit() {
      if count == 0 then return;
      dom.impl.takeKeys(pending.data, count, keepsOld = true, clears = false);
      pending.size = 0;
    }

    proc count: int do return pending.size / __primitive("size of", dom.fullIdxType);
  }

  proc chpl_sparseDomainType(const ref parent: _domain(?)) type {
    if parent.isAssociative() then compilerError("the parent of a sparse domain cannot be an associative domain");
    const empty = emptySubdomain(parent);
    return empty.type;
  }

  private proc emptySubdomain(const ref parent) {
    if chpl_isSpread(parent) && placesIndices(parent.distribution, parent) then
      return chpl_scatteredSubdomain(parent, parent.distribution);
    else return new _domain(new chpl_sparseSet(parent, new chpl_coordinateLayout()));
  }

  private proc placesIndices(const ref map, const ref d) param {
    return __primitive("method resolves", map, "chpl_ownerOf", __primitive("zero", d.rank*int)) &&
           !__primitive("method resolves", map, "chpl_isSeenFromHere", 0);
  }

  private proc emptyUnder(const ref map, const ref d) {
    if __primitive("method resolves", map, "chpl_checkParent", d) {
      map.chpl_checkParent(d);
      return new _domain(new chpl_sparseSet(d.parentDom, map));
    } else if placesIndices(map, d) {
      return chpl_scatteredSubdomain(d.parentDom, map);
    } else if map.type == chpl_defaultDist || __primitive("method resolves", map, "targetLocales") {
      return new _domain(new chpl_sparseSet(d.parentDom, new chpl_coordinateLayout()));
    } else {
      compilerError("a '", map.type: string, "' cannot map this sparse domain");
    }
  }

  /* The same indices under a distribution, or in a layout, which keeps them all on this locale. */
  proc chpl_sparseDmapped(const ref d: _domain(?), map) {
    var result = emptyUnder(map, d);
    if !d.isEmpty() then result = d;
    return result;
  }
}
