/* Sorting of arrays and lists. `Comparators` says how to give an order. */
module Sort {
  public use Comparators, OldSort;
  private use SortRuns;

  private proc isSortable(x) param do return isArray(x) || __primitive("method resolves", x, "chpl_slot", 0);

  /*
    Sorts a one-dimensional array or a list, in parallel if it is large. With `stable`, equal elements keep their order,
    at the price of memory for a second array.
  */
  proc sort(ref x, comparator = new defaultComparator(), param stable: bool = false) where isSortable(x) {
    if !isArray(x) then x.chpl_lock.acquire();
    defer if !isArray(x) then x.chpl_lock.release();
    sortItems(x, comparator, if stable then algorithm.merge else algorithm.quick);
  }

  /* Sorts the elements of the array whose indices are in `region`. */
  proc sort(ref x: [], comparator, region: range(?), param stable: bool = false) {
    sort(x[region], comparator, stable);
  }

  /* Whether no element of the array or list goes before the one that is before it. */
  proc isSorted(const ref x, comparator = new defaultComparator()): bool where isSortable(x) {
    if chpl_rankOf(x) != 1 then compilerError("isSorted() requires a 1-D rectangular array");
    for i in 1..<x.size do
      if chpl_precedes(x.chpl_item((i,)), x.chpl_item((i - 1,)), comparator) then return false;
    return true;
  }

  /* Yields the items of anything that can be iterated, in order. */
  iter sorted(x, comparator = new defaultComparator()) {
    use List;
    var items: list(__primitive("stored type", __primitive("any item", x)));
    for item in x do items.pushBack(item);
    sort(items, comparator);
    for item in items do yield item;
  }
}
