/* The replicated distribution. */
module ReplicatedDist {
  /*
    Gives each target locale its own copy of every element, a replicand. Code means the replicand of the locale on which
    it runs, or the first one if that has none. Nothing keeps them equal.
  */
  record replicatedDist {
    var chpl_grid: chpl_localeGrid(1);

    proc init(targetLocales: [] locale = currentLocales, purposeMessage = "") {
      this.chpl_grid = new chpl_localeGrid(1, targetLocales);
    }

    /* The locales that have replicands. */
    proc targetLocales() do return chpl_grid.locales();

    /* The locale whose replicand this code means. */
    proc idxToLocale(idx): locale do return new locale(chpl_ownerOf(idx));

    proc chpl_ownerOf(idx): int do return if chpl_grid.cellOf(here.globalId)(0) then here.globalId else chpl_grid.first;
    proc chpl_isSeenFromHere(id: int): bool do return id == chpl_ownerOf((0,));

    proc chpl_ownedRanges(id: int, in ranges) {
      if !chpl_grid.cellOf(id)(0) then ranges(0) = ranges(0).chpl_withBounds(1, 0);
      return ranges;
    }
  }

  /* The copy that a locale has of a replicated array. */
  pragma "part of receiver"
  inline proc _array.replicand(loc: locale) where this.domain.distribution.type == replicatedDist {
    if !this.domain.distribution.chpl_grid.cellOf(loc.globalId)(0) then halt(loc, " has no replicand of this array");
    return chpl_viewOf(chpl_map.storedOn(loc.globalId));
  }
}
