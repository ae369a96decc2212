/* The elements that one locale has of a distributed array. */
module DistributedPieces {
  /* What a locale has learnt of another's place. */
  private record knownPlace {
    var place;
    var isKnown: int;
  }

  private proc storedBox(const ref distribution, const ref whole) {
    if chpl_hasManyBoxes(distribution, whole.rank) {
      var low, high: whole.rank*int, isEmpty = true;
      for k in 0..<chpl_boxCount(distribution, here.globalId, whole) {
        const box = chpl_box(distribution, here.globalId, whole, k);
        if box.volume == 0 then continue;
        const a = distribution.chpl_packedIndex(box.first), b = distribution.chpl_packedIndex(box.last);
        if isEmpty then (low, high) = (a, a);
        for param d in 0..<whole.rank do (low(d), high(d)) = (min(low(d), a(d), b(d)), max(high(d), a(d), b(d)));
        isEmpty = false;
      }
      var hull = chpl_allPositions(low, true);
      hull.first = low;
      for param d in 0..<whole.rank do hull.sizes(d) = if isEmpty then 0 else high(d) - low(d) + 1;
      return hull;
    } else {
      return chpl_withHalo(distribution, chpl_box(distribution, here.globalId, whole, 0));
    }
  }

  /* The part of a piece that a view needs. Its elements are raw until they are initialized. */
  pragma "array storage"
  class chpl_elements {
    type eltType;
    var distribution;
    /* All indices of the array. */
    var whole;
    var place: chpl_place(storedBox(distribution, whole).type);
    /* The indices that are this locale's, if they are one box. */
    var own: place.box.type;
    /* Where a write is tried first, if not in `place`: without the halo, or in the first of several boxes. */
    var home: place.type;
    var data: int;
    // A `knownPlace` for each locale.
    var known: int;
    // The first of its prefetch patterns.
    var patterns: int;
    // For the profiler: where the array was made.
    var origin = if chpl_profiles then chpl_profileOrigin() else none;

    proc rank param do return whole.rank;
    proc isPacked param do return chpl_hasManyBoxes(distribution, rank);
    proc hasHalo param do return chpl_hasHalo(distribution);

    /* Whether a prefetch pattern is in force for the array. */
    proc hasPrefetch param where !chpl_prefetches do return false;
    inline proc hasPrefetch where chpl_prefetches do return patterns != 0;

    proc allocate() {
      place.box = storedBox(distribution, whole);
      var total = 1.0;
      for param d in 0..<rank do total *= place.box.sizes(d): uint;
      const size = __primitive("size of", eltType);
      // A size that overflows must fail as one that is too large does.
      const wanted = if total * size > 1e15 then 1 << 50 else place.box.volume * size;
      data = (if chpl_defaultIsZero(eltType) then chpl_allocateZeroed(wanted) else chpl_allocate(wanted)): int;
      if hasHalo then own = chpl_box(distribution, here.globalId, whole, 0);
      layOut();
      clearPlaces();
    }

    inline proc clearPlaces() do known = chpl_allocateZeroed(totalLocales * __primitive("size of", knownPlace(place.type))): int;

    proc layOut() {
      place.layOut(data, __primitive("size of", eltType));
      if !isPacked then place.cover(place.box, chpl_withHalo(distribution, whole));
      if hasHalo {
        home = place;
        home.cover(own, whole);
      } else if isPacked {
        var first = whole.first;
        if place.box.volume > 0 then first = chpl_box(distribution, here.globalId, whole, 0).first;
        placeAround(first, home);
      }
    }

    /* Of several boxes, the one that has this index, if that is here. The index need not be one of the array's. */
    proc placeAround(idx, ref found: place.type) {
      found = place;
      found.box.sizes(0) = 0;
      if __primitive("method resolves", distribution, "chpl_runAround", idx) {
        if place.box.volume > 0 && distribution.chpl_ownerOf(idx) == here.globalId {
          const (low, high) = distribution.chpl_runAround(idx), packed = distribution.chpl_packedIndex(idx);
          const first = whole.first, last = whole.last;
          for param d in 0..<rank {
            found.box.first(d) = max(low(d), min(first(d), last(d)));
            found.box.sizes(d) = max(0, min(high(d), max(first(d), last(d))) - found.box.first(d) + 1);
            found.origin += (packed(d) - idx(d)) * place.steps(d) * __primitive("size of", eltType);
          }
        }
      }
      found.cover(found.box, whole);
    }

    inline proc coordinatesOf(idx) do return if isPacked then distribution.chpl_packedIndex(idx) else idx;

    inline proc ownerOf(in idx): int {
      // An index of the halo around the whole array goes with the nearest one inside.
      if hasHalo {
        const first = whole.first, last = whole.last;
        for param d in 0..<rank do idx(d) = max(min(first(d), last(d)), min(max(first(d), last(d)), idx(d)));
      }
      return distribution.chpl_ownerOf(idx);
    }

    inline proc localElement(idx) ref do return place.element(eltType, coordinatesOf(idx));

    /* The place in which an access looks first. With `takesCopies`, the halo counts. */
    inline proc firstPlace(param takesCopies: bool) const ref {
      if isPacked || (hasHalo && !takesCopies) then return home;
      else return place;
    }

    inline proc element(number: int, idx, param takesCopies: bool) ref {
      return elementFrom(placeFor(number, idx, takesCopies), number, idx);
    }

    /* One that should be here. Only a test against a place lets a nest do without the divisions of its coordinates. */
    inline proc expectedElement(number: int, idx) ref {
      if isPacked then return element(number, idx, true);
      else if place.box.isUnit then return localElement(idx);
      else return elementFrom(place, number, idx);
    }

    inline proc elementFrom(const ref near, number: int, idx) ref {
      const found = if near.covers(idx) then __primitive("place of", near.element(eltType, idx))
                    else findElsewhere(number, (...idx));
      return __primitive("element", eltType, found, 0, 1);
    }

    // The common ranks pass scalars, so that the loop that calls them keeps no tuple in memory.
    pragma "never inline"
    pragma "lookup"
    proc findElsewhere(number: int, i: int): address {
      return addressOn(number, ownerOf((i,)), (i,));
    }

    pragma "never inline"
    pragma "lookup"
    proc findElsewhere(number: int, i: int, j: int): address {
      return addressOn(number, ownerOf((i, j)), (i, j));
    }

    pragma "never inline"
    pragma "lookup"
    proc findElsewhere(number: int, i: int, j: int, k: int): address {
      return addressOn(number, ownerOf((i, j, k)), (i, j, k));
    }

    pragma "never inline"
    pragma "lookup"
    proc findElsewhere(number: int, idx: int...): address where idx.size > 3 {
      return addressOn(number, ownerOf(idx), idx);
    }

    /* Where a locale stores an element. It communicates only the first time that it is asked about that locale. */
    proc addressOn(number: int, id: int, const ref idx): address {
      if chpl_checks && (id < 0 || id >= totalLocales) then chpl_halt("a distribution gave an index to no locale");
      ref entry = __primitive("at", knownPlace(place.type), known: address, id);
      if __primitive("atomic", "unordered load", entry.isKnown) == 0 {
        const other = chpl_pieceOn(this.type: unmanaged, number, id);
        __primitive("copy bytes", __primitive("address of", entry.place), __primitive("address of", other.place),
                    __primitive("size of", place.type));
        if chpl_profiles then chpl_profileExtent(this, id, entry.place);
        __primitive("atomic", "store", entry.isKnown, 1);
      }
      const coordinates = coordinatesOf(idx);
      if chpl_checks && !entry.place.box.contains(coordinates) then
        chpl_halt("array index out of bounds: the locale to which its distribution gives it does not store it");
      return chpl_atLocale(__primitive("place of", entry.place.element(eltType, coordinates)), id);
    }

    /* Yields the index of each element that is stored here, if the array has the indices `all` and that place. */
    iter storedIndices(const ref all, const ref at) {
      for k in 0..<chpl_boxCount(distribution, here.globalId, all) do
        for idx in (if isPacked then chpl_box(distribution, here.globalId, all, k) else at.box) do yield idx;
    }

    inline proc isCopy(idx, isSeen: bool): bool do return !isSeen || (hasHalo && !own.contains(idx));

    /* Gives default values to the elements that a loop over the array reaches, or to those that are copies. */
    proc initialize(const ref element, param ofCopies: bool, isSeen: bool) {
      for idx in storedIndices(whole, place) do
        if isCopy(idx, isSeen) == ofCopies {
          if element.type != nothing || __primitive("has default", eltType) then
            chpl_initializeElement(localElement(idx), element);
          else
            chpl_fail("not supported: a halo or replicands of elements that have no default value");
        }
    }

    proc release() {
      if !__primitive("is plain data", eltType) then
        for idx in storedIndices(whole, place) do __primitive("deinitialize", localElement(idx));
      chpl_releaseHere(data: address);
      forgetPlaces();
    }

    inline proc forgetPlaces() {
      if chpl_profiles then chpl_forgetExtents(this);
      chpl_releaseHere(known: address);
    }

    /* Elements whose indices stay keep their values. */
    proc resize(const ref indices, const ref element) {
      const oldWhole = whole, old = place, oldData = data;
      forgetPlaces();
      whole = indices;
      allocate();
      for idx in storedIndices(whole, place) {
        if oldWhole.contains(idx) && old.box.contains(coordinatesOf(idx)) then
          __primitive("initialize", localElement(idx), __primitive("move", old.element(eltType, coordinatesOf(idx))));
        else if !chpl_defaultIsZero(eltType) then
          chpl_initializeNewElement(localElement(idx), element);
      }
      if !__primitive("is plain data", eltType) then
        for idx in storedIndices(oldWhole, old) do
          if !(oldWhole.contains(idx) && (if isPacked then whole.contains(idx) else place.box.contains(idx))) then
            __primitive("deinitialize", old.element(eltType, coordinatesOf(idx)));
      chpl_releaseHere(oldData: address);
    }
  }
}
