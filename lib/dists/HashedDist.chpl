/* The distribution of associative domains. */
module HashedDist {
  /* Gives each index to a target locale: by its hash code, or as `mapper(idx, targetLocales)` says. */
  record hashedDist {
    /* The index type of the domains that it maps. */
    type idxType;

    proc init(type idxType, mapper = none, targetLocales: [] locale = Locales) {
      this.idxType = idxType;
      chpl_requireOneLocale("hashedDist");
    }

    proc chpl_mapsKeys(type keyType) where keyType == idxType { }

    /* The locales that have indices. */
    proc targetLocales() do return Locales;

    /* The locale that holds an index. */
    proc idxToLocale(idx: idxType): locale do return here;
  }
}
