/* The block distribution. */
module BlockDist {
  /* Divides a bounding box into one block for each target locale. An index outside it goes with the nearest block. */
  record blockDist {
    /* The rank and the index type of the domains that it maps. */
    param rank: int;
    type idxType = int;
    var chpl_box: rank*range(idxType);

    proc init(boundingBox: domain(?), targetLocales: [] locale = Locales, dataParTasksPerLocale = 0,
              dataParIgnoreRunningTasks = false, dataParMinGranularity = 1,
              param rank = boundingBox.rank, type idxType = boundingBox.idxType) {
      this.rank = rank;
      this.idxType = idxType;
      init this;
      if rank != boundingBox.rank then compilerError("the rank of a blockDist must be that of its bounding box");
      if boundingBox.isEmpty() then halt("blockDist() requires a non-empty boundingBox");
      for param d in 0..<rank do
        chpl_box(d) = boundingBox.dim(d).lowBound: idxType..boundingBox.dim(d).highBound: idxType;
    }

    proc init(boundingBox: range(?), targetLocales: [] locale = Locales) do this.init({boundingBox}, targetLocales);

    inline proc chpl_storedRanges(ranges) do return ranges;

    /* The box that is divided. */
    proc boundingBox do return {(...chpl_box)};

    /* The locales that have blocks, in a grid of the same rank. */
    proc targetLocales() do return chpl_localeGrid(rank);

    /* The locale that holds an index. */
    proc idxToLocale(idx): locale do return here;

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
    if isDomain(indices(0)) then return indices(0).localSubdomain();
    else return {(...indices)};
  }

  proc chpl_localeGrid(param rank: int) {
    var ranges: rank*range;
    for param d in 0..<rank do ranges(d) = 0..0;
    return reshape(Locales, {(...ranges)});
  }
}
