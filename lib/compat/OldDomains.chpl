/* The domain and array interface of Chapel 1.30 and before. */
module OldDomains {
  /* Held a distribution, which is now a value by itself. */
  record dmap {
    forwarding var chpl_held;

    proc init(in distribution) {
      if __primitive("method resolves", distribution, "chpl_asDistribution") {
        this.chpl_held = distribution.chpl_asDistribution();
        if isUnmanagedClass(distribution) then delete distribution;
      } else {
        this.chpl_held = distribution;
      }
    }

    proc chpl_asDistribution() do return chpl_held;
  }

  operator ==(a: dmap(?), b) where b.type == a.chpl_held.type do return a.chpl_held == b;
  operator ==(a, b: dmap(?)) where a.type == b.chpl_held.type do return a == b.chpl_held;
  operator !=(a: dmap(?), b) where b.type == a.chpl_held.type do return a.chpl_held != b;
  operator !=(a, b: dmap(?)) where a.type == b.chpl_held.type do return a != b.chpl_held;

  /* Whether the argument is a distribution, or the type of one. */
  proc isDmapType(type t) param {
    if __primitive("kind", t) != "record" || isDomain(t) || isArray(t) || isGenericType(t) then return false;
    else return t == chpl_defaultDist || __primitive("method resolves", __primitive("zero", t), "idxToLocale", 0) ||
                __primitive("method resolves", __primitive("zero", t), "chpl_checkParent", {1..0});
  }

  proc isDmapValue(x) param do return isDmapType(x.type);
  proc isDmap(type t) param do return isDmapType(t);
  proc isDmap(x) param do return isDmapType(x.type);

  /* Now `distribution`. */
  proc _domain.dist do return this.distribution;

  /* Whether a stride may be other than 1. Now `strides`. */
  proc _domain.stridable param {
    if isAssociative() then compilerError("an associative domain has no strides");
    return strides != strideKind.one;
  }

  proc type _domain.stridable param do return this.strides != strideKind.one;
  proc _array.stridable param do return this.domain.stridable;

  /* The integer type that represents the indices. */
  proc _domain.intIdxType type do return chpl_indexIntType(idxType);
  proc _array.intIdxType type do return chpl_indexIntType(idxType);

  /* Now `low` and `high`. */
  inline proc _domain.alignedLow do return this.low;
  inline proc _domain.alignedHigh do return this.high;

  /* Now `dims()`, and assignment. */
  proc _domain.getIndices() do return this.dims();
  proc ref _domain.setIndices(ranges) do this = ranges;

  /* Now a cast. */
  proc _domain.safeCast(type t: _domain(?)) do return this: t;

  /* Now `createIndexBuffer`. */
  proc ref _domain.makeIndexBuffer(size: int) do return this.createIndexBuffer(size);

  /* The position of each coordinate of the index in its dimension. */
  proc _domain.position(idx) {
    var positions: rank*intIdxType;
    for param d in 0..<rank do positions(d) = this.dim(d).indexOrder(chpl_asTuple(idx)(d)): intIdxType;
    return positions;
  }

  /* The elements at the lowest and the highest index. */
  proc _array.head() do return this[this.domain.low];
  proc _array.tail() do return this[this.domain.high];

  /* Now `first` and `last`. */
  proc _array.front() do return this.first;
  proc _array.back() do return this.last;

  /* Reverses the order of the elements. */
  proc ref _array.reverse() where isRectangular() && rank == 1 {
    for i in 0..<size / 2 do chpl_item((i,)) <=> chpl_item((size - 1 - i,));
  }

  /* Now the methods `isRectangular()` and so on. */
  proc isRectangularDom(const ref d: _domain(?)) param do return d.isRectangular();
  proc isIrregularDom(const ref d: _domain(?)) param do return d.isIrregular();
  proc isAssociativeDom(const ref d: _domain(?)) param do return d.isAssociative();
  proc isSparseDom(const ref d: _domain(?)) param do return d.isSparse();
  proc isRectangularArr(const ref a: _array(?)) param do return a.isRectangular();
  proc isIrregularArr(const ref a: _array(?)) param do return a.isIrregular();
  proc isAssociativeArr(const ref a: _array(?)) param do return a.isAssociative();
  proc isSparseArr(const ref a: _array(?)) param do return a.isSparse();

  // `domain(rank, idxType, stridable)`
  proc chpl_domainType(param rank: int, type idxType = int, param stridable: bool) type {
    return chpl_domainType(rank, idxType, strides = if stridable then strideKind.any else strideKind.one);
  }

  proc chpl_domainPattern(param rank: int, type idxType = int, param stridable: bool) type {
    return chpl_domainPattern(rank, idxType, strides = if stridable then strideKind.any else strideKind.one);
  }
}
