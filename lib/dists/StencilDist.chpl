/* The block distribution with a halo. */
module StencilDist {
  private use BlockDist, DistributionAxes;

  /*
    As `blockDist`, and each locale also keeps copies of the elements within `fluff` of its block. Indexing an array
    reads those copies, and writes the elements themselves; `updateFluff` brings the copies up to date.
  */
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

    proc init(boundingBox: domain(?), targetLocales: [] locale = currentLocales, dataParTasksPerLocale = 0,
              dataParIgnoreRunningTasks = false, dataParMinGranularity = 1,
              fluff: boundingBox.rank*boundingBox.idxType = noFluff(boundingBox), periodic = false) {
      this.rank = boundingBox.rank;
      this.idxType = boundingBox.idxType;
      this.chpl_blocks = new blockDist(boundingBox, targetLocales);
      this.fluff = fluff;
      this.periodic = periodic;
      for param d in 0..<boundingBox.rank do
        if fluff(d) < 0 then halt("the fluff of a stencilDist must not be negative");
    }

    inline proc chpl_haloWidths() do return chpl_asInts(fluff);

    /* A domain with this distribution, from a domain or from ranges. */
    proc createDomain(indices...) do return chpl_domainFrom(indices) dmapped this;

    /* A domain that is distributed in blocks of its own indices. */
    proc type createDomain(const ref dom: domain(?), targetLocales: [] locale = currentLocales, fluff = noFluff(dom),
                           periodic = false) {
      return dom dmapped new stencilDist(chpl_nonEmptyBox(dom), targetLocales, fluff = fluff, periodic = periodic);
    }

    proc type createDomain(ranges: range(?)..., targetLocales: [] locale = currentLocales, fluff = noFluff({(...ranges)}),
                           periodic = false) {
      return createDomain({(...ranges)}, targetLocales, fluff, periodic);
    }

    /* An array over such a domain. */
    proc type createArray(const ref dom: domain(?), type eltType, targetLocales: [] locale = currentLocales,
                          fluff = noFluff(dom), periodic = false) {
      var result: [createDomain(dom, targetLocales, fluff, periodic)] eltType;
      return result;
    }

    proc type createArray(ranges: range(?)..., type eltType, targetLocales: [] locale = currentLocales,
                          fluff = noFluff({(...ranges)}), periodic = false) {
      return createArray({(...ranges)}, eltType, targetLocales, fluff, periodic);
    }
  }

  private proc noFluff(const ref dom) {
    var zeros: dom.rank*dom.idxType;
    return zeros;
  }

  private proc isStencil(const ref array) param {
    return chpl_isSpreadLayout(array.chpl_map) && array.chpl_map.piece.hasHalo;
  }

  /*
    Yields the boxes of this locale's halo, as positions in the whole array, each with the number of times that it lies
    beyond the array's edge in each dimension.
  */
  private iter haloBoxes(piece) {
    param rank = piece.rank;
    const whole = piece.whole;
    if piece.own.volume == 0 then return;
    const own = whole.positionsOf(piece.own), stored = whole.positionsOf(piece.place.box);
    // Each dimension is cut at the edges of the block, and at those of every period.
    var box = stored.general();
    while true {
      var periods: rank*int, isOwn = true;
      for param d in 0..<rank {
        const at = box.first(d), ownEnd = own.first(d) + own.sizes(d), size = whole.sizes(d);
        periods(d) = (at - chpl_residue(at, size)) / size;
        const end = if at < own.first(d) then own.first(d) else if at < ownEnd then ownEnd
                    else stored.first(d) + stored.sizes(d);
        box.sizes(d) = min(end, (periods(d) + 1) * size) - at;
        isOwn &= at == own.first(d);
      }
      if !isOwn then yield (box, periods);
      var d = rank - 1;
      while d >= 0 && box.first(d) + box.sizes(d) == stored.first(d) + stored.sizes(d) {
        box.first(d) = stored.first(d);
        d -= 1;
      }
      if d < 0 then break;
      box.first(d) += box.sizes(d);
    }
  }

  private proc isInside(periods): bool {
    for period in periods do
      if period != 0 then return false;
    return true;
  }

  /* Brings every locale's halo up to date. Plain elements come in one transfer for each neighbouring block. */
  proc _array.updateFluff() {
    if !isStencil(this) then compilerError("'updateFluff' needs an array over a stencilDist");
    type elementsType = chpl_map.elementsType;
    const number = chpl_map.number;
    coforall id in 0..<totalLocales do on new locale(id) {
      const piece = chpl_pieceHere(elementsType, number), whole = piece.whole;
      const all = new chpl_spreadLocator(elementsType, number,
                                         chpl_mapBetween(chpl_allPositions(whole.sizes, true), whole.general()));
      for (box, periods) in haloBoxes(piece) {
        if !piece.distribution.periodic && !isInside(periods) then continue;
        var source = box;
        for param d in 0..<whole.rank do source.first(d) -= periods(d) * whole.sizes(d);
        if chpl_isBitwise(piece.eltType) then
          chpl_gather(piece.eltType, chpl_flatPart(all, id, box), all, source, false);
        else
          for (to, from) in zip(box, source) do
            piece.localElement(whole.at(to)) = piece.element(number, whole.at(from), false);
      }
    }
  }

  /* A view whose reads never take a copy from the halo. */
  pragma "part of receiver"
  inline proc _array.noFluffView() where isStencil(this) {
    return chpl_viewOf(new chpl_spreadLayout(eltType, chpl_map.elementsType, false, true, this.domain.chpl_share(true),
                                             chpl_map.number, chpl_map.map));
  }

  pragma "keeps access"
  private inline proc boundaryPart(param i: int, piece, idx, periods) {
    if i == 0 then return piece.localElement(idx);
    else return periods + 0;
  }

  pragma "keeps access"
  private iter outerHalo(piece) {
    for (box, periods) in haloBoxes(piece) do
      if !isInside(periods) then
        for position in box do
          yield __primitive("map indices", "boundaryPart", 2, piece, piece.whole.at(position), periods);
  }

  /*
    Yields each element of the halo that lies beyond the domain's edge, on the locale that has it, with a tuple that is
    -1, 0 or 1 for each dimension and says beyond which edge.
  */
  pragma "keeps access"
  iter _array.boundaries() where isStencil(this) {
    for id in 0..<totalLocales do on new locale(id) do
      for pair in outerHalo(chpl_map.piece) do yield pair;
  }

  pragma "keeps access"
  iter _array.boundaries(param tag: iterKind) where tag == iterKind.standalone && isStencil(this) {
    coforall id in 0..<totalLocales do on new locale(id) do
      for pair in outerHalo(chpl_map.piece) do yield pair;
  }
}
