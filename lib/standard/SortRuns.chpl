/*
  The sorting algorithms. They work on elements that lie side by side, and move them by their bytes, so no element is
  ever copied or assigned. Every scan is bounded, so an inconsistent comparator cannot lead one out of the run.
*/
module SortRuns {
  private use Comparators;

  /* Below this many elements, a new task costs more than it saves. */
  private param parallelSize = 1 << 14;
  private param insertionSize = 16;

  /* Elements that something else owns, and their order. */
  record run {
    type eltType;
    var data: address;
    var size: int;
    var order: address;
    type comparatorType;

    proc eltSize do return __primitive("size of", eltType);
    inline proc this(i: int) ref do return __primitive("at", eltType, data, i);
    inline proc over(data: address, size: int) do return new run(eltType, data, size, order, comparatorType);
    inline proc part(start: int, end: int) do return over(data + start * eltSize, end - start);

    inline proc precedes(const ref a, const ref b): bool {
      return chpl_precedes(a, b, __primitive("at", comparatorType, order, 0));
    }

    inline proc isBefore(i: int, j: int): bool do return precedes(this[i], this[j]);
    inline proc exchange(i: int, j: int) do chpl_swapBytes(this[i], this[j]);
    inline proc take(i: int, ref source) do __primitive("initialize", this[i], __primitive("move", source));
  }

  enum algorithm { quick, merge, heap, insertion }

  /* Sorts the items of a one-dimensional box. */
  proc sortItems(ref items, const ref comparator, param how: algorithm) {
    if isArray(items) then
      if !items.isRectangular() || items.rank != 1 then compilerError("sort() requires a 1-D rectangular array");
    const size = items.chpl_extents()(0);
    if size < 2 then return;
    type eltType = __primitive("static type", items.eltType);
    var r = new run(eltType, __primitive("place of", items.chpl_item((0,))), size,
                    __primitive("place of", comparator), comparator.type);
    const isContiguous = isArray(items) &&
                         __primitive("place of", items.chpl_item((r.size - 1,))) == r.data + (r.size - 1) * r.eltSize;
    if !isContiguous {
      r.data = chpl_allocate(r.size * r.eltSize);
      for i in 0..<r.size do r.take(i, items.chpl_item((i,)));
    }
    if how == algorithm.quick then quickSort(r, 2 * bitLength(r.size), spareLevels(), false);
    else if how == algorithm.merge then mergeSort(r);
    else if how == algorithm.heap then heapSort(r);
    else insertionSort(r);
    if !isContiguous {
      for i in 0..<r.size do __primitive("initialize", items.chpl_item((i,)), __primitive("move", r[i]));
      chpl_release(r.data);
    }
  }

  private proc bitLength(n: int): int do return 64 - __primitive("compute", "clz", n);

  // How many levels of the recursion start tasks: enough for several to each core, since the halves are uneven.
  private proc spareLevels(): int do return if here.maxTaskPar == 1 then 0 else bitLength(here.maxTaskPar) + 3;

  private proc insertionSort(r) {
    for i in 1..<r.size {
      if !r.isBefore(i, i - 1) then continue;
      var held = __primitive("move", r[i]);
      __primitive("forget", held);
      var hole = i;
      do {
        r.take(hole, r[hole - 1]);
        hole -= 1;
      } while hole > 0 && r.precedes(held, r[hole - 1]);
      r.take(hole, held);
    }
  }

  private proc siftDown(r, in parent: int, size: int) {
    while 2 * parent + 1 < size {
      var child = 2 * parent + 1;
      if child + 1 < size && r.isBefore(child, child + 1) then child += 1;
      if !r.isBefore(parent, child) then return;
      r.exchange(parent, child);
      parent = child;
    }
  }

  private proc heapSort(r) {
    for parent in 0..<r.size / 2 by -1 do siftDown(r, parent, r.size);
    for last in 1..<r.size by -1 {
      r.exchange(0, last);
      siftDown(r, 0, last);
    }
  }

  private proc medianOf(r, a: int, b: int, c: int): int {
    const ab = r.isBefore(a, b);
    if ab != r.isBefore(a, c) then return a;
    return if ab == r.isBefore(b, c) then b else c;
  }

  private proc pivotOf(r): int {
    const step = r.size / 9;
    if r.size < 128 then return medianOf(r, r.size / 4, r.size / 2, r.size - r.size / 4);
    return medianOf(r, medianOf(r, 0, step, 2 * step), medianOf(r, 3 * step, 4 * step, 5 * step),
                    medianOf(r, 6 * step, 7 * step, 8 * step));
  }

  /*
    Puts the elements that precede the pivot, which is first, to its left, and gives its new position. With
    `takesEqual`, those that equal it go there too. The loop has no branch on the data, so nothing is mispredicted.
  */
  private proc partition(r, param takesEqual: bool): int {
    const pivot = __primitive("move", r[0]);
    __primitive("forget", pivot);
    var boundary = 1;
    for i in 1..<r.size {
      const goesLeft = if takesEqual then !r.precedes(pivot, r[i]) else r.precedes(r[i], pivot);
      r.exchange(i, boundary);
      boundary += goesLeft: int;
    }
    r.exchange(0, boundary - 1);
    return boundary - 1;
  }

  // `hasFloor` says that the element before the run is an earlier pivot, which none of the run precedes.
  private proc quickSort(in r, in depth: int, levels: int, in hasFloor: bool): void {
    while r.size > insertionSize {
      if depth == 0 {
        heapSort(r);
        return;
      }
      depth -= 1;
      r.exchange(0, pivotOf(r));
      if hasFloor && !r.isBefore(-1, 0) {
        r = r.part(partition(r, takesEqual = true) + 1, r.size);
        continue;
      }
      const middle = partition(r, takesEqual = false);
      const left = r.part(0, middle), right = r.part(middle + 1, r.size);
      if levels > 0 && r.size >= parallelSize {
        coforall isRight in 0..1 do
          quickSort(if isRight then right else left, depth, levels - 1, isRight == 1 || hasFloor);
        return;
      }
      quickSort(left, depth, 0, hasFloor);
      r = right;
      hasFloor = true;
    }
    insertionSort(r);
  }

  private proc mergeSort(r) {
    const scratch = chpl_allocate(r.size * r.eltSize);
    mergeHalves(r, r.over(scratch, r.size), spareLevels());
    chpl_release(scratch);
  }

  private proc mergeHalves(r, scratch, levels: int): void {
    if r.size <= insertionSize {
      insertionSort(r);
      return;
    }
    const middle = r.size / 2;
    if levels > 0 && r.size >= parallelSize {
      coforall half in 0..1 {
        const start = half * middle, end = if half == 0 then middle else r.size;
        mergeHalves(r.part(start, end), scratch.part(start, end), levels - 1);
      }
    } else {
      mergeHalves(r.part(0, middle), scratch, 0);
      mergeHalves(r.part(middle, r.size), scratch, 0);
    }
    if !r.isBefore(middle, middle - 1) then return;
    __primitive("copy bytes", scratch.data, r.data, middle * r.eltSize);
    var left = 0, right = middle;
    while left < middle && right < r.size {
      const takesRight = r.precedes(r[right], scratch[left]);
      // The source is chosen by arithmetic, because a branch here would be mispredicted half the time.
      const leftPlace = __primitive("place of", scratch[left]);
      const gap = __primitive("place of", r[right]): int - leftPlace: int;
      r.take(left + right - middle, __primitive("at", r.eltType, leftPlace + (gap & -(takesRight: int)), 0));
      right += takesRight: int;
      left += 1 - takesRight: int;
    }
    __primitive("copy bytes", r.part(left + right - middle, r.size).data, scratch.part(left, middle).data,
                (middle - left) * r.eltSize);
  }
}
