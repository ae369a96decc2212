/* The sort behind `sorted` and `bulkAdd`: a merge sort of plain data, which is nearly linear on nearly sorted input. */
module IndexSorting {
  private param longestInsertion = 12;

  /* Sorts `count` items of raw memory by `order.precedes(a, b)`. */
  proc chpl_sortItems(type t, data: address, count: int, const ref order) {
    const spare = chpl_allocate((count / 2 + 1) * __primitive("size of", t));
    sortPart(t, data, 0, count, spare, order);
    chpl_release(spare);
  }

  private inline proc at(type t, data: address, i: int) ref do return __primitive("at", t, data, i);

  private proc sortPart(type t, data: address, start: int, end: int, spare: address, const ref order): void {
    if end - start <= longestInsertion {
      for next in start + 1..<end {
        const item = at(t, data, next);
        var hole = next;
        while hole > start && order.precedes(item, at(t, data, hole - 1)) {
          at(t, data, hole) = at(t, data, hole - 1);
          hole -= 1;
        }
        at(t, data, hole) = item;
      }
      return;
    }
    const middle = (start + end) / 2;
    sortPart(t, data, start, middle, spare, order);
    sortPart(t, data, middle, end, spare, order);
    // Only the part of the left half that overlaps the right half moves.
    var hole = middle;
    while hole > start && order.precedes(at(t, data, middle), at(t, data, hole - 1)) do hole -= 1;
    const moved = middle - hole, size = __primitive("size of", t);
    __primitive("copy bytes", spare, data + hole * size, moved * size);
    var left = 0, right = middle;
    while left < moved {
      if right < end && order.precedes(at(t, data, right), at(t, spare, left)) {
        at(t, data, hole) = at(t, data, right);
        right += 1;
      } else {
        at(t, data, hole) = at(t, spare, left);
        left += 1;
      }
      hole += 1;
    }
  }

  private record itemOrder {
    type itemType;
    var data: address;

    inline proc precedes(a: int, b: int): bool do return at(itemType, data, a) < at(itemType, data, b);
  }

  /* Yields copies of the items in order. The comparator is one of module Sort's, or `none` for `<`. */
  iter chpl_sortedItems(const ref items, comparator) {
    var copies = reshape(items, {0..<items.size});
    if comparator.type == nothing {
      var positions = for i in 0..<items.size do i;
      chpl_sortItems(int, positions.impl.data, positions.size, new itemOrder(copies.eltType, copies.impl.data));
      for i in positions do yield copies[i];
    } else {
      import Sort;
      Sort.sort(copies, comparator = comparator);
      for item in copies do yield item;
    }
  }
}
