/* What every array has. `impl` is the storage that it owns, or the layout of a view. */
module ChapelArray {
  pragma "promotes"
  record _array {
    /* The type of the elements. */
    type eltType;
    var impl;
    // For a distributed array: the number by which each locale finds its own copy of the layout.
    var chpl_number = chpl_numberIn(impl);

    inline proc init(type eltType, in impl) {
      this.eltType = eltType;
      this.impl = impl;
    }

    proc init=(const ref other: _array(?)) {
      chpl_requireCopies(other.eltType);
      this.eltType = other.eltType;
      this.impl = chpl_newStorage(other.domain, eltType, other.impl.element, clears = false);
      init this;
      chpl_copyElements(this, other);
      if isSparse() && chpl_isAssignable(eltType) && __primitive("has default", eltType) then IRV = other.IRV;
    }

    inline proc deinit() {
      if !chpl_isView {
        if chpl_keepsStorage(impl.type) then chpl_dropStorage(impl, nil);
        else delete impl;
      }
    }

    proc chpl_isView param do return __primitive("kind", impl.type) != "class";

    inline proc chpl_map const ref {
      if chpl_isView then return impl;
      else if chpl_number.type != nothing then return chpl_pieceHere(impl.pieceType, chpl_number).layout;
      else return impl.layout;
    }

    inline proc chpl_stored() where chpl_isView do return chpl_arrayOf(this);

    inline proc chpl_runtimeType() {
      if chpl_isView then return chpl_descriptorOf(this.domain, eltType, none, false);
      else return chpl_descriptorOf(this.domain, eltType, impl.element, false);
    }

    /* The indices. */
    inline proc domain const ref do return chpl_map.dom;

    /* These are the domain's. */
    proc rank param do return this.domain.rank;
    proc idxType type do return this.domain.idxType;
    proc fullIdxType type do return this.domain.fullIdxType;
    proc strides param do return this.domain.strides;
    inline proc size: int do return this.domain.size;
    inline proc isEmpty(): bool do return size == 0;
    proc isRectangular() param do return this.domain.isRectangular();
    proc isAssociative() param do return this.domain.isAssociative();
    proc isSparse() param do return this.domain.isSparse();
    proc isIrregular() param do return !isRectangular();

    inline proc chpl_extents() do return this.domain.chpl_extents();

    pragma "part of receiver"
    inline proc chpl_item(position) ref do return chpl_map.item(position);

    /* The element at an index. */
    pragma "part of receiver"
    inline proc this(idx: chpl_accessType(idxType)...rank) ref where isRectangular() do return chpl_map.element(idx);

    pragma "part of receiver"
    inline proc this(idx: _tuple) ref
        where isRectangular() && idx.size == rank && chpl_isIndexType(idx(0).type) && !chpl_isSlice(idx) {
      return chpl_map.element(idx);
    }

    pragma "last resort"
    pragma "part of receiver"
    inline proc this(idx...rank) ref where isRectangular() && isIntegralType(idxType) && chpl_areBoolOrIntegral(idx) {
      return chpl_map.element(idx: (rank*idxType));
    }

    pragma "part of receiver"
    inline proc this(idx: fullIdxType) ref where isIrregular() do return chpl_map.element(idx);

    pragma "part of receiver"
    inline proc this(idx...) ref
        where isIrregular() && idx.size > 1 && isTupleType(fullIdxType) && chpl_areScalars(idx) {
      return chpl_map.element(idx: fullIdxType);
    }

    /* A read takes the copy in this locale's halo, if there is one. */
    inline proc const this(idx: chpl_accessType(idxType)...rank) const ref where chpl_hasCopies {
      return chpl_map.elementOrCopy(idx);
    }

    inline proc const this(idx: _tuple) const ref
        where chpl_hasCopies && idx.size == rank && chpl_isIndexType(idx(0).type) && !chpl_isSlice(idx) {
      return chpl_map.elementOrCopy(idx);
    }

    proc chpl_hasCopies param do return chpl_isDistributed && chpl_isSpreadLayout(chpl_map) && chpl_map.hasCopies;

    /* An element that a sparse array does not store reads as its `IRV`. */
    inline proc const this(idx: fullIdxType) const ref where isSparse() do return chpl_map.elementOrZero(idx);

    inline proc const this(idx...) const ref
        where isSparse() && idx.size > 1 && isTupleType(fullIdxType) && chpl_areScalars(idx) {
      return chpl_map.elementOrZero(idx: fullIdxType);
    }

    /* A view of the elements in the ranges, or in the domain. */
    pragma "part of receiver"
    inline proc this(parts...rank) where isRectangular() && chpl_isSlice(parts) {
      return chpl_viewOf(chpl_map.sliced(parts));
    }

    pragma "part of receiver"
    inline proc this(parts: _tuple) where isRectangular() && chpl_isSlice(parts) {
      return chpl_viewOf(chpl_map.sliced(parts));
    }

    pragma "part of receiver"
    inline proc this(const ref within: _domain(?))
        where isRectangular() && within.isRectangular() && within.rank == rank {
      const ref whole = this.domain.impl;
      if chpl_checks && !whole.withRanges(whole.reach()).contains(within) then
        halt("array slice out of bounds\nnote: slice index was ", within, " but array bounds are ", this.domain);
      return chpl_viewOf(chpl_map.restricted(within.chpl_share(true)));
    }

    pragma "part of receiver"
    inline proc this(const ref within: _domain(?)) where isRectangular() && within.isSparse() && within.rank == rank {
      return chpl_viewOf(new chpl_gatherLayout(eltType, within.chpl_share(false), this[this.domain].impl));
    }

    /* Yields the elements. */
    iter these() ref {
      foreach position in new chpl_positions(chpl_extents()) do yield chpl_map.item(position);
    }

    iter these(param tag: iterKind) ref where tag == iterKind.standalone {
      if isRectangular() && chpl_isSpread(this) then
        forall (_, position) in zip(this.domain, new chpl_positions(chpl_extents())) do yield chpl_map.item(position);
      else
        forall position in new chpl_positions(chpl_extents()) do yield chpl_map.item(position);
    }

    iter these(param tag: iterKind) where tag == iterKind.leader {
      for chunk in this.domain.these(tag = tag) do yield chunk;
    }

    iter these(param tag: iterKind, followThis) ref where tag == iterKind.follower {
      for element in chpl_boxItems(this, followThis) do yield element;
    }

    /* The position that is as far from the lowest index as `position` is from the first. */
    inline proc chpl_rising(in position) {
      for param d in 0..<rank do
        if this.dim(d).chpl_stride < 0 then position(d) = this.dim(d).chpl_size - 1 - position(d);
      return position;
    }

    proc chpl_hasOwnFormat param do return isSparse() && (rank > 1 || this.domain.impl.isSpread);

    /* Writes the elements by rising index: a line for each row, and an empty line between planes. */
    proc serialize(writer, ref serializer) throws where chpl_hasOwnFormat do chpl_writeSparseRows(this, writer);

    proc serialize(writer, ref serializer) throws where !chpl_hasOwnFormat {
      const extents = chpl_extents();
      for position in new chpl_positions(extents) {
        var ended = 0;
        for param d in 1..<extents.size do
          if position(extents.size - d) == 0 && ended == d - 1 then ended = d;
        const isFirst = ended == extents.size - 1 && position(0) == 0;
        if !isFirst then writer.writeLiteral(if ended == 0 then " " else "\n");
        for param d in 2..<extents.size do
          if !isFirst && ended >= d then writer.writeLiteral("\n");
        param mayFall = strides != strideKind.one && isRectangular();
        writer.write(chpl_map.item(if mayFall then chpl_rising(position) else position));
      }
    }
  }

  inline proc chpl_numberIn(const ref impl) {
    if chpl_isDistributed && __primitive("kind", impl.type) == "class" && __primitive("method resolves", impl, "chpl_isSpreadStorage") then
      return impl.number;
    else return none;
  }

  /* An index of any integer type reaches an array over integers. */
  proc chpl_accessType(type idxType) type do return if isIntegralType(idxType) then integral else idxType;

  proc chpl_areBoolOrIntegral(parts) param {
    for param d in 0..<parts.size do
      if !isBoolType(parts(d).type) && !isIntegralType(parts(d).type) then return false;
    return true;
  }

  proc chpl_areScalars(parts) param {
    for param d in 0..<parts.size do
      if isRange(parts(d)) || isDomain(parts(d)) || isArray(parts(d)) then return false;
    return true;
  }

  inline proc chpl_viewOf(in layout) do return new _array(layout.eltType, layout);

  /* Whether the argument is an array, or the type of one. */
  proc isArray(type t) param do return __primitive("is subtype", t, _array(?));
  proc isArray(const ref x) param do return __primitive("is subtype", x, _array(?));
  proc isArrayType(type t) param do return isArray(t);
  proc isArrayValue(x) param do return isArray(x);

  operator =(ref target: _array(?), const ref source: _array(?)) where chpl_matchesByIndex(target.domain, source) {
    chpl_assignByIndex(target, source);
  }

  /* Whether the values are an array over the same irregular kind of domain. */
  proc chpl_matchesByIndex(const ref dom, values) param {
    if dom.isRectangular() || !isArray(values) then return false;
    else return dom.impl.kind == values.domain.impl.kind && dom.fullIdxType == values.fullIdxType;
  }

  operator =(ref target: _array(?), values: _tuple) where chpl_spreadsTuple(target, values) {
    if target.rank > 1 {
      if chpl_checks && target.dim(0).size != values.size then chpl_unequalLengths();
      for param i in 0..<values.size do chpl_viewOf(target.chpl_map.sliced(rowOf(target, i))) = values(i);
    } else {
      if chpl_checks && target.size != values.size then chpl_halt("tuple size must match the array's size");
      for param i in 0..<values.size do target.chpl_item((i,)) = values(i);
    }
  }

  private proc rowPart(param d, const ref array, row: int) {
    if d == 0 then return array.dim(0).orderToIndex(row);
    else return ..;
  }

  private proc rowOf(const ref array, row: int) do return __primitive("map indices", "rowPart", array.rank, array, row);

  private proc tupleDepth(type t) param {
    if isTupleType(t) then return 1 + tupleDepth(t(0));
    else return 0;
  }

  /* Whether the tuple gives one value for each element, rather than the same one for all. */
  proc chpl_spreadsTuple(const ref array, values) param {
    return !isArray(array.eltType) && tupleDepth(values.type) > tupleDepth(array.eltType) ||
           isArray(array.eltType) && tupleDepth(values.type) > 1;
  }

  inline operator #(const ref array: _array(?), counts) do return array[array.domain # counts];
}
