/* The block rule for a dimension of a `dimensionalDist2D`. */
module BlockDim {
  private use DistributionAxes;

  /* Divides a range into one block for each of `numLocales` rows or columns of locales. */
  record BlockDim {
    forwarding var chpl_axis: chpl_blockAxis;

    proc init(numLocales: int, boundingBox: range(?), type idxType = boundingBox.idxType) {
      const low = boundingBox.lowBound: int, high = boundingBox.highBound: int;
      this.chpl_axis = new chpl_blockAxis(numLocales, low, high - low + 1);
      if boundingBox.isEmpty() then halt("BlockDim() requires a non-empty boundingBox");
    }

    proc init(numLocales: int, boundingBoxLow: integral, boundingBoxHigh: integral,
              type idxType = boundingBoxLow.type) {
      this.init(numLocales, boundingBoxLow..boundingBoxHigh);
    }

    /* The number of rows or columns of locales. */
    proc numLocales: int do return chpl_axis.cells;
  }
}
