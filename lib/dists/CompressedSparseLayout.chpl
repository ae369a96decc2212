/* Layouts for sparse domains of two dimensions that find a row, or a column, in constant time. */
module CompressedSparseLayout {
  /* The default of `sortedIndices`. Indices are kept sorted whatever it is. */
  param csLayoutSortByDefault = true;

  /* Compressed sparse rows if `compressRows`, and otherwise columns. */
  record csLayout {
    param compressRows: bool = true;
    param sortedIndices: bool = csLayoutSortByDefault;

    proc chpl_isCompressed param do return true;
    proc chpl_major param do return if compressRows then 0 else 1;

    proc chpl_checkParent(const ref dom) {
      if dom.rank != 2 then compilerError("only a sparse domain of two dimensions can have a compressed layout");
    }

    /* The locale that holds the indices. */
    proc targetLocales() do return [here];
  }

  /* Compressed sparse rows (CSR). */
  record csrLayout {
    param sortedIndices: bool = csLayoutSortByDefault;
    forwarding var chpl_layout: csLayout(true, sortedIndices);
  }

  /* Compressed sparse columns (CSC). */
  record cscLayout {
    param sortedIndices: bool = csLayoutSortByDefault;
    forwarding var chpl_layout: csLayout(false, sortedIndices);
  }
}
