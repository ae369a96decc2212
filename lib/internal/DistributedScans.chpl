/* A scan of distributed items: each locale reduces its part, and then scans it from what comes before. */
module DistributedScans {
  /* Gives each locale the next rows of a box of positions. */
  private record rowBlocks {
    var rows: int;

    inline proc chpl_ownerOf(idx): int do return idx(0) * totalLocales / rows;

    proc chpl_ownedRanges(id: int, in ranges) {
      const start = (id * rows + totalLocales - 1) / totalLocales, end = ((id + 1) * rows + totalLocales - 1) / totalLocales;
      ranges(0) = ranges(0).chpl_withBounds(max(ranges(0).chpl_low, start), min(ranges(0).chpl_high, end - 1));
      return ranges;
    }
  }

  /* Whether each locale's elements come one after another. */
  private proc isInRuns(const ref dom) param {
    if dom.rank != 1 || chpl_hasManyBoxes(dom.impl.distribution, 1) then return false;
    else return chpl_box(dom.impl.distribution, 0, chpl_latticeOf(dom.dims()), 0).isUnit;
  }

  /* Replaces each element with the reduction of those up to it. */
  proc chpl_scanInPlace(param operation: string, ref array) {
    if array.isEmpty() then return;
    if isInRuns(array.domain) {
      scanRuns(operation, array);
    } else {
      const sizes = array.chpl_extents();
      var rows: [{(...chpl_allPositions(sizes, true).ranges())} dmapped new rowBlocks(sizes(0))] array.eltType = array;
      scanRuns(operation, rows);
      array = rows;
    }
  }

  private proc scanRuns(param operation: string, ref array) {
    const distribution = array.domain.distribution, whole = chpl_latticeOf(array.dims());
    var totals: [0..<totalLocales] array.eltType;
    coforall id in chpl_busyLocales(distribution, whole) do on new locale(id) {
      var total = chpl_identityOf(operation, array.eltType);
      const own = chpl_box(distribution, id, whole, 0), piece = array.chpl_map.piece;
      for idx in own {
        chpl_addTo(operation, total, piece.localElement(idx));
        piece.localElement(idx) = total;
      }
      totals[id] = total;
    }
    var running = chpl_identityOf(operation, array.eltType), position: whole.rank*int;
    while position(0) < whole.sizes(0) {
      const id = distribution.chpl_ownerOf(whole.at(position)), own = totals[id];
      totals[id] = running;
      chpl_addTo(operation, running, own);
      position(0) += chpl_box(distribution, id, whole, 0).sizes(0);
    }
    const firstOwner = distribution.chpl_ownerOf(whole.first);
    coforall id in chpl_busyLocales(distribution, whole) do if id != firstOwner then on new locale(id) {
      const before = totals[id], own = chpl_box(distribution, id, whole, 0), piece = array.chpl_map.piece;
      forall idx in own {
        var total = before;
        chpl_addTo(operation, total, piece.localElement(idx));
        piece.localElement(idx) = total;
      }
    }
  }
}
