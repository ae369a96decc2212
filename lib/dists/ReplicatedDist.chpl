/* The replicated distribution. */
module ReplicatedDist {
  /* Gives each target locale its own copy of every element. */
  record replicatedDist {
    proc init(targetLocales: [] locale = Locales, purposeMessage = "") do chpl_requireOneLocale("replicatedDist");

    inline proc chpl_storedRanges(ranges) do return ranges;

    /* The locales that have copies. */
    proc targetLocales() do return Locales;
  }

  /* The copy that a locale has of a replicated array. */
  pragma "part of receiver"
  inline proc _array.replicand(loc: locale) where this.domain.distribution.type == replicatedDist {
    return this[this.domain];
  }
}
