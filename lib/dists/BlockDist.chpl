/* The block distribution. */
module BlockDist {
  private use DistributionAxes;

  /* Whether a locale may be among the targets more than once. Only `false` is supported. */
  config param allowDuplicateTargetLocales = false;

  /* Divides a bounding box into one block for each target locale. An index outside it goes with the nearest block. */
  record blockDist {
    /* The rank and the index type of the domains that it maps. */
    param rank: int;
    type idxType = int;
    /* The layout of each locale's part of a sparse subdomain, such as `csrLayout`. The default lists coordinates. */
    type sparseLayoutType = nothing;
    var chpl_axes: rank*chpl_blockAxis;
    var chpl_grid: chpl_localeGrid(rank);

    proc init(boundingBox: domain(?), targetLocales: [] locale = currentLocales, dataParTasksPerLocale = 0,
              dataParIgnoreRunningTasks = false, dataParMinGranularity = 1,
              param rank = boundingBox.rank, type idxType = boundingBox.idxType, type sparseLayoutType = nothing) {
      this.rank = rank;
      this.idxType = idxType;
      this.sparseLayoutType = if isClassType(sparseLayoutType) then sparseLayoutType: unmanaged else sparseLayoutType;
      this.chpl_grid = new chpl_localeGrid(rank, targetLocales);
      init this;
      if allowDuplicateTargetLocales then compilerError("not supported: a locale that is a target more than once");
      if rank != boundingBox.rank then compilerError("the rank of a blockDist must be that of its bounding box");
      if boundingBox.isEmpty() then halt("blockDist() requires a non-empty boundingBox");
      for param d in 0..<rank {
        const low = boundingBox.dim(d).chpl_low: int, high = boundingBox.dim(d).chpl_high: int;
        chpl_axes(d) = new chpl_blockAxis(chpl_grid.sizes(d), low, high - low + 1);
      }
    }

    proc init(boundingBox: range(?), targetLocales: [] locale = currentLocales) do this.init({boundingBox}, targetLocales);

    // It has a `sparseLayoutType`.
    proc chpl_namesLayout() { }

    /* The box that is divided. */
    proc boundingBox {
      var ranges: rank*range(idxType);
      for param d in 0..<rank do
        ranges(d) = ranges(d).chpl_withBounds(chpl_axes(d).low, chpl_axes(d).low + chpl_axes(d).size - 1);
      return {(...ranges)};
    }

    /* The locales that have blocks, in a grid of the same rank. */
    proc targetLocales() do return chpl_grid.locales();

    /* The locale that holds an index. */
    proc idxToLocale(idx): locale do return new locale(chpl_ownerOf(chpl_asInts(chpl_asTuple(idx))));

    inline proc chpl_ownerOf(idx): int where idx.size == rank {
      var cell: rank*int;
      for param d in 0..<rank do cell(d) = chpl_axes(d).cellOf(idx(d): int);
      return chpl_grid.localeAt(cell);
    }

    proc chpl_ownedRanges(id: int, in ranges) {
      const (isTarget, cell) = chpl_grid.cellOf(id);
      for param d in 0..<rank do
        ranges(d) = if isTarget then chpl_axes(d).run(cell(d), ranges(d), 0) else ranges(d).chpl_withBounds(1, 0);
      return ranges;
    }

    /* A domain with this distribution, from a domain or from ranges. */
    proc createDomain(indices...) do return chpl_domainFrom(indices) dmapped this;

    /* A domain that is distributed in blocks of its own indices. */
    proc type createDomain(const ref dom: domain(?), targetLocales: [] locale = currentLocales) {
      const whole = {(...dom.dims())};
      return whole dmapped new blockDist(chpl_nonEmptyBox(whole), targetLocales);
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

    /* Writes the bounding box and the target locales. */
    proc serialize(writer, ref serializer) throws {
      writer.write("blockDist(boundingBox = ", boundingBox, ", targetLocales = [", targetLocales(), "])");
    }
  }
}
