/*
  The storage of a local array of numbers, which a loop may use again. `spare` is nil in the source. In a loop,
  src/passes/loops/reuse-arrays.ts makes it the address of a variable that lasts for the whole loop.
*/
module ArrayReuse {
  // The allocator serves larger ones as fast, and keeping them would add to a program's memory.
  private param mostSpareBytes = 1 << 16;
  // Beyond this a bulk fill is faster than a loop.
  private param mostClearedInLoop = 32;

  proc chpl_isReusable(const ref dom, type eltType) param {
    if dom.isRectangular() then return !dom.impl.isSpread && chpl_defaultIsZero(eltType);
    else return false;
  }

  proc chpl_keepsStorage(type t) param {
    if isSubtype(t, unmanaged chpl_storage(?)) then return chpl_defaultIsZero(t.eltType);
    else return false;
  }

  private inline proc fresh(type eltType, const ref dom, clears: bool) {
    return new unmanaged chpl_storage(eltType, dom.chpl_share(false), none, clears);
  }

  /* A spare that follows a domain has kept up with it. Otherwise it must have the very same ranges. */
  private inline proc isAlike(const ref own, const ref wanted): bool {
    if own.link.pointer != wanted.link.pointer then return false;
    if own.link.exists then return true;
    for param d in 0..<own.rank {
      const a = own.ranges(d), b = wanted.ranges(d);
      if a.lowBound != b.lowBound || a.highBound != b.highBound then return false;
      if a.strides != strideKind.one then
        if a.stride != b.stride || a.alignment != b.alignment then return false;
    }
    return true;
  }

  pragma "never inline"
  pragma "takes storage"
  proc chpl_takeStorage(type eltType, const ref dom, clears: bool, spare: address) {
    if spare != nil {
      type storage = __primitive("static type", fresh(eltType, dom, clears));
      ref kept = __primitive("at", storage?, spare, 0);
      if const old = kept {
        kept = nil;
        if isAlike(old.layout.dom.impl, dom.impl) {
          if clears then clear(old);
          return old;
        }
        delete old;
      }
    }
    return fresh(eltType, dom, clears);
  }

  private inline proc clear(storage) {
    var zero: storage.eltType;
    if storage.count <= mostClearedInLoop && !isEnumType(zero.type) then
      for i in 0..<storage.count do storage.slot(i) = zero;
    else __primitive("fill bytes", storage.data, 0, storage.count * __primitive("size of", zero.type));
  }

  pragma "never inline"
  pragma "drops storage"
  proc chpl_dropStorage(storage, spare: address) {
    if spare != nil && storage.count * __primitive("size of", storage.eltType) <= mostSpareBytes {
      ref kept = __primitive("at", storage.type?, spare, 0);
      if kept == nil {
        kept = storage;
        return;
      }
    }
    delete storage;
  }
}
