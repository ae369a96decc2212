/*
  What the library asks of a distribution of rectangular domains, with the answers for the methods that one may leave
  out. docs/distributions.md describes the methods.
*/
module DistributionQueries {
  private inline proc anyIndex(param rank: int) do return __primitive("zero", rank*int);

  proc chpl_mapsRectangles(const ref distribution, param rank: int) param {
    return __primitive("method resolves", distribution, "chpl_ownerOf", anyIndex(rank));
  }

  private proc isView(const ref distribution) param {
    return __primitive("is subtype", distribution, chpl_viewDist(?));
  }

  /* Whether a locale may have several boxes. */
  proc chpl_hasManyBoxes(const ref distribution, param rank: int) param {
    if isView(distribution) then return chpl_hasManyBoxes(distribution.base, distribution.map.base.rank);
    else return __primitive("method resolves", distribution, "chpl_packedIndex", anyIndex(rank));
  }

  proc chpl_hasHalo(const ref distribution) param {
    if distribution.type == chpl_defaultDist then return false;
    else return __primitive("method resolves", distribution, "chpl_haloWidths");
  }

  proc chpl_replicates(const ref distribution) param {
    if isView(distribution) then return chpl_replicates(distribution.base);
    else return __primitive("method resolves", distribution, "chpl_isSeenFromHere", 0);
  }

  /* Whether code that runs here means that locale's elements, and not copies of them. */
  inline proc chpl_isSeen(const ref distribution, id: int): bool {
    if chpl_replicates(distribution) then return distribution.chpl_isSeenFromHere(id);
    else return true;
  }

  /* The first index alone, in each dimension that the distribution leaves in one run. */
  private proc thinned(const ref distribution, in within) {
    if __primitive("method resolves", distribution, "chpl_runAround", within.first) {
      const (low, high) = distribution.chpl_runAround(within.first);
      for param d in 0..<within.rank do
        if low(d) == min(int) && high(d) == max(int) then within.sizes(d) = min(1, within.sizes(d));
    }
    return within;
  }

  /*
    The number of boxes that a locale has within a lattice. Some of them may be empty. With `joins`, blocks that touch
    along a whole dimension count as one.
  */
  proc chpl_boxCount(const ref distribution, id: int, const ref within, param joins = true): int {
    if !chpl_hasManyBoxes(distribution, within.rank) then return 1;
    else if within.volume == 0 then return 0;
    else if isView(distribution) then return chpl_boxCount(distribution.base, id, distribution.toBase(within), joins);
    else return distribution.chpl_ownedBoxCount(id, (if joins then thinned(distribution, within) else within).ranges());
  }

  /* One of them, counted from 0. */
  proc chpl_box(const ref distribution, id: int, const ref within, k: int, param joins = true) {
    if isView(distribution) {
      return distribution.map.toViewLattice(chpl_box(distribution.base, id, distribution.toBase(within), k, joins));
    } else if chpl_hasManyBoxes(distribution, within.rank) {
      const asked = if joins then thinned(distribution, within) else within;
      var box = chpl_latticeOf(distribution.chpl_ownedBox(id, asked.ranges(), k));
      for param d in 0..<within.rank do
        if asked.sizes(d) < within.sizes(d) && box.sizes(d) > 0 then
          (box.strides(d), box.sizes(d)) = (within.strides(d), within.sizes(d));
      return box;
    } else {
      return chpl_latticeOf(distribution.chpl_ownedRanges(id, within.ranges()));
    }
  }

  /* Whether a loop that starts here has iterations on that locale. */
  proc chpl_hasWork(const ref distribution, id: int, const ref within): bool {
    if !chpl_isSeen(distribution, id) then return false;
    for k in 0..<chpl_boxCount(distribution, id, within) do
      if chpl_box(distribution, id, within, k).volume > 0 then return true;
    return false;
  }

  /* The lattice with a halo around it, if the distribution has one. */
  inline proc chpl_withHalo(const ref distribution, in lattice) {
    if chpl_hasHalo(distribution) && lattice.volume > 0 {
      const widths = distribution.chpl_haloWidths();
      for param d in 0..<lattice.rank {
        lattice.first(d) -= widths(d) * lattice.stride(d);
        lattice.sizes(d) += 2 * widths(d);
      }
    }
    return lattice;
  }

  /* The ranges within which an array over the domain may be indexed. */
  inline proc chpl_reachOf(const ref rectangle) {
    if !chpl_hasHalo(rectangle.distribution) then return rectangle.ranges;
    var ranges = rectangle.ranges;
    const widths = rectangle.distribution.chpl_haloWidths();
    for param d in 0..<ranges.size do
      if !ranges(d).chpl_isEmpty() then ranges(d) = ranges(d).expand(widths(d) * ranges(d).chpl_modulus);
    return ranges;
  }

  /* A box of a locale's indices, as a domain that is not distributed. */
  proc chpl_localBox(const ref rectangle, id: int, k: int) {
    const ref distribution = rectangle.distribution;
    if isView(distribution) || chpl_hasManyBoxes(distribution, rectangle.rank) then
      return {(...chpl_box(distribution, id, chpl_latticeOf(rectangle.ranges), k, false).ranges(rectangle.idxType))};
    else
      return {(...distribution.chpl_ownedRanges(id, rectangle.ranges))};
  }

  /* The distribution of a rank change or a reindexing: an index lies where the one that it stands for does. */
  record chpl_viewDist {
    var base;
    var map;

    inline proc chpl_ownerOf(idx): int do return base.chpl_ownerOf(map.toBase(idx));
    inline proc chpl_packedIndex(idx) do return map.gathered(base.chpl_packedIndex(map.toBase(idx)));
    inline proc chpl_isSeenFromHere(id: int): bool do return base.chpl_isSeenFromHere(id);

    proc chpl_runAround(idx)
        where map.view.isUnit && map.base.isUnit && __primitive("method resolves", base, "chpl_runAround", map.base.first) {
      const (low, high) = base.chpl_runAround(map.toBase(idx));
      var first = map.base.first, last = map.base.last;
      for param b in 0..<map.base.rank do (first(b), last(b)) = (max(first(b), low(b)), min(last(b), high(b)));
      return (map.view.at(map.gathered(map.base.positionOf(first))), map.view.at(map.gathered(map.base.positionOf(last))));
    }

    proc toBase(const ref within) {
      if !map.view.isUnit && within.volume > 0 then
        for param d in 0..<within.rank do
          if (within.first(d) - map.view.first(d)) % map.view.strides(d) != 0 ||
             (within.sizes(d) > 1 && within.stride(d) % map.view.strides(d) != 0) then
            chpl_fail("not supported: giving the domain of a strided view of a distributed array other strides");
      return map.toBaseLattice(within);
    }

    /* These are the viewed distribution's. */
    proc targetLocales() do return base.targetLocales();
    proc idxToLocale(idx): locale do return new locale(chpl_ownerOf(chpl_asInts(chpl_asTuple(idx))));
  }

  inline proc chpl_viewedDist(const ref distribution, const ref map) {
    if isView(distribution) then return new chpl_viewDist(distribution.base, map.through(distribution.map));
    else return new chpl_viewDist(distribution, map);
  }

  operator ==(const ref a: chpl_viewDist(?), const ref b: chpl_viewDist(?)): bool {
    if a.type != b.type then return false;
    else return a.base == b.base && a.map == b.map;
  }

  operator !=(const ref a: chpl_viewDist(?), const ref b: chpl_viewDist(?)): bool do return !(a == b);
}
