/* A distribution of matrices that has a rule of its own for each dimension. */
module DimensionalDist2D {
  private use DistributionAxes;

  /*
    Divides the rows among the rows of a grid of locales as `di1` says, and the columns among its columns as `di2` says.
    Each is a `BlockDim`, a `BlockCyclicDim` or a `ReplicatedDim`.
  */
  record dimensionalDist2D {
    var chpl_axes;
    /* The index type of the domains that it maps. */
    type idxType = int;
    var chpl_grid: chpl_localeGrid(2);

    proc init(targetLocales: [] locale, di1, di2, name = "", type idxType = int, dataParTasksPerLocale = 0,
              dataParIgnoreRunningTasks = false, dataParMinGranularity = 1) {
      this.chpl_axes = (di1, di2);
      this.idxType = idxType;
      this.chpl_grid = new chpl_localeGrid(2, targetLocales);
      init this;
      if targetLocales.rank == 1 && targetLocales.size == di1.numLocales * di2.numLocales then
        chpl_grid.sizes = (di1.numLocales, di2.numLocales);
      if chpl_grid.sizes != (di1.numLocales, di2.numLocales) then
        halt("the dimensions of a dimensionalDist2D need ", di1.numLocales, " by ", di2.numLocales, " target locales");
    }

    /* The rank of the domains that it maps. */
    proc rank param do return 2;

    /* The grid of locales. */
    proc targetLocales() do return chpl_grid.locales();

    /* The locale that holds an index. */
    proc idxToLocale(idx): locale do return new locale(chpl_ownerOf(chpl_asInts(idx)));

    proc chpl_isReplicated(param d: int) param do return !__primitive("method resolves", chpl_axes(d), "cellOf", 0);

    proc chpl_cellHere(param d: int): int {
      const (isTarget, cell) = chpl_grid.cellOf(here.globalId);
      return if isTarget then cell(d) else 0;
    }

    inline proc chpl_ownerOf(idx): int where idx.size == 2 {
      var cell: 2*int;
      for param d in 0..1 do
        cell(d) = if chpl_isReplicated(d) then chpl_cellHere(d) else chpl_axes(d).cellOf(idx(d): int);
      return chpl_grid.localeAt(cell);
    }

    proc chpl_isSeenFromHere(id: int): bool where chpl_isReplicated(0) || chpl_isReplicated(1) {
      const (_, cell) = chpl_grid.cellOf(id);
      for param d in 0..1 do
        if chpl_isReplicated(d) && cell(d) != chpl_cellHere(d) then return false;
      return true;
    }

    inline proc chpl_packedIndex(idx) do return (chpl_axes(0).packed(idx(0)), chpl_axes(1).packed(idx(1)));
    inline proc chpl_runAround(idx) do return chpl_productRun(chpl_axes, idx);
    proc chpl_ownedBoxCount(id: int, ranges): int do return chpl_productCount(chpl_grid, chpl_axes, id, ranges);
    proc chpl_ownedBox(id: int, ranges, k: int) do return chpl_productBox(chpl_grid, chpl_axes, id, ranges, k);
  }

  /* Its name in Chapel 1.31 and before. */
  type DimensionalDist2D = dimensionalDist2D(?);
}
