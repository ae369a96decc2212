/* One element for each locale. */
module PrivateDist {
  /* Gives index `i` to locale `i`. */
  record privateDist {
    /* All locales. */
    proc targetLocales() do return allLocales;

    /* The locale that holds an index. */
    proc idxToLocale(idx: int): locale do return allLocales[idx];

    inline proc chpl_ownerOf(idx): int where idx.size == 1 do return max(0, min(totalLocales - 1, idx(0): int));

    proc chpl_ownedRanges(id: int, ranges) {
      const low = if id == 0 then min(int) else id, high = if id == totalLocales - 1 then max(int) else id;
      return (ranges(0)[low..high],);
    }
  }

  /* The domain of an array that has an element on each locale, at `here.globalId`. */
  const PrivateSpace = {0..<totalLocales} dmapped new privateDist();
}
