/* Domains whose indices are the product of ranges. */
module RectangularDomains {
  /* The distribution of a domain that names none: all its indices are here. */
  record chpl_defaultDist {
    proc targetLocales() do return [here];
  }

  /* The distribution that leaves a domain on the locale that declares it. */
  inline proc defaultDist do return new chpl_defaultDist();

  record chpl_rectangle {
    param rank: int;
    type idxType;
    param strides: strideKind;
    var distribution;
    var ranges: rank*range(idxType, boundKind.both, strides);
    var link: chpl_link;

    proc kind param do return "rectangular";
    proc hasRuntimeType() param do return distribution.type != chpl_defaultDist;

    inline proc extents() do return __primitive("map tuple", "extentOf", ranges);

    inline proc item(position) {
      if rank == 1 then return ranges(0).chpl_indexAt(position(0));
      else return __primitive("map indices", "indexAt", rank, ranges, position);
    }

    inline proc share(param isFixed: bool) {
      return new chpl_rectangle(rank, idxType, strides, distribution, ranges, link.another(isFixed));
    }

    inline proc emptied() do return new chpl_rectangle(rank, idxType, strides, distribution);
    inline proc undistributed() do return chpl_rectangleOf(ranges, defaultDist);
    inline proc withRanges(others) do return new _domain(chpl_rectangleOf(others, distribution));

    /* Whether its distribution puts indices on several locales. */
    proc isSpread param do return distribution.type != chpl_defaultDist;

    /* The domain of a view that has those ranges, whose indices the map leads to this one's. */
    inline proc viewed(others, const ref map) {
      const placed = if isSpread then chpl_viewedDist(distribution, map) else defaultDist;
      return new _domain(chpl_rectangleOf(others, placed));
    }

    /* The ranges within which an array may be indexed. */
    inline proc reach() do return if isSpread then chpl_reachOf(this) else ranges;

    proc newStorage(type eltType, in element, in dom) {
      if isSpread then return new unmanaged chpl_spreadStorage(eltType, dom, element);
      else return new unmanaged chpl_storage(eltType, dom, element);
    }

    /* The ranges that the domain from which this one was shared has now. */
    inline proc currentRanges() {
      if link.exists && link.list.ranges != nil then return __primitive("at", ranges.type, link.list.ranges, 0);
      return ranges;
    }

    inline proc ref refresh() {
      if link.exists && link.list.ranges != nil then ranges = __primitive("at", ranges.type, link.list.ranges, 0);
    }

    inline proc ref assign(indices) {
      const given = rangesOf(indices);
      if given.size != rank then compilerError("rank mismatch in domain assignment");
      for param d in 0..<rank {
        if chpl_strideWidens(given(d).strides, strides) || given(d).strides == strideKind.any then
          ranges(d) = given(d): range(idxType, boundKind.both, strides);
        else
          compilerError("assigning to a domain with strideKind.", strides: string, " from a domain with strideKind.",
                        given(d).strides: string, " without an explicit cast");
      }
      if link.exists then tellFollowers();
    }

    pragma "never inline"
    proc tellFollowers() {
      const list = link.list;
      if list.ranges == nil then list.ranges = chpl_allocate(__primitive("size of", ranges.type));
      __primitive("initialize", __primitive("at", ranges.type, list.ranges, 0), ranges);
      for follower in list do follower.takeRanges(list.ranges);
    }

    /* Takes all indices away. */
    proc ref clear() {
      var empty: ranges.type;
      assign(empty);
    }

    proc writeIndices(writer) throws {
      for param d in 0..<rank {
        writer.writeLiteral(if d == 0 then "{" else ", ");
        writer.write(ranges(d));
      }
      writer.writeLiteral("}");
    }

    proc add(indices) do compilerError("Cannot add indices to a rectangular domain");
    proc remove(indices) do compilerError("Cannot remove indices from a rectangular domain");

    /* The ranges, and that of dimension `d`. */
    inline proc dims() do return ranges;
    inline proc dim(d: int) do return ranges(d);

    /* Yields the indices of dimension `d`. The other coordinates change nothing. */
    iter dimIter(param d: int, others) {
      for i in ranges(d) do yield i;
    }

    /* The smallest domain of stride one that has the same bounds. */
    proc boundingBox() do return chpl_domainLiteral((...__primitive("map tuple", "boundsOf", ranges)));

    /* The size of each dimension. */
    inline proc shape do return extents();

    /* These give what the range's query of the same name gives, for each dimension. */
    inline proc low do return each("low");
    inline proc high do return each("high");
    inline proc lowBound do return each("lowBound");
    inline proc highBound do return each("highBound");
    inline proc first do return each("first");
    inline proc last do return each("last");
    inline proc stride do return each("stride");
    inline proc alignment do return each("alignment");

    inline proc each(param query: string) {
      if rank == 1 then return ask(ranges(0), query);
      else return __primitive("map tuple", "ask", ranges, query);
    }

    proc hasUnitStride() param do return strides == strideKind.one;
    proc hasPosNegUnitStride() param do return chpl_isUnitStride(strides);

    /* Whether the index, or every index of the other domain, is in this one. */
    inline proc contains(idx: _tuple): bool where idx.size == rank {
      for param d in 0..<rank do
        if !ranges(d).chpl_contains(chpl_indexToInt(idx(d))) then return false;
      return true;
    }

    inline proc contains(idx...rank): bool where chpl_isIndexType(idx(0).type) do return contains(idx);

    proc contains(const ref other: _domain(?)): bool {
      if other.isEmpty() then return true;
      if other.isRectangular() {
        for param d in 0..<rank do
          if !ranges(d).contains(other.dim(d)) then return false;
      } else {
        for i in other do
          if !contains(i) then return false;
      }
      return true;
    }

    /* The position of an index in row-major order, or -1. */
    proc indexOrder(idx): int {
      const parts = chpl_asTuple(idx);
      if !contains(parts) then return -1;
      var order = 0;
      for param d in 0..<rank do
        order = order * ranges(d).chpl_size + ranges(d).chpl_positionOf(chpl_indexToInt(parts(d)));
      return order;
    }

    /* The index at a position in row-major order. */
    proc orderToIndex(order: int) {
      const sizes = extents();
      if chpl_checks && (order < 0 || order >= chpl_volume(sizes)) then
        halt("Order out of bounds. Order must lie in 0..", chpl_volume(sizes) - 1);
      var position: rank*int, rest = order;
      for param d in 0..<rank by -1 {
        position(d) = rest % sizes(d);
        rest /= sizes(d);
      }
      return item(position);
    }

    /* These apply the range's method of the same name to each dimension, with one amount or with one for each. */
    inline proc expand(amounts...) do return changed("expand", amounts);
    inline proc interior(amounts...) do return changed("interior", amounts);
    inline proc exterior(amounts...) do return changed("exterior", amounts);
    inline proc translate(amounts...) do return changed("translate", amounts);

    inline proc changed(param change: string, amounts) {
      if amounts.size == 1 && isTuple(amounts(0)) then return changed(change, amounts(0));
      else if amounts.size != 1 && amounts.size != rank then
        compilerError("the number of amounts must be the domain's rank");
      else return withRanges(__primitive("map indices", "changeOne", rank, change, ranges, amounts));
    }

    /* The indices within the ranges. A dimension that is given a single index is dropped. */
    inline proc this(parts...rank) where chpl_isSlice(parts) {
      const sliced = __primitive("map indices", "chpl_sliceOne", rank, ranges, parts);
      if chpl_rangeCount(parts) == rank {
        return withRanges(sliced);
      } else {
        var kept = chpl_keepRanges(sliced, parts);
        for param d in 0..<rank do
          if !isRange(parts(d)) && sliced(d).isEmpty() then kept(0) = kept(0) # 0;
        if isSpread then return viewed(kept, chpl_rankChangeMap(sliced, parts));
        else return new _domain(chpl_rectangleOf(kept, defaultDist));
      }
    }

    inline proc this(const ref other: _domain(?)) where other.isRectangular() do return this((...other.dims()));

    proc this(const ref other: _domain(?)) where other.isSparse() {
      var kept = other;
      kept.impl.keepIf(this, true);
      return kept;
    }

    inline proc this(parts: _tuple) where chpl_isSlice(parts) do return this((...parts));
    inline proc localSlice(parts...) do return new _domain(this((...parts)).impl.undistributed());
  }

  private inline proc extentOf(r) do return r.chpl_size;
  private inline proc boundsOf(r) do return r.low..r.high;
  private inline proc indexAt(param d, ranges, position) do return ranges(d).chpl_indexAt(position(d));

  private inline proc ask(r, param query: string) {
    if query == "low" then return r.low;
    else if query == "high" then return r.high;
    else if query == "lowBound" then return r.lowBound;
    else if query == "highBound" then return r.highBound;
    else if query == "first" then return r.first;
    else if query == "last" then return r.last;
    else if query == "stride" then return r.stride;
    else return r.alignment;
  }

  private inline proc changeOne(param d, param change: string, ranges, amounts) {
    const r = ranges(d), amount = amounts(if amounts.size == 1 then 0 else d);
    if change == "expand" then return r.expand(amount);
    else if change == "interior" then return r.interior(amount);
    else if change == "exterior" then return r.exterior(amount);
    else if change == "translate" then return r.translate(amount);
    else if change == "by" then return r by amount;
    else if change == "align" then return r align amount;
    else return r # amount;
  }

  private inline proc rangesOf(indices) {
    if isDomain(indices) && indices.isRectangular() then return indices.dims();
    else if isRange(indices) then return (indices,);
    else if isTuple(indices) && isRange(indices(0)) then return indices;
    else compilerError("cannot assign a value of type '", indices.type: string, "' to a rectangular domain");
  }

  inline proc chpl_asTuple(x) {
    if isTuple(x) then return x;
    else return (x,);
  }

  proc chpl_rangeCount(parts, param from = 0) param {
    if from == parts.size then return 0;
    else return isRange(parts(from)): int + chpl_rangeCount(parts, from + 1);
  }

  proc chpl_isSlice(parts) param {
    for param d in 0..<parts.size do
      if !isRange(parts(d)) && !chpl_isIndexType(parts(d).type) then return false;
    return chpl_rangeCount(parts) > 0;
  }

  inline proc chpl_sliceOne(param d, ranges, parts) {
    if isRange(parts(d)) then return ranges(d)[parts(d)];
    else return ranges(d)[parts(d)..parts(d)];
  }

  /* The position of range number `n` among the parts. */
  proc chpl_placeOfRange(parts, param n: int, param from = 0) param {
    if isRange(parts(from)) && n == 0 then return from;
    else return chpl_placeOfRange(parts, n - isRange(parts(from)): int, from + 1);
  }

  private inline proc keepOne(param n, values, parts) do return values(chpl_placeOfRange(parts, n));

  /* The values at the places where `parts` has a range. */
  inline proc chpl_keepRanges(values, parts) {
    return __primitive("map indices", "keepOne", chpl_rangeCount(parts), values, parts);
  }

  private proc commonStrides(ranges, param from = 0) param {
    if from == ranges.size - 1 then return ranges(from).strides;
    else return chpl_strideUnion(ranges(from).strides, commonStrides(ranges, from + 1));
  }

  private proc commonIndexType(ranges, param from = 0) type {
    type own = ranges(from).idxType;
    if from == ranges.size - 1 {
      return own;
    } else {
      type rest = commonIndexType(ranges, from + 1);
      if own == rest then return own;
      else if isIntegralType(own) && isIntegralType(rest) then return chpl_commonIntType(own, rest);
      else compilerError("idxType varies among domain's dimensions");
    }
  }

  private proc checkRank(param rank: int) param {
    if rank < 1 || rank > 64 then compilerError("the rank of a domain must be from 1 to 64");
    return rank;
  }

  inline proc chpl_rectangleOf(ranges, distribution) {
    checkRank(ranges.size);
    for param d in 0..<ranges.size do
      if ranges(d).bounds != boundKind.both then compilerError("the ranges of a domain must be bounded");
    return new chpl_rectangle(ranges.size, commonIndexType(ranges), commonStrides(ranges), distribution, ranges);
  }

  inline proc chpl_domainLiteral(ranges: range(?)...) do return new _domain(chpl_rectangleOf(ranges, defaultDist));

  proc chpl_domainType(param rank: int, type idxType = int, param strides = strideKind.one) type {
    return _domain(checkRank(rank), idxType, strides, chpl_rectangle(rank, idxType, strides, chpl_defaultDist));
  }

  proc chpl_domainPattern(param rank: int, type idxType = int, param strides = strideKind.one) type {
    return _domain(rank, idxType, strides, chpl_rectangle(rank, idxType, strides, ?));
  }

  proc chpl_coerces(type from: _domain(?), type to: _domain(?)) param {
    return from.rank == to.rank && from.idxType == to.idxType && from.strides != to.strides &&
           chpl_strideWidens(from.strides, to.strides) && to == chpl_domainType(to.rank, to.idxType, to.strides);
  }

  inline proc chpl_coerce(const ref d: _domain(?), type to) do return d: to;

  inline operator :(const ref d: _domain(?), type t: _domain(?)) where d.isRectangular() {
    var result: t;
    for param i in 0..<d.rank do result.impl.ranges(i) = d.dim(i): result.dim(i).type;
    return result;
  }

  inline operator by(const ref d: _domain(?), step) do return d.impl.changed("by", (step,));
  inline operator by(const ref d: _domain(?), param step: integral) {
    return d.impl.withRanges(__primitive("map tuple", "strideOne", d.dims(), step));
  }

  private inline proc strideOne(r, param step) do return r by step;

  inline operator align(const ref d: _domain(?), anchor) do return d.impl.changed("align", (anchor,));

  inline operator #(const ref d: _domain(?), counts) {
    if d.rank > 1 && !isTuple(counts) then compilerError("'#' needs a tuple with a count for each dimension");
    return d.impl.changed("#", (counts,));
  }
}
