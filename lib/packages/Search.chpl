/* Searching of one-dimensional arrays. Each search gives whether it found the value, and an index. */
module Search {
  public use Comparators, OldSort;

  private proc indicesIn(const ref Data, lo, hi) {
    if Data.rank != 1 then compilerError("searching requires a 1-D array");
    return Data.dim(0)[lo..hi] by (if Data.dim(0).stride < 0 then -1 else 1);
  }

  private proc strideOf(const ref Data) do return abs(Data.dim(0).stride): Data.idxType;

  /* A binary search if the array is `sorted`, and a linear one if not. */
  proc search(Data: [], val, comparator = new defaultComparator(), lo = Data.domain.low, hi = Data.domain.high,
              sorted = false) {
    return if sorted then binarySearch(Data, val, comparator, lo, hi) else linearSearch(Data, val, comparator, lo, hi);
  }

  /* The first index in `lo..hi` whose element equals `val`, or else the index that would follow the array's last. */
  proc linearSearch(Data: [], val, comparator = new defaultComparator(), lo = Data.domain.low, hi = Data.domain.high) {
    for i in indicesIn(Data, lo, hi) do
      if chpl_compare(Data[i], val, comparator) == 0 then return (true, i);
    return (false, Data.domain.high + strideOf(Data));
  }

  /* An index in `lo..hi` of a sorted array whose element equals `val`, or else the index where `val` belongs. */
  proc binarySearch(Data: [], val, comparator = new defaultComparator(), lo = Data.domain.low, hi = Data.domain.high) {
    const indices = indicesIn(Data, lo, hi);
    var first = 0, last = indices.size - 1;
    while first <= last {
      const middle = first + (last - first) / 2, i = indices.orderToIndex(middle);
      const order = chpl_compare(val, Data[i], comparator);
      if order == 0 then return (true, i);
      if order > 0 then first = middle + 1;
      else last = middle - 1;
    }
    return (false, indices.low + first: Data.idxType * strideOf(Data));
  }
}
