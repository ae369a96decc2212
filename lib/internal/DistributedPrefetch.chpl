/*
  Windows: the box of a distributed array that a strip of a parallel loop reads, in place or copied here.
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

  private param plan = 0, fetch = 1;
  private param isDone = 0, wantsLess = 1, isMissing = 2;

  private record bounds {
    var low, high, distance, outerStep: int;
  }

  private record request {
    param rank: int;
    type placeType;
    var mode, reads, copy: int;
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
    const mode = window.mode, size = __primitive("size of", eltType);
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
    const isWanted = total > nearby && total <= sparsest * window.reads: real && !hasPrefetch;
    if mode == plan {
      const isMostlyHere = !staysAway && 2 * nearby >= total && total * size > smallBytes;
      return if isWanted && moves && (isTooLarge || isMostlyHere) then wantsLess else isDone;
    }

    var box = place.box;
    (box.first, box.strides, box.sizes) = (wanted.first, wanted.strides, wanted.sizes);
    if mode == fetch && window.copy != 0 && window.place.box == box then return isDone;
    chpl_releaseHere(window.copy: address);
    window.copy = 0;
    window.place = place;
    if mode != fetch || total == nearby then return isDone;
    if !isWanted || isTooLarge then return isMissing;

    var target = new chpl_flatLocator(rank, chpl_allocate(box.volume * size), sizes = box.sizes);
    window.copy = target.first: int;
    window.place.box = box;
    window.place.layOut(window.copy, size);
    window.place.cover(box, whole);
    target.steps = window.place.steps * size;
    const map = chpl_mapBetween(chpl_allPositions(whole.sizes, true), whole.general());
    if chpl_profiles then chpl_beginPrefetch();
    chpl_gather(eltType, target, new chpl_spreadLocator(this.type: unmanaged, number, map), positions, false);
    if chpl_profiles then chpl_endPrefetch();
    return isDone;
  }
}
