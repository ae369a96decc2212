/*
  Windows: the box of a distributed array that a strip of a parallel loop uses, in place or copied here.
  src/passes/comm/windows.ts writes the requests.
*/
module DistributedPrefetch {
  private extern proc hostWorkerCount(): int;

  /* The copies of one array on a locale take at most so much together, though each task may have `leastLimit`. */
  private param localeLimit = 256 << 20, leastLimit = 4 << 20;
  /* A window of this size is not worth halving to save local copying. */
  private param smallBytes = 32 << 10;
  /* A copy must not have more than so many elements for each read. */
  private param sparsest = 4;

  private param plan = 0, fetch = 1, release = 2;
  private param isDone = 0, wantsLess = 1, isMissing = 2;

  private record bounds {
    var low, high, distance, outerStep: int;
  }

  private record request {
    param rank: int;
    type placeType;
    /* `writes` counts different elements. It is negative if the loop only reads. */
    var mode, reads, writes, copy: int;
    var dims: rank*bounds;
    var place: placeType;
  }

  /* What a pass may ask of the prefetcher. */
  private param stridedWindows = 0, unitWindows = 1, runs = 2;

  proc chpl_elements.hasWindows param {
    return !isPacked && !hasHalo && !chpl_replicates(distribution) && chpl_isBitwise(eltType);
  }

  /* The elements that count as here, for an access to this index. */
  inline proc chpl_elements.placeFor(number: int, idx, param takesCopies: bool) const ref {
    if !__primitive("optimizes communication") || rank > 3 || !(hasWindows || isPacked) {
      return firstPlace(takesCopies);
    } else {
      param offer = if isPacked then runs else if place.box.isUnit then unitWindows else stridedWindows;
      const found = prefetcher(number, __primitive("address of", firstPlace(takesCopies)), nil, offer,
                               idx(0), idx(min(1, rank - 1)), idx(rank - 1));
      return __primitive("at", place.type, found, 0);
    }
  }

  pragma "never inline"
  pragma "prefetcher"
  proc chpl_elements.prefetcher(number: int, ownPlace: address, asked: address, offer: int, i: int, j: int, k: int) {
    if asked == nil then return ownPlace;
    // The loop may use this array only under a condition, without which the piece is none.
    const isPiece = __primitive("address of", this) != nil && __primitive("is instance", this, this.type);
    if isPacked {
      ref found = __primitive("at", place.type, asked, 0);
      if isPiece then placeAround(if rank == 1 then (i,) else if rank == 2 then (i, j) else (i, j, k), found);
    } else if isPiece {
      ref window = __primitive("at", request(rank, place.type), asked, 0);
      window.mode = serve(number, window);
    }
    return ownPlace;
  }

  /* The positions in `whole` of the indices that are asked for. */
  private proc wantedPositions(const ref whole, const ref dims, param isUnit: bool) {
    var wanted = chpl_allPositions(whole.sizes, false);
    for param d in 0..<whole.rank {
      const stride = whole.stride(d), size = whole.sizes(d);
      const one = (dims(d).low - whole.first(d)) / stride, other = (dims(d).high - whole.first(d)) / stride;
      const step = if isUnit || dims(d).distance % stride != 0 then 1 else max(1, abs(dims(d).distance / stride));
      const low = min(one, other), high = min(size - 1, max(one, other));
      wanted.first(d) = if low < 0 then chpl_residue(low, step) else low;
      wanted.strides(d) = step;
      wanted.sizes(d) = if high < wanted.first(d) then 0 else (high - wanted.first(d)) / step + 1;
    }
    return wanted;
  }

  /* How many of a dimension's wanted indices the box has, if they are evenly spaced there. */
  private proc overlap(const ref box, const ref wanted, param d: int): int {
    const (step, size) = (wanted.stride(d), wanted.sizes(d));
    if box.sizes(d) == 0 || (size > 1 && step % box.stride(d) != 0) then return 0;
    if (wanted.first(d) - box.first(d)) % box.stride(d) != 0 then return 0;
    const (first, last) = ((wanted.first(d) - box.first(d)) / box.stride(d), (wanted.last(d) - box.first(d)) / box.stride(d));
    const span = min(max(first, last), box.sizes(d) - 1) - max(min(first, last), 0);
    return if span < 0 then 0 else span / max(1, abs(step / box.stride(d))) + 1;
  }

  proc chpl_elements.serve(number: int, ref window): int {
    const mode = window.mode, size = __primitive("size of", eltType), isWritten = window.writes >= 0;
    if mode != plan && isWritten && window.copy != 0 then writeBack(number, window);
    if mode == release || isAllHere(window.dims) {
      if mode != plan then close(window);
      return isDone;
    }

    const positions = wantedPositions(whole, window.dims, place.box.isUnit), wanted = whole.general().part(positions);
    var nearby = 1.0, total = 1.0, staysAway = false, moves = false;
    for param d in 0..<rank {
      const part = overlap(place.box, wanted, d), isMoving = window.dims(d).outerStep != 0;
      nearby *= part;
      total *= wanted.sizes(d);
      moves ||= isMoving;
      staysAway ||= part < wanted.sizes(d) && !isMoving;
    }
    const isTooLarge = total * size > max(leastLimit, localeLimit / hostWorkerCount());
    const isDense = if isWritten then total == window.writes && liesWithin(whole, window.dims)
                    else total <= sparsest * window.reads: real;
    const isWanted = total > nearby && isDense && !hasPrefetch;
    if mode == plan {
      const isMostlyHere = !staysAway && 2 * nearby >= total && total * size > smallBytes;
      return if isWanted && moves && (isTooLarge || isMostlyHere) then wantsLess else isDone;
    }

    var box = place.box;
    (box.first, box.strides, box.sizes) = (wanted.first, wanted.strides, wanted.sizes);
    if window.copy != 0 && window.place.box == box then return isDone;
    close(window);
    if total == nearby then return isDone;
    if !isWanted || isTooLarge then return isMissing;

    window.copy = chpl_allocate(box.volume * size): int;
    window.place.box = box;
    window.place.layOut(window.copy, size);
    window.place.cover(box, whole);
    if window.reads > 0 then move(number, window, positions, false);
    return isDone;
  }

  inline proc chpl_elements.isAllHere(const ref dims): bool {
    var low, high: rank*int;
    for param d in 0..<rank do (low(d), high(d)) = (dims(d).low, dims(d).high);
    return if place.box.isUnit then place.covers(low) & place.covers(high) else false;
  }

  /* Indices are computed in 32 bits or more, so within these limits they are what the request says. */
  private proc liesWithin(const ref whole, const ref dims): bool {
    for param d in 0..<whole.rank {
      const first = whole.first(d), last = whole.last(d);
      if dims(d).low < min(first, last) || dims(d).high > max(first, last) || abs(last - first) >= 1 << 32 then
        return false;
    }
    return true;
  }

  inline proc chpl_elements.close(ref window) {
    if window.copy != 0 then chpl_releaseHere(window.copy: address);
    window.copy = 0;
    window.place = place;
  }

  proc chpl_elements.writeBack(number: int, ref window) {
    move(number, window, whole.general().positionsOf(window.place.box), true);
    close(window);
  }

  /* Fills the copy from the array's elements at those positions, or puts it back there. */
  proc chpl_elements.move(number: int, const ref window, const ref positions, putsBack: bool) {
    const copy = new chpl_flatLocator(rank, window.copy: address, window.place.steps * __primitive("size of", eltType),
                                      window.place.box.sizes);
    const map = chpl_mapBetween(chpl_allPositions(whole.sizes, true), whole.general());
    if chpl_profiles then chpl_beginPrefetch();
    chpl_exchange(eltType, copy, new chpl_spreadLocator(this.type: unmanaged, number, map), positions, putsBack);
    if chpl_profiles then chpl_endPrefetch();
  }
}
