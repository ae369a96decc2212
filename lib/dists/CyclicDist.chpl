/* The cyclic distribution. */
module CyclicDist {
  private use DistributionAxes;

  /* Deals indices to the target locales in turn, from `startIdx` on. */
  record cyclicDist {
    /* The rank and the index type of the domains that it maps. */
    param rank: int;
    type idxType = int;
    /* The index that goes to the first locale. */
    var startIdx: rank*idxType;
    var chpl_grid: chpl_localeGrid(rank);

    proc init(startIdx, targetLocales: [] locale = currentLocales, dataParTasksPerLocale = 0,
              dataParIgnoreRunningTasks = false, dataParMinGranularity = 1,
              param rank = chpl_asTuple(startIdx).size, type idxType = chpl_asTuple(startIdx)(0).type) {
      this.rank = rank;
      this.idxType = idxType;
      this.startIdx = chpl_asTuple(startIdx);
      this.chpl_grid = new chpl_localeGrid(rank, targetLocales);
    }

    /* The locales that have indices, in a grid of the same rank. */
    proc targetLocales() do return chpl_grid.locales();

    /* The locale that holds an index. */
    proc idxToLocale(idx): locale do return new locale(chpl_ownerOf(chpl_asInts(chpl_asTuple(idx))));

    inline proc chpl_ownerOf(idx): int where idx.size == rank {
      var cell: rank*int;
      for param d in 0..<rank do cell(d) = chpl_residue(idx(d): int - startIdx(d): int, chpl_grid.sizes(d));
      return chpl_grid.localeAt(cell);
    }

    proc chpl_ownedRanges(id: int, ranges) {
      const (isTarget, cell) = chpl_grid.cellOf(id);
      var own: rank*range(ranges(0).idxType, boundKind.both, strideKind.any);
      for param d in 0..<rank do
        if isTarget then own(d) = ranges(d)[(..) by chpl_grid.sizes(d) align startIdx(d): int + cell(d)];
      return own;
    }

    /* A domain with this distribution, from a domain or from ranges. */
    proc createDomain(indices...) do return chpl_domainFrom(indices) dmapped this;

    /* A domain that is dealt from its own low bound on. */
    proc type createDomain(const ref dom: domain(?), targetLocales: [] locale = currentLocales) {
      const whole = {(...dom.dims())};
      return whole dmapped new cyclicDist(whole.lowBound, targetLocales);
    }

    proc type createDomain(ranges: range(?)..., targetLocales: [] locale = currentLocales) {
      return createDomain({(...ranges)}, targetLocales);
    }

    /* An array over such a domain. `initExpr` is a value, an array or an iterator. */
    proc type createArray(const ref dom: domain(?), type eltType, targetLocales: [] locale = currentLocales) {
      var result: [createDomain(dom, targetLocales)] eltType;
      return result;
    }

    pragma "last resort"
    proc type createArray(const ref dom: domain(?), type eltType, initExpr, targetLocales: [] locale = currentLocales) {
      var result: [createDomain(dom, targetLocales)] eltType = initExpr;
      return result;
    }

    proc type createArray(ranges: range(?)..., type eltType, targetLocales: [] locale = currentLocales) {
      return createArray({(...ranges)}, eltType, targetLocales);
    }

    pragma "last resort"
    proc type createArray(ranges: range(?)..., type eltType, initExpr, targetLocales: [] locale = currentLocales) {
      return createArray({(...ranges)}, eltType, initExpr, targetLocales);
    }

    /* Writes the first index and the target locales. */
    proc serialize(writer, ref serializer) throws {
      writer.write("cyclicDist(startIdx = ", if rank == 1 then startIdx(0) else startIdx, ", targetLocales = [",
                   targetLocales(), "])");
    }
  }
}
