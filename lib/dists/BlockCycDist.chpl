/* The block-cyclic distribution. */
module BlockCycDist {
  private use DistributionAxes;

  /* Deals blocks of indices to the target locales in turn, from `startIdx` on. */
  record blockCycDist {
    /* The rank and the index type of the domains that it maps. */
    param rank: int;
    type idxType = int;
    var chpl_axes: rank*chpl_dealtAxis;
    var chpl_grid: chpl_localeGrid(rank);

    proc init(startIdx, blocksize, targetLocales: [] locale = currentLocales, dataParTasksPerLocale = 0,
              param rank = chpl_asTuple(startIdx).size, type idxType = chpl_asTuple(startIdx)(0).type) {
      this.rank = rank;
      this.idxType = idxType;
      this.chpl_grid = new chpl_localeGrid(rank, targetLocales);
      init this;
      const starts = chpl_asInts(chpl_asTuple(startIdx)), sizes = chpl_asInts(chpl_asTuple(blocksize));
      if starts.size != rank || sizes.size != rank then
        compilerError("startIdx and blocksize must have the rank of the blockCycDist");
      for param d in 0..<rank {
        if sizes(d) < 1 then halt("the blocksize of a blockCycDist must be positive");
        chpl_axes(d) = new chpl_dealtAxis(chpl_grid.sizes(d), starts(d), sizes(d));
      }
    }

    /* The first index of the first locale's first block. */
    proc lowIdx {
      var idx: rank*idxType;
      for param d in 0..<rank do idx(d) = chpl_axes(d).low: idxType;
      return idx;
    }

    /* The size of a block in each dimension. */
    proc blocksize {
      var sizes: rank*int;
      for param d in 0..<rank do sizes(d) = chpl_axes(d).size;
      return sizes;
    }

    /* The locales that have blocks, in a grid of the same rank. */
    proc targetLocales() do return chpl_grid.locales();

    /* The locale that holds an index. */
    proc idxToLocale(idx): locale do return new locale(chpl_ownerOf(chpl_asInts(chpl_asTuple(idx))));

    /* A domain with this distribution, from a domain or from ranges. */
    proc createDomain(indices...) do return chpl_domainFrom(indices) dmapped this;

    inline proc chpl_ownerOf(idx): int where idx.size == rank {
      var cell: rank*int;
      for param d in 0..<rank do cell(d) = chpl_axes(d).cellOf(idx(d): int);
      return chpl_grid.localeAt(cell);
    }

    inline proc chpl_packedIndex(in idx) {
      for param d in 0..<rank do idx(d) = chpl_axes(d).packed(idx(d));
      return idx;
    }

    inline proc chpl_runAround(idx) do return chpl_productRun(chpl_axes, idx);
    proc chpl_ownedBoxCount(id: int, ranges): int do return chpl_productCount(chpl_grid, chpl_axes, id, ranges);
    proc chpl_ownedBox(id: int, ranges, k: int) do return chpl_productBox(chpl_grid, chpl_axes, id, ranges, k);
  }
}
