/* A forall that a distributed domain or array leads runs each iteration on the locale that has its index. */
module DistributedLoops {
  private extern proc hostForallTasks(iterations: int): int;

  private proc isZip(x) param do return __primitive("is subtype", x, _zipped(?));
  private proc isMapped(x) param do return __primitive("is subtype", x, _mapped(?));

  proc chpl_isSpread(const ref x) param {
    if !chpl_isDistributed then return false;
    else if isDomain(x) then return x.impl.isSpread;
    else if isArray(x) then return chpl_isSpread(x.domain);
    else if isZip(x) then return chpl_isSpread(x.parts(0));
    else if isMapped(x) then return chpl_isSpread(x.source(0));
    else return false;
  }

  private inline proc leaderOf(const ref x) const ref {
    if isDomain(x) then return x.impl;
    else if isArray(x) then return x.domain.impl;
    else if isZip(x) then return leaderOf(x.parts(0));
    else return leaderOf(x.source(0));
  }

  /* The positions of one of a locale's boxes. The copies keep the caller's values out of memory. */
  inline proc chpl_ownedPositions(in distribution, id: int, in whole, k: int) {
    return whole.positionsOf(chpl_box(distribution, id, whole, k));
  }

  private inline proc hasWork(in distribution, id: int, in whole) do return chpl_hasWork(distribution, id, whole);
  private inline proc boxCount(in distribution, id: int, in whole) do return chpl_boxCount(distribution, id, whole);
  private inline proc latticeOf(in ranges) do return chpl_latticeOf(ranges);

  /* Into how many slices each of a locale's boxes is cut, so that its tasks get like shares. */
  private inline proc slicesFor(boxes: int): int {
    const tasks = hostForallTasks(max(int(32)));
    return if boxes < 8 * tasks then tasks else 1;
  }

  private inline proc sliceOf(in positions, slice: int, slices: int) {
    const first = positions.sizes(0) * slice / slices, end = positions.sizes(0) * (slice + 1) / slices;
    positions.first(0) += first * positions.stride(0);
    positions.sizes(0) = end - first;
    return positions;
  }

  /* Yields the number of each locale that has some of the indices. */
  iter chpl_busyLocales(distribution, whole) {
    for id in 0..<totalLocales do
      if hasWork(distribution, id, whole) then yield id;
  }

  /* A domain's index comes from the loop's own copy of its bounds, since the domain may lie on another locale. */
  pragma "keeps access"
  private inline proc itemAt(pragma "keeps access" box, const ref whole, position) {
    if !isDomain(box) || box.idxType != int then return box.chpl_item(position);
    else if box.rank == 1 then return whole.first(0) + position(0) * whole.stride(0);
    else return whole.at(position);
  }

  pragma "keeps access"
  iter chpl_spreadItems(pragma "keeps access" box) {
    const distribution = leaderOf(box).distribution, whole = latticeOf(leaderOf(box).ranges);
    coforall id in chpl_busyLocales(distribution, whole) do on new locale(id) {
      const indices = whole;
      if chpl_hasManyBoxes(distribution, whole.rank) {
        const count = boxCount(distribution, id, whole), slices = slicesFor(count);
        forall k in 0..<count * slices {
          const own = chpl_ownedPositions(distribution, id, whole, k / slices);
          const positions = sliceOf(own, k % slices, slices);
          foreach position in positions do yield itemAt(box, indices, position);
        }
      } else {
        const own = chpl_ownedPositions(distribution, id, whole, 0), positions = own;
        forall position in positions do yield itemAt(box, indices, position);
      }
    }
  }

  /* Yields a tuple of ranges of positions from each task of each locale, as a leader does. */
  iter chpl_spreadChunks(const ref dom, param tag: iterKind) where dom.isRectangular() {
    const distribution = dom.impl.distribution, whole = latticeOf(dom.impl.ranges);
    coforall id in chpl_busyLocales(distribution, whole) do on new locale(id) {
      const count = boxCount(distribution, id, whole);
      const slices = if count > 1 then slicesFor(count)
                     else hostForallTasks(chpl_ownedPositions(distribution, id, whole, 0).sizes(0));
      const tasks = hostForallTasks(count * slices);
      coforall task in 0..<tasks do
        for k in count * slices * task / tasks..<count * slices * (task + 1) / tasks {
          const positions = sliceOf(chpl_ownedPositions(distribution, id, whole, k / slices), k % slices, slices);
          if positions.volume > 0 then yield positions.ranges();
        }
    }
  }
}
