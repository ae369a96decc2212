/* Where the elements of a rectangular array lie: in storage of its own, or, for a view, in another array's. */
module RectangularArrays {
  /*
    An element lies at origin + Σ coordinate × step. Where the domain's stride is one, a coordinate is the index itself,
    and otherwise it is the index's position.
  */
  record chpl_layout {
    type eltType;
    var dom;
    /* The last step is known to be 1. */
    param isDense: bool;
    var origin: address;
    var steps: dom.rank*int;

    proc rank param do return dom.rank;
    proc isByIndex param do return dom.strides == strideKind.one;

    inline proc step(param d: int): int do return if isDense && d == rank - 1 then 1 else steps(d);

    inline proc located(coordinates) ref {
      return __primitive("element", eltType, origin,
                         (...__primitive("map indices", "term", 2 * rank, this, coordinates)));
    }

    inline proc unchecked(idx) ref do return located(__primitive("map indices", "coordinateOfIndex", rank, this, idx));
    inline proc item(position) ref {
      return located(__primitive("map indices", "coordinateOfPosition", rank, this, position));
    }

    inline proc element(idx) ref {
      if chpl_checks then chpl_checkIndex(idx, dom);
      return unchecked(idx);
    }

    /* How far apart the elements of one dimension lie, if they are taken with that stride. */
    inline proc distance(param d: int, stride: int): int {
      return step(d) * (if isByIndex then stride else stride / dom.impl.ranges(d).chpl_stride);
    }

    /* The elements at some of the indices. */
    inline proc restricted(in within) {
      if isByIndex && within.strides == strideKind.one {
        return new chpl_layout(eltType, within, isDense, origin, steps);
      } else {
        const first = __primitive("place of", unchecked(__primitive("map tuple", "firstOf", within.impl.ranges)));
        const distances = __primitive("map indices", "distanceIn", rank, this, within.impl.ranges);
        return chpl_layoutFrom(eltType, within, false, first, distances);
      }
    }

    /* The elements in the ranges. A dimension that is given a single index is dropped. */
    inline proc sliced(parts) {
      const ranges = __primitive("map indices", "rangeOfPart", rank, dom.impl.ranges, parts);
      if chpl_checks then checkSlice(parts, dom.impl.ranges);
      if chpl_rangeCount(parts) == rank {
        return restricted(dom.impl.withRanges(ranges).chpl_share(true));
      } else {
        const first = __primitive("place of", unchecked(__primitive("map tuple", "firstOf", ranges)));
        const distances = __primitive("map indices", "distanceIn", rank, this, ranges);
        param isDenseStill = isDense && isByIndex && isRange(parts(rank - 1)) &&
            ranges(rank - 1).strides == strideKind.one;
        const kept = chpl_domainLiteral((...chpl_keepRanges(ranges, parts)));
        return chpl_layoutFrom(eltType, kept.chpl_share(true), isDenseStill, first, chpl_keepRanges(distances, parts));
      }
    }

    /* The same elements under other indices. */
    inline proc reindexed(in other) {
      chpl_checkReindexing(dom, other);
      var start: rank*int;
      return chpl_layoutFrom(eltType, other, isDense, __primitive("place of", item(start)),
                             __primitive("map indices", "stepIn", rank, this));
    }
  }

  inline proc chpl_checkReindexing(const ref dom, const ref other) {
    if other.rank != dom.rank then
      compilerError("rank mismatch: cannot reindex() from ", dom.rank: string, " dimension(s) to ", other.rank: string);
    if chpl_checks && other.shape != dom.shape then
      halt("extent mismatch: cannot reindex() from ", dom, " to ", other);
  }

  /* The layout whose first element lies at `first`. */
  inline proc chpl_layoutFrom(type eltType, in dom, param isDense: bool, first: address, steps) {
    var offset = 0;
    if dom.strides == strideKind.one then
      for param d in 0..<dom.rank do offset += dom.impl.ranges(d).chpl_first * steps(d);
    return new chpl_layout(eltType, dom, isDense, first + -offset * __primitive("size of", eltType), steps);
  }

  private inline proc term(param i: int, const ref layout, coordinates): int {
    if i % 2 == 0 then return coordinates(i / 2);
    else return layout.step(i / 2);
  }

  private inline proc coordinateOfIndex(param d: int, const ref layout, idx): int {
    if layout.isByIndex then return chpl_indexToInt(idx(d)): int;
    else return layout.dom.impl.ranges(d).chpl_positionOf(chpl_indexToInt(idx(d)));
  }

  private inline proc coordinateOfPosition(param d: int, const ref layout, position): int {
    if layout.isByIndex then return layout.dom.impl.ranges(d).chpl_first + position(d);
    else return position(d);
  }

  /* Without checks, a part that names both its bounds is trusted to lie within the array's. */
  private inline proc rangeOfPart(param d: int, ranges, parts) {
    const common = chpl_sliceOne(d, ranges, parts);
    if chpl_checks then return common;
    else if parts(d).type == common.type && common.strides == strideKind.one then return parts(d);
    else if parts(d).type == common.idxType && common.strides == strideKind.one then return parts(d)..parts(d);
    else return common;
  }

  private inline proc stepIn(param d: int, const ref layout) do return layout.step(d);
  private inline proc firstOf(r): int do return r.chpl_first;
  private inline proc distanceIn(param d: int, const ref layout, ranges) {
    return layout.distance(d, ranges(d).chpl_stride);
  }

  pragma "never inline"
  pragma "never returns"
  private proc outOfBounds(in idx, in ranges) {
    var text: chpl_buffer;
    text.add("array index out of bounds\nnote: index was ");
    addEach(text, idx);
    text.add(" but array bounds are ");
    addEach(text, ranges);
    chpl_halt(text.toText(string));
  }

  private proc addEach(ref text: chpl_buffer, parts) {
    if parts.size > 1 then text.add("(");
    for param d in 0..<parts.size {
      if d > 0 then text.add(", ");
      if isRange(parts(d)) then chpl_putRange(text, parts(d));
      else chpl_put(text, parts(d));
    }
    if parts.size > 1 then text.add(")");
  }

  inline proc chpl_checkIndex(idx, const ref dom) {
    const stored = dom.impl.reach();
    for param d in 0..<dom.rank do
      if !stored(d).chpl_contains(chpl_indexToInt(idx(d))) then outOfBounds(idx, dom.impl.ranges);
  }

  /* The ranges of a slice, one for each part. */
  inline proc chpl_checkedSlice(const ref dom, parts) {
    if chpl_checks then checkSlice(parts, dom.impl.ranges);
    return __primitive("map indices", "chpl_sliceOne", dom.rank, dom.impl.ranges, parts);
  }

  private inline proc checkSlice(parts, ranges) {
    for param d in 0..<parts.size {
      if !isRange(parts(d)) {
        if !ranges(d).chpl_contains(chpl_indexToInt(parts(d))) then outOfBounds(parts, ranges);
      } else if !parts(d).chpl_isFinite() || !parts(d).chpl_isEmpty() {
        if parts(d).hasLowBound() && !ranges(d).chpl_encloses(parts(d).chpl_alignedLow: parts(d).chpl_low.type) ||
           parts(d).hasHighBound() && !ranges(d).chpl_encloses(parts(d).chpl_alignedHigh: parts(d).chpl_low.type) then
          if parts(d).chpl_isFinite() then outOfBounds(parts, ranges);
      }
    }
  }

  /* The elements of a rectangular array. They are raw until whoever makes the storage initializes them. */
  pragma "array storage"
  class chpl_storage : chpl_follower {
    type eltType;
    type domainType;
    /* The run-time part of the elements' type. */
    var element;
    var layout: chpl_layout(eltType, domainType, true);
    var data: address;
    var count: int;

    proc init(type eltType, in dom, in element, clears = true) {
      this.eltType = eltType;
      this.domainType = __primitive("stored type", dom);
      this.element = element;
      this.layout = new chpl_layout(eltType, dom, true);
      init this;
      layout.dom.impl.refresh();
      allocate(clears);
      if layout.dom.impl.link.exists then layout.dom.impl.link.list.add(this: unmanaged);
    }

    proc deinit() {
      if layout.dom.impl.link.exists then layout.dom.impl.link.list.remove(this);
      if !__primitive("is plain data", eltType) then
        for i in 0..<count do __primitive("deinitialize", slot(i));
      chpl_release(data);
    }

    inline proc slot(i: int) ref do return __primitive("at", eltType, data, i);

    proc allocate(clears = true) {
      const ref ranges = layout.dom.impl.ranges;
      var total = 1.0, offset = 0;
      count = 1;
      for param d in 0..<ranges.size by -1 {
        layout.steps(d) = count;
        if layout.isByIndex then offset -= count * ranges(d).chpl_first;
        count *= ranges(d).chpl_size;
        total *= ranges(d).chpl_size: uint;
      }
      const size = __primitive("size of", eltType);
      // A size that overflows must fail as one that is too large does.
      const wanted = if total * size > 1e15 then 1 << 50 else count * size;
      data = if chpl_defaultIsZero(eltType) && clears then chpl_allocateZeroed(wanted) else chpl_allocate(wanted);
      layout.origin = data + offset * size;
    }

    proc initializeAll() {
      if !chpl_defaultIsZero(eltType) then
        for i in 0..<count do chpl_initializeElement(slot(i), element);
    }

    proc hasDefault param do return element.type != nothing || __primitive("has default", eltType);

    inline proc initializeNew(ref raw) {
      if !hasDefault && layout.dom.impl.link.list.leavesGaps then
        __primitive("fill bytes", __primitive("place of", raw), 0, __primitive("size of", eltType));
      else
        chpl_initializeNewElement(raw, element);
    }

    override proc checkFilled() {
      if !hasDefault && !isClassType(eltType) then
        chpl_halt("Checks in 'unsafeAssign' for arrays of non-default-initializable elements are not supported yet");
      else if !hasDefault then
        for i in 0..<count do
          if __primitive("address of", slot(i)) == nil then
            halt("Upon finishing unsafe assignment, one or more elements of a non-default-initializable array ",
                 "of type '", eltType: string, "' remain uninitialized");
    }

    /* Elements whose indices stay keep their values. */
    pragma "moves storage"
    override proc takeRanges(ranges: address) {
      const old = layout, oldData = data;
      layout.dom.impl.ranges = __primitive("at", layout.dom.impl.ranges.type, ranges, 0);
      allocate();
      for i in layout.dom {
        const idx = chpl_asTuple(i);
        if old.dom.impl.contains(idx) then
          __primitive("initialize", layout.unchecked(idx), __primitive("move", old.unchecked(idx)));
        else if !chpl_defaultIsZero(eltType) then initializeNew(layout.unchecked(idx));
      }
      if !__primitive("is plain data", eltType) then
        for i in old.dom do
          if !layout.dom.impl.contains(chpl_asTuple(i)) then
            __primitive("deinitialize", old.unchecked(chpl_asTuple(i)));
      chpl_release(oldData);
    }
  }
}
