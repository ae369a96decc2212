/* The block distribution with a halo. */
module StencilDist {
  private use BlockDist;

  /* As `blockDist`, and a periodic array also has elements within `fluff` beyond its edges. */
  record stencilDist {
    /* The rank and the index type of the domains that it maps. */
    param rank: int;
    type idxType = int;
    var chpl_blocks: blockDist(rank, idxType);
    forwarding chpl_blocks only boundingBox, targetLocales, idxToLocale, chpl_ownerOf, chpl_ownedRanges;
    /* The width of the halo in each dimension. */
    var fluff: rank*idxType;
    /* Whether the halo beyond one edge of the domain holds the elements at the opposite edge. */
    var periodic: bool;

    proc init(boundingBox: domain(?), targetLocales: [] locale = Locales, dataParTasksPerLocale = 0,
              dataParIgnoreRunningTasks = false, dataParMinGranularity = 1,
              fluff: boundingBox.rank*boundingBox.idxType = noFluff(boundingBox), periodic = false) {
      this.rank = boundingBox.rank;
      this.idxType = boundingBox.idxType;
      this.chpl_blocks = new blockDist(boundingBox, targetLocales);
      this.fluff = fluff;
      this.periodic = periodic;
    }

    // An element of a neighbour's is read where it lies, so only the halo beyond the domain's edge is stored.
    inline proc chpl_storedRanges(in ranges) {
      for param d in 0..<rank do ranges(d) = ranges(d).expand(if periodic then fluff(d) * abs(ranges(d).stride) else 0);
      return ranges;
    }

    /* A domain with this distribution. */
    proc createDomain(indices...) do return chpl_domainFrom(indices) dmapped this;

    /* A domain, or an array, that is distributed in blocks of its own indices. */
    proc type createDomain(const ref dom: domain(?), targetLocales: [] locale = Locales, fluff = noFluff(dom),
        periodic = false) {
      return dom dmapped new stencilDist(dom, targetLocales, fluff = fluff, periodic = periodic);
    }

    proc type createArray(const ref dom: domain(?), type eltType, targetLocales: [] locale = Locales,
        fluff = noFluff(dom), periodic = false) {
      var result: [createDomain(dom, targetLocales, fluff, periodic)] eltType;
      return result;
    }
  }

  private proc noFluff(const ref dom) {
    var zeros: dom.rank*dom.idxType;
    return zeros;
  }

  /* Brings the halo up to date. */
  proc _array.updateFluff() {
    const ref distribution = this.domain.distribution;
    if !distribution.periodic then return;
    const ranges = this.domain.dims();
    var filled = ranges;
    const stored = distribution.chpl_storedRanges(ranges);
    // Each dimension copies the halos of the earlier ones too, which fills the corners.
    for param d in 0..<rank {
      for side in (stored(d) # distribution.fluff(d), stored(d) # -distribution.fluff(d)) {
        var slab = filled;
        slab(d) = side;
        forall i in {(...slab)} {
          var source = chpl_asTuple(i);
          source(d) = ranges(d).orderToIndex(mod(ranges(d).chpl_positionOf(source(d)), ranges(d).size));
          chpl_map.unchecked(chpl_asTuple(i)) = chpl_map.unchecked(source);
        }
      }
      filled(d) = stored(d);
    }
  }
}
