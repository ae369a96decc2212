/* The block distribution. */
module BlockDist {
  /* Divides a bounding box into one block for each target locale. An index outside it goes with the nearest block. */
  record blockDist {
    /* The rank and the index type of the domains that it maps. */
    param rank: int;
    type idxType = int;
    /* The layout of each locale's part of a sparse subdomain, such as `csrLayout`. The default lists coordinates. */
    type sparseLayoutType = nothing;
    var chpl_box: rank*range(idxType);
    var chpl_grid: chpl_localeGrid(rank);

    proc init(boundingBox: domain(?), targetLocales: [] locale = Locales, dataParTasksPerLocale = 0,
              dataParIgnoreRunningTasks = false, dataParMinGranularity = 1,
              param rank = boundingBox.rank, type idxType = boundingBox.idxType, type sparseLayoutType = nothing) {
      this.rank = rank;
      this.idxType = idxType;
      this.sparseLayoutType = if isClassType(sparseLayoutType) then sparseLayoutType: unmanaged else sparseLayoutType;
      this.chpl_grid = new chpl_localeGrid(rank, targetLocales);
      init this;
      if rank != boundingBox.rank then compilerError("the rank of a blockDist must be that of its bounding box");
      if boundingBox.isEmpty() then halt("blockDist() requires a non-empty boundingBox");
      for param d in 0..<rank do
        chpl_box(d) = boundingBox.dim(d).lowBound: idxType..boundingBox.dim(d).highBound: idxType;
    }

    proc init(boundingBox: range(?), targetLocales: [] locale = Locales) do this.init({boundingBox}, targetLocales);

    inline proc chpl_storedRanges(ranges) do return ranges;

    // It has a `sparseLayoutType`.
    proc chpl_namesLayout() { }

    /* The box that is divided. */
    proc boundingBox do return {(...chpl_box)};

    /* The locales that have blocks, in a grid of the same rank. */
    proc targetLocales() do return chpl_grid.locales();

    /* The locale that holds an index. */
    proc idxToLocale(idx): locale do return new locale(chpl_ownerOf(chpl_asTuple(idx)));

    inline proc chpl_ownerOf(idx): int {
      var cell: rank*int;
      for param d in 0..<rank do
        cell(d) = max(0, min(chpl_grid.sizes(d) - 1, (idx(d): int - chpl_box(d).chpl_first) * chpl_grid.sizes(d) / chpl_box(d).chpl_size));
      return chpl_grid.localeAt(cell);
    }

    proc chpl_ownedRanges(id: int, in ranges) {
      const (isTarget, cell) = chpl_grid.cellOf(id);
      for param d in 0..<rank {
        const blocks = chpl_grid.sizes(d), size = chpl_box(d).chpl_size, first = chpl_box(d).chpl_first;
        var low = ranges(d).chpl_low: int, high = ranges(d).chpl_high: int;
        if cell(d) > 0 then low = max(low, first + (cell(d) * size + blocks - 1) / blocks);
        if cell(d) < blocks - 1 then high = min(high, first + ((cell(d) + 1) * size + blocks - 1) / blocks - 1);
        ranges(d) = if isTarget && (low <= high || low > 0) then ranges(d).chpl_withBounds(low, high) else ranges(d).chpl_withBounds(1, 0);
      }
      return ranges;
    }

    /* A domain with this distribution. */
    proc createDomain(indices...) do return chpl_domainFrom(indices) dmapped this;

    /* A domain, or an array, that is distributed in blocks of its own indices. */
    proc type createDomain(indices...) {
      const whole = chpl_domainFrom(indices);
      return whole dmapped new blockDist(if whole.isEmpty() then whole.expand(1) else whole);
    }

    proc type createArray(indices, type eltType) {
      var result: [createDomain(indices)] eltType;
      return result;
    }

    proc type createArray(indices, type eltType, initExpr) {
      var result: [createDomain(indices)] eltType = initExpr;
      return result;
    }

    proc type createArray(rows: range(?), columns: range(?), type eltType) {
      return createArray({rows, columns}, eltType);
    }
  }

  proc chpl_domainFrom(indices) {
    if isDomain(indices(0)) then return {(...indices(0).dims())};
    else return {(...indices)};
  }
}
