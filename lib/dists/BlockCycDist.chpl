/* The block-cyclic distribution. */
module BlockCycDist {
  /* Deals blocks of indices to the target locales in turn, from `startIdx` on. */
  record blockCycDist {
    /* The rank and the index type of the domains that it maps. */
    param rank: int;
    type idxType = int;
    /* The first index of the first locale's first block. */
    var lowIdx: rank*idxType;
    /* The size of a block in each dimension. */
    var blocksize: rank*int;

    proc init(startIdx, blocksize, targetLocales: [] locale = Locales, dataParTasksPerLocale = 0,
              param rank = chpl_asTuple(startIdx).size, type idxType = chpl_asTuple(startIdx)(0).type) {
      this.rank = rank;
      this.idxType = idxType;
      this.lowIdx = chpl_asTuple(startIdx);
      this.blocksize = chpl_asTuple(blocksize);
      chpl_requireOneLocale("blockCycDist");
    }

    inline proc chpl_storedRanges(ranges) do return ranges;

    /* The locales that have blocks, in a grid of the same rank. */
    proc targetLocales() do return (new chpl_localeGrid(rank, Locales)).locales();

    /* The locale that holds an index. */
    proc idxToLocale(idx): locale do return here;
  }
}
