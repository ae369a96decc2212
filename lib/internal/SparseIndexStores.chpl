/*
  The indices of a sparse domain: a sorted vector of coordinates for each dimension. A compressed layout also knows
  where each row (or column) starts, so a search reads only that row's part of one vector.
*/
module SparseIndexStores {
  private param longestScan = 16;

  /* Indices sort by dimension `major` first. Only two dimensions can be taken in reverse. */
  record chpl_indexOrder {
    param major: int;

    inline proc precedes(a, b): bool {
      for param step in 0..<a.size {
        param d = if major == 0 then step else a.size - 1 - step;
        if a(d) != b(d) then return a(d) < b(d);
      }
      return false;
    }
  }

  private inline proc coordinateIn(param d, store, position: int) do return store.coordinate(d, position);

  class chpl_sparseStore : chpl_indexStore {
    param rank: int;
    type idxType;
    param isCompressed: bool;
    param major: int;
    var parent;
    var coordinates: rank*address;
    // Line `firstLine + i` has the positions from start(i) up to start(i + 1). Lines beyond these are empty.
    var starts: address;
    var firstLine, lineCount: int;
    // One locale's part of a distributed domain gets indices that have been checked against the whole parent.
    var checksIndices = true;

    proc deinit() {
      for param d in 0..<rank do chpl_release(coordinates(d));
      chpl_release(starts);
    }

    inline proc order do return new chpl_indexOrder(major);
    inline proc coordinate(param d: int, position: int) ref {
      return __primitive("at", idxType, coordinates(d), position);
    }
    inline proc indexAt(position: int) do return __primitive("map indices", "coordinateIn", rank, this, position);
    inline proc start(line: int) ref do return __primitive("at", int(32), starts, line);
    inline proc lineOf(i: idxType): int do return chpl_indexToInt(i): int - firstLine;

    /* The first position, and the one after the last, of the indices whose major coordinate is `i`. */
    inline proc span(i: idxType): 2*int {
      if isCompressed {
        const line = lineOf(i);
        return if line: uint < lineCount: uint then (start(line): int, start(line + 1): int) else (0, 0);
      } else {
        const first = firstFrom(major, i, 0, count);
        var end = first;
        while end < count && coordinate(major, end) == i do end += 1;
        return (first, end);
      }
    }

    /* The first position in low..<high whose coordinate is not below `i`, or else `high`. */
    inline proc firstFrom(param d: int, i: idxType, in low: int, high: int): int {
      var limit = high;
      while limit - low > longestScan {
        const middle = (low + limit) >> 1;
        if coordinate(d, middle) < i then low = middle + 1; else limit = middle;
      }
      while low < limit && coordinate(d, low) < i do low += 1;
      return low;
    }

    /* The position that the index has, or would have. */
    proc placeFor(idx: rank*idxType): int {
      var low = 0, high = count;
      while low < high {
        const middle = (low + high) >> 1;
        if order.precedes(indexAt(middle), idx) then low = middle + 1; else high = middle;
      }
      return low;
    }

    inline proc positionOf(idx: rank*idxType): int {
      if isCompressed {
        const (first, end) = span(idx(major));
        const position = firstFrom(1 - major, idx(1 - major), first, end);
        return if position < end && coordinate(1 - major, position) == idx(1 - major) then position else -1;
      } else {
        const position = placeFor(idx);
        return if position < count && indexAt(position) == idx then position else -1;
      }
    }

    /* Finds the starts anew. They cover the parent's lines, so that single additions seldom need this. */
    proc findStarts() {
      const lines = parent.impl.currentRanges()(major);
      var low = lines.chpl_alignedLow: int, high = lines.chpl_alignedHigh: int;
      if count > 0 {
        low = min(low, chpl_indexToInt(coordinate(major, 0)): int);
        high = max(high, chpl_indexToInt(coordinate(major, count - 1)): int);
      }
      firstLine = low;
      lineCount = max(high - low + 1, 0);
      chpl_release(starts);
      starts = chpl_allocateZeroed((lineCount + 1) * 4);
      for position in 0..<count do start(lineOf(coordinate(major, position)) + 1) += 1;
      for line in 0..<lineCount do start(line + 1) += start(line);
    }

    proc countInLine(i: idxType, change: int(32)) {
      const line = lineOf(i);
      if line: uint >= lineCount: uint then findStarts();
      else foreach later in line + 1..lineCount do start(later) += change;
    }

    proc insert(idx: rank*idxType): int {
      const position = placeFor(idx), size = __primitive("size of", idxType);
      if position < count && indexAt(position) == idx then return 0;
      if count == capacity {
        capacity = max(4, 2 * capacity);
        for param d in 0..<rank do chpl_regrow(coordinates(d), size, count, capacity);
        for follower in this do follower.reserve(capacity);
      }
      for param d in 0..<rank {
        chpl_shift(coordinates(d), size, position + 1, position, count - position);
        coordinate(d, position) = idx(d);
      }
      count += 1;
      if isCompressed then countInLine(idx(major), 1);
      for follower in this do follower.insertAt(position);
      return 1;
    }

    proc removeAt(position: int) {
      const line = coordinate(major, position);
      count -= 1;
      for param d in 0..<rank do
        chpl_shift(coordinates(d), __primitive("size of", idxType), position, position + 1, count - position);
      if isCompressed then countInLine(line, -1);
      for follower in this do follower.removeAt(position);
    }

    proc clear() {
      count = 0;
      lineCount = 0;
      for follower in this do follower.dropAll();
    }

    /* Merges in `givenCount` indices, in any order. Old indices that are not among them stay only if `keepsOld`. */
    proc merge(given: address, givenCount: int, keepsOld: bool) {
      type wholeType = rank*idxType;
      chpl_sortItems(wholeType, given, givenCount, order);
      const room = givenCount + (if keepsOld then count else 0);
      const sources = chpl_allocate(room * 4);
      var merged: rank*address;
      for param d in 0..<rank do merged(d) = chpl_allocate(room * __primitive("size of", idxType));
      var old = 0, next = 0, total = 0;
      while next < givenCount || (keepsOld && old < count) {
        const isOld = old < count &&
                      (next == givenCount || !order.precedes(__primitive("at", wholeType, given, next), indexAt(old)));
        const idx = if isOld then indexAt(old) else __primitive("at", wholeType, given, next);
        const before = next;
        while next < givenCount && __primitive("at", wholeType, given, next) == idx do next += 1;
        if keepsOld || next > before {
          for param d in 0..<rank do __primitive("at", idxType, merged(d), total) = idx(d);
          __primitive("at", int(32), sources, total) = (if isOld then old else -1): int(32);
          total += 1;
        }
        if isOld then old += 1;
      }
      for param d in 0..<rank do chpl_release(coordinates(d));
      coordinates = merged;
      count = total;
      capacity = room;
      if isCompressed then findStarts();
      for follower in this do follower.rearrange(sources, count, capacity);
      chpl_release(sources);
    }
  }
}
