/*
  Assignment and swap of whole rectangular arrays, a strided box at a time.

  A locator says, by position, which locale has which boxes of an array, and at which addresses. It is plain data.

    sizes                     The array's shape
    placement()               A distribution of the positions
    addressOn(id, position)   Within one of that locale's boxes, this is linear in the position
*/
module BulkTransfers {
  private extern proc hostGetStrided(near: address, id: int(32), far: address, bytes: int, axes: address,
                                     rank: int(32));
  private extern proc hostPutStrided(near: address, id: int(32), far: address, bytes: int, axes: address,
                                     rank: int(32));

  /* Elements that lie at even distances in one locale's memory. The steps are in bytes. */
  record chpl_flatLocator {
    param rank: int;
    var first: address;
    var steps, sizes: rank*int;

    inline proc home: int do return chpl_localeIn(first);

    inline proc addressOn(id: int, position): address {
      var offset = 0;
      for param d in 0..<rank do offset += position(d) * steps(d);
      return first + offset;
    }
  }

  record chpl_spreadLocator {
    type elementsType;
    var number: int;
    var map;

    inline proc piece do return chpl_pieceHere(elementsType, number);
    inline proc sizes do return map.view.sizes;
    proc placement() do return chpl_viewedDist(piece.distribution, map);
    proc addressOn(id: int, position): address do return piece.addressOn(number, id, map.toBase(position));
  }

  private proc isFlat(const ref locator) param do return __primitive("is subtype", locator, chpl_flatLocator(?));

  proc chpl_locatorOf(const ref layout) where chpl_isSpreadLayout(layout) {
    const positions = chpl_allPositions(layout.dom.chpl_extents(), true);
    const indices = chpl_mapBetween(positions, chpl_latticeOf(layout.dom.dims()).general());
    return new chpl_spreadLocator(layout.elementsType, layout.number, indices.through(layout.map));
  }

  // Inline, since a view that a call could see would have to stay in memory.
  inline proc chpl_locatorOf(const ref layout) where !chpl_isSpreadLayout(layout) {
    var start, steps: layout.rank*int;
    for param d in 0..<layout.rank do steps(d) = layout.step(d) * __primitive("size of", layout.eltType);
    return new chpl_flatLocator(layout.rank, __primitive("place of", layout.item(start)), steps, layout.dom.chpl_extents());
  }

  /* The elements at some positions, which lie in one box of that locale. */
  proc chpl_flatPart(const ref locator, id: int, const ref positions) {
    var part = new chpl_flatLocator(positions.rank, locator.addressOn(id, positions.first), sizes = positions.sizes);
    for param d in 0..<positions.rank do
      if positions.sizes(d) > 1 {
        var next = positions.first;
        next(d) += positions.stride(d);
        part.steps(d) = locator.addressOn(id, next): int - part.first: int;
      }
    return part;
  }

  /* Whether the values are an array whose bytes can be moved to the target. */
  proc chpl_movesInBulk(const ref target, const ref values) param {
    if !chpl_isDistributed || !isArray(values) then return false;
    else if target.eltType != values.eltType || target.rank != values.rank then return false;
    else return target.isRectangular() && values.isRectangular() && chpl_isBitwise(target.eltType);
  }

  proc chpl_isBitwise(type t) param {
    if chpl_defaultIsZero(t) then return true;
    else return __primitive("is plain data", t) && !__primitive("has own assignment", __primitive("zero", t));
  }

  inline proc chpl_moveInBulk(const ref target, const ref source, param swaps: bool) {
    if chpl_checks then chpl_checkShapes(target, source);
    if target.isEmpty() then return;
    if !swaps && takesCopyFromHere(target, source) {
      var near = chpl_rawArray({(...source.dims())}, source.eltType);
      chpl_moveInBulk(near, source, false);
      chpl_moveInBulk(target, near, false);
    } else if areBothHere(target, source) {
      moveHere(target.chpl_map, source.chpl_map, swaps);
    } else {
      moveAll(target.eltType, chpl_locatorOf(target.chpl_map), chpl_locatorOf(source.chpl_map), swaps);
    }
  }

  private proc areBothHere(const ref a, const ref b) param where !a.chpl_isPlain || !b.chpl_isPlain do return false;

  // It has no branch, so that src/passes/comm/localize-nests.ts can decide it for a whole nest.
  private inline proc areBothHere(const ref a, const ref b) where a.chpl_isPlain && b.chpl_isPlain {
    return chpl_isHere(a.chpl_map.origin) & chpl_isHere(b.chpl_map.origin);
  }

  /* The loop of a program for one locale. Where the two overlap, each element is read before it is written. */
  private inline proc moveHere(const ref target, const ref source, param swaps: bool) {
    const sizes = target.dom.chpl_extents(), positions = new chpl_positions(sizes), start = sizes * 0, end = sizes - 1;
    const to = __primitive("place of", target.item(start)): int, toEnd = __primitive("place of", target.item(end)): int;
    const from = __primitive("place of", source.item(start)): int,
          fromEnd = __primitive("place of", source.item(end)): int;
    if swaps {
      forall position in positions do target.item(position) <=> source.item(position);
    } else if toEnd < from || fromEnd < to {
      forall position in positions do target.item(position) = source.item(position);
    } else {
      for step in positions {
        const position = if to <= from then step else end - step;
        target.item(position) = source.item(position);
      }
    }
  }

  /* A loop over a slice by a domain that is not distributed runs here, so it means this locale's replicand. */
  private proc takesCopyFromHere(const ref target, const ref source) param {
    return chpl_isSpreadLayout(source.chpl_map) && chpl_replicates(source.chpl_map.piece.distribution) &&
           chpl_isSpreadLayout(target.chpl_map) && !chpl_isSpread(target);
  }

  inline operator =(ref target: _array(?), const ref source: _array(?)) where chpl_movesInBulk(target, source) {
    chpl_moveInBulk(target, source, false);
  }

  inline operator <=>(ref a: _array(?), ref b: _array(?)) where chpl_movesInBulk(a, b) {
    if !chpl_exchangeStorage(a, b) then chpl_moveInBulk(a, b, true);
  }

  /* A copy of plain data that may be remote, in one get. */
  private inline proc fetched(const ref far) {
    var near = __primitive("zero", far.type);
    __primitive("copy bytes", __primitive("address of", near), __primitive("address of", far),
                __primitive("size of", far.type));
    return near;
  }

  pragma "never inline"
  private proc moveAll(type eltType, in target, in source, param swaps: bool) {
    if isFlat(target) && isFlat(source) {
      moveBox(eltType, target, source, swaps);
    } else if isFlat(target) {
      on new locale(target.home) {
        const to = fetched(target);
        chpl_gather(eltType, to, fetched(source), chpl_allPositions(to.sizes, false), swaps);
      }
    } else {
      coforall id in chpl_busyLocales(target.placement(), chpl_allPositions(target.sizes, false)) do on new locale(id) {
        const to = fetched(target), from = fetched(source);
        const placement = to.placement(), whole = chpl_allPositions(to.sizes, false);
        for k in 0..<chpl_boxCount(placement, id, whole) {
          const box = chpl_box(placement, id, whole, k);
          if box.volume > 0 then chpl_gather(eltType, chpl_flatPart(to, id, box), from, box, swaps);
        }
      }
    }
  }

  /* Fills `target` from the source's elements at some positions. Unless the source is flat, `target` is here. */
  proc chpl_gather(type eltType, const ref target, const ref source, const ref positions, param swaps: bool) {
    if isFlat(source) {
      moveBox(eltType, target, chpl_flatPart(source, 0, positions), swaps);
    } else {
      for (id, box) in chpl_partsOf(source, positions) do
        moveBox(eltType, chpl_flatPart(target, 0, positions.positionsOf(box)), chpl_flatPart(source, id, box), swaps);
    }
  }

  /* Fills `near`, which is here, from a distributed array's elements at some positions, or those from it. */
  proc chpl_exchange(type eltType, const ref near, const ref spread, const ref positions, puts: bool) {
    for (id, box) in chpl_partsOf(spread, positions) {
      const own = chpl_flatPart(near, 0, positions.positionsOf(box)), other = chpl_flatPart(spread, id, box);
      transfer(eltType, if puts then other else own, if puts then own else other);
    }
  }

  /* Yields each box that a distributed array has among the positions, with the number of its locale. */
  iter chpl_partsOf(const ref locator, const ref positions) {
    const placement = locator.placement();
    // The owner of the first often has them all.
    var id = placement.chpl_ownerOf(positions.first), missing = positions.volume;
    for 1..totalLocales {
      if chpl_isSeen(placement, id) then
        for k in 0..<chpl_boxCount(placement, id, positions) {
          const box = chpl_box(placement, id, positions, k);
          missing -= box.volume;
          if box.volume > 0 then yield (id, box);
        }
      if missing == 0 then break;
      id = (id + 1) % totalLocales;
    }
  }

  /* A copy of the elements, here. The caller releases it. */
  private proc buffered(type eltType, const ref source) {
    var saved = source, bytes = __primitive("size of", eltType);
    for param d in 0..<saved.rank by -1 {
      saved.steps(d) = bytes;
      bytes *= saved.sizes(d);
    }
    saved.first = chpl_allocate(bytes);
    transfer(eltType, saved, source);
    return saved;
  }

  private proc moveBox(type eltType, const ref target, const ref source, param swaps: bool) {
    if !swaps && (target.home == here.globalId || source.home == here.globalId) {
      transfer(eltType, target, source);
    } else {
      const saved = buffered(eltType, source);
      if swaps then moveBox(eltType, source, target, false);
      transfer(eltType, target, saved);
      chpl_release(saved.first);
    }
  }

  /* At least one of the two is here. */
  private proc transfer(type eltType, const ref target, const ref source) {
    if target.home == source.home {
      copyHere(eltType, target, source);
    } else {
      const gets = target.home == here.globalId;
      const near = if gets then target else source, far = if gets then source else target;
      var axes: target.rank*(3*int);
      for param d in 0..<target.rank do axes(d) = (near.sizes(d), near.steps(d), far.steps(d));
      const there = chpl_atLocale(far.first, here.globalId), id = far.home: int(32), rank = target.rank: int(32);
      const bytes = __primitive("size of", eltType);
      if gets then hostGetStrided(near.first, id, there, bytes, __primitive("address of", axes), rank);
      else hostPutStrided(near.first, id, there, bytes, __primitive("address of", axes), rank);
    }
  }

  // The most elements that one step of a local copy takes.
  private param runLength = 1 << 14;

  private proc copyHere(type eltType, const ref target, const ref source) {
    param last = target.rank - 1;
    var runs = target.sizes;
    runs(last) = (runs(last) + runLength - 1) / runLength;
    if chpl_volume(target.sizes) <= runLength then
      for run in new chpl_positions(runs) do copyRun(eltType, target, source, run);
    else
      forall run in new chpl_positions(runs) do copyRun(eltType, target, source, run);
  }

  private proc copyRun(type eltType, const ref target, const ref source, in start) {
    param last = target.rank - 1;
    start(last) *= runLength;
    const count = min(runLength, target.sizes(last) - start(last)), size = __primitive("size of", eltType);
    const to = target.addressOn(0, start): int, from = source.addressOn(0, start): int;
    const toStep = target.steps(last), fromStep = source.steps(last);
    if toStep == size && fromStep == size then
      __primitive("copy bytes", to: address, from: address, count * size);
    else
      for i in 0..<count do
        __primitive("initialize", __primitive("at", eltType, (to + i * toStep): address, 0),
                    __primitive("at", eltType, (from + i * fromStep): address, 0));
  }
}
