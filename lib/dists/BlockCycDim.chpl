/* The block-cyclic rule for a dimension of a `dimensionalDist2D`. */
module BlockCycDim {
  private use DistributionAxes;

  /* Deals blocks of `blockSize` indices, from `lowIdx` on, to `numLocales` rows or columns of locales in turn. */
  record BlockCyclicDim {
    forwarding var chpl_axis: chpl_dealtAxis;

    proc init(numLocales: int, lowIdx: integral, blockSize: integral, name = "") {
      this.chpl_axis = new chpl_dealtAxis(numLocales, lowIdx: int, blockSize: int);
      if blockSize < 1 then halt("the blockSize of a BlockCyclicDim must be positive");
    }

    /* The number of rows or columns of locales. */
    proc numLocales: int do return chpl_axis.cells;
  }
}
