/* The name that CompressedSparseLayout had before Chapel 2.3. */
module LayoutCS {
  private use CompressedSparseLayout;

  /* Now `csrLayout` or `cscLayout`. */
  class CS {
    param compressRows: bool = true;
    param sortedIndices: bool = true;

    proc chpl_asDistribution() do return new csLayout(compressRows, sortedIndices);
  }
}
