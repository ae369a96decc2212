/* The queries and views of arrays, beyond indexing. */
module ArrayMethods {
  /* These are the domain's. */
  inline proc _array.shape do return this.domain.shape;
  inline proc _array.dims() do return this.domain.dims();
  inline proc _array.dim(d: int) do return this.domain.dim(d);
  proc _array.sizeAs(type t: integral) do return this.domain.sizeAs(t);
  proc _array.hasUnitStride() param do return this.domain.hasUnitStride();
  proc _array.localSubdomain(loc: locale = here) {
    if chpl_isDistributed && chpl_isPlain then return this.domain.chpl_wholeIf(loc == chpl_home);
    else return this.domain.localSubdomain(loc);
  }
  iter _array.localSubdomains(loc: locale = here) {
    if hasSingleLocalSubdomain() then yield localSubdomain(loc);
    else for part in this.domain.localSubdomains(loc) do yield part;
  }
  proc _array.hasSingleLocalSubdomain() param do return this.domain.hasSingleLocalSubdomain();
  proc _array.targetLocales() do return if chpl_isPlain then [chpl_home] else this.domain.targetLocales();

  // An array that is not distributed is where its elements are, even if it is a view.
  proc _array.chpl_isPlain param do return !chpl_isSpread(this) && __primitive("is subtype", chpl_map, chpl_layout(?));
  proc _array.chpl_home do return new locale(chpl_localeIn(chpl_map.origin));

  /* The indices, as a domain of their own. */
  proc _array.indices do return new _domain(this.domain.impl.undistributed());

  /* The first element. */
  pragma "part of receiver"
  proc _array.first ref {
    if chpl_checks && isEmpty() then halt("first called on an empty array");
    var position: chpl_extents().type;
    return chpl_map.item(position);
  }

  /* The last element. */
  pragma "part of receiver"
  proc _array.last ref {
    if chpl_checks && isEmpty() then halt("last called on an empty array");
    return chpl_map.item(chpl_extents() - 1);
  }

  /* An element, or a view, that is on this locale. */
  pragma "part of receiver"
  inline proc _array.localAccess(idx...) ref {
    if chpl_isSpreadLayout(chpl_map) then return chpl_map.localElement(if isTuple(idx(0)) then idx(0) else idx);
    else return this((...idx));
  }

  pragma "part of receiver"
  inline proc _array.localSlice(parts...) {
    if chpl_isSpreadLayout(chpl_map) then return chpl_viewOf(this((...parts)).chpl_map.storedOn(here.globalId));
    else return this((...parts));
  }

  /* A view of the same elements under the indices of another domain, or of ranges, of the same shape. */
  pragma "part of receiver"
  inline proc _array.reindex(const ref newDomain: _domain(?)) {
    return chpl_viewOf(chpl_map.reindexed(newDomain.chpl_share(true)));
  }
  pragma "part of receiver"
  inline proc _array.reindex(newDims: range(?)...) do return reindex({(...newDims)});

  /* Whether the other array has the same shape and equal elements. */
  proc _array.equals(const ref that: _array(?)): bool {
    if that.rank != rank {
      return false;
    } else {
      if that.shape != shape then return false;
      for (a, b) in zip(this, that) {
        if isArray(a) then { if !a.equals(b) then return false; }
        else if a != b then return false;
      }
      return true;
    }
  }

  /* How many elements equal `val`. */
  proc _array.count(val: eltType): int do return + reduce [element in this] element == val;

  /* Whether an element equals `val`. If so, `idx` gets the first such index. */
  proc _array.find(val: eltType, ref idx: fullIdxType): bool {
    for (i, element) in zip(this.domain, this) {
      if element == val {
        idx = i;
        return true;
      }
    }
    return false;
  }

  /* The first index whose element equals `val`, or else one below the low bound. */
  proc _array.find(val: eltType): fullIdxType {
    var idx = this.domain.lowBound - 1;
    find(val, idx);
    return idx;
  }

  /* The value of the elements that a sparse array does not store. */
  pragma "part of receiver"
  inline proc _array.IRV ref {
    if !isSparse() then compilerError("only sparse arrays have an IRV");
    return chpl_map.replicated;
  }

  /* The rows, and the columns, of a sparse array's parent domain. */
  proc _array.rows() where isSparse() do return this.domain.rows();
  proc _array.cols() where isSparse() do return this.domain.cols();

  /* Yields the column and the value of each element that a sparse array stores in the row. */
  iter _array.colsAndVals(row: idxType) {
    for position in this.domain.impl.positionsOfLine(1, row) do
      yield (this.domain.chpl_item((position,))(1), chpl_item((position,)));
  }

  /* Yields the row and the value of each element that a sparse array stores in the column. */
  iter _array.rowsAndVals(col: idxType) {
    for position in this.domain.impl.positionsOfLine(0, col) do
      yield (this.domain.chpl_item((position,))(0), chpl_item((position,)));
  }

  /* Yields the elements in order: that of `<`, or of a comparator of module Sort. */
  iter _array.sorted(comparator = none) {
    for element in chpl_sortedItems(this, comparator) do yield element;
  }
}
