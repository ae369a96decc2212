/* Strided boxes of integers, which is how the library handles the parts of a distributed domain. */
module IndexLattices {
  /* Position `p` of dimension `d` is `first(d) + p * stride(d)`. */
  record chpl_lattice {
    param rank: int;
    /* Every stride is known to be 1. */
    param isUnit: bool;
    var first, strides, sizes: rank*int;

    inline proc stride(param d: int): int do return if isUnit then 1 else strides(d);
    inline proc volume: int do return chpl_volume(sizes);

    inline proc at(position) {
      var idx: rank*int;
      for param d in 0..<rank do idx(d) = first(d) + position(d) * stride(d);
      return idx;
    }

    inline proc positionOf(idx) {
      var position: rank*int;
      for param d in 0..<rank do position(d) = (idx(d) - first(d)) / stride(d);
      return position;
    }

    inline proc contains(idx): bool {
      const position = positionOf(idx);
      var result = true;
      for param d in 0..<rank {
        result &= position(d): uint < sizes(d): uint;
        if !isUnit then result &= first(d) + position(d) * strides(d) == idx(d);
      }
      return result;
    }

    inline proc last {
      var idx: rank*int;
      for param d in 0..<rank do idx(d) = first(d) + (sizes(d) - 1) * stride(d);
      return idx;
    }

    /* Its members at some positions. */
    proc part(const ref positions) {
      var result = new chpl_lattice(rank, isUnit && positions.isUnit, at(positions.first), strides, positions.sizes);
      for param d in 0..<rank do result.strides(d) = stride(d) * positions.stride(d);
      return result;
    }

    /* The positions of some of its members. */
    proc positionsOf(const ref some) {
      var result = new chpl_lattice(rank, isUnit && some.isUnit, positionOf(some.first), strides, some.sizes);
      for param d in 0..<rank do result.strides(d) = if some.sizes(d) > 1 then some.stride(d) / stride(d) else 1;
      return result;
    }

    inline proc general() do return new chpl_lattice(rank, false, first, strides, sizes);

    inline proc ranges(type idxType = int) {
      return __primitive("map indices", "rangeOf", rank, this, 0: chpl_indexIntType(idxType));
    }

    inline proc chpl_extents() do return sizes;
    inline proc chpl_item(position) do return at(position);
  }

  private inline proc rangeOf(param d: int, const ref lattice, zero) {
    param strides = if lattice.isUnit then strideKind.one else strideKind.any;
    const first = lattice.first(d), step = lattice.stride(d), last = first + (lattice.sizes(d) - 1) * step;
    const isEmpty = lattice.sizes(d) == 0;
    const low = if isEmpty then 1 else if step > 0 then first else last;
    const high = if isEmpty then 0 else if step > 0 then last else first;
    return new range(zero.type, boundKind.both, strides, low, high, step, chpl_residue(first, abs(step)));
  }

  inline proc chpl_latticeOf(const ref ranges) {
    var result: chpl_lattice(ranges.size, areUnit(ranges));
    for param d in 0..<ranges.size {
      result.first(d) = ranges(d).chpl_first;
      result.strides(d) = ranges(d).chpl_stride;
      result.sizes(d) = ranges(d).chpl_size;
    }
    return result;
  }

  private proc areUnit(ranges) param {
    for param d in 0..<ranges.size do
      if ranges(d).strides != strideKind.one then return false;
    return true;
  }

  /* All positions of a box of that shape. */
  inline proc chpl_allPositions(sizes, param isUnit: bool) {
    var result: chpl_lattice(sizes.size, isUnit);
    for param d in 0..<sizes.size do result.strides(d) = 1;
    result.sizes = sizes;
    return result;
  }

  private inline proc asInt(i) do return chpl_indexToInt(i): int;
  inline proc chpl_asInts(idx) do return __primitive("map tuple", "asInt", idx);

  /* Pairs the indices of a view with those of what it views. Dimension `d` of the view runs along `axes(d)`. */
  record chpl_indexMap {
    var view;
    /* A dimension that the view lacks has one index. */
    var base;
    var axes: view.rank*int;

    inline proc toBase(idx) do return base.at(scattered(view.positionOf(idx), 0));

    proc toBaseLattice(const ref some) {
      const positions = view.positionsOf(some);
      return base.part(new chpl_lattice(base.rank, positions.isUnit, scattered(positions.first, 0),
                                        scattered(positions.strides, 1), scattered(positions.sizes, 1)));
    }

    proc toViewLattice(const ref some) {
      const positions = base.positionsOf(some);
      var kept = new chpl_lattice(view.rank, positions.isUnit, gathered(positions.first), gathered(positions.strides),
                                  gathered(positions.sizes));
      if some.volume == 0 then kept.sizes(0) = 0;
      return view.part(kept);
    }

    inline proc scattered(values, other: int) {
      if view.rank == base.rank then return values;
      var result: base.rank*int;
      for param b in 0..<base.rank {
        // With no branch, an index of the base is linear in those of the view.
        result(b) = other;
        for param d in 0..<view.rank do result(b) += (axes(d) == b): int * (values(d) - other);
      }
      return result;
    }

    inline proc gathered(values) {
      if view.rank == base.rank then return values;
      var result: view.rank*int;
      for param d in 0..<view.rank do
        for param b in 0..<base.rank do
          if axes(d) == b then result(d) = values(b);
      return result;
    }

    /* The map from this view straight to what `inner`, the map of its base, leads to. */
    inline proc through(const ref inner) {
      if inner.type == nothing {
        return this;
      } else {
        var joined = axes;
        for param d in 0..<view.rank do joined(d) = inner.axes(axes(d));
        return new chpl_indexMap(view, inner.toBaseLattice(base), joined);
      }
    }
  }

  /* Pairs two boxes of one shape. */
  proc chpl_mapBetween(const ref view, const ref base) {
    var axes: view.rank*int;
    for param d in 0..<view.rank do axes(d) = d;
    return new chpl_indexMap(view, base, axes);
  }

  /* For the slice that has these ranges, less the dimensions in which `parts` has a single index. */
  inline proc chpl_rankChangeMap(const ref ranges, const ref parts) {
    var axes: ranges.size*int;
    for param d in 0..<ranges.size do axes(d) = d;
    return new chpl_indexMap(chpl_latticeOf(chpl_keepRanges(ranges, parts)), chpl_latticeOf(ranges),
                             chpl_keepRanges(axes, parts));
  }
}
