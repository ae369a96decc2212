/* The methods that `map` has in Chapel 1.30 and before. */
module OldMap {
  private import Map.map;

  /* Now `replace`. */
  proc ref map.set(const k: keyType, in v: valType): bool do return replace(k, v);

  /* Now `addOrReplace`. */
  proc ref map.addOrSet(in k: keyType, in v: valType) do addOrReplace(k, v);

  /* Now indexing. */
  proc map.getValue(const k: keyType): valType throws {
    chpl_lock.acquire();
    defer chpl_lock.release();
    return table[chpl_slotOf(k)].val;
  }

  /* Now `get`. */
  proc map.getValue(const k: keyType, const sentinel: valType): valType do return get(k, sentinel);

  /* Now indexing. */
  proc map.getReference(const k: keyType) ref {
    chpl_lock.acquire();
    defer chpl_lock.release();
    const i = table.find(k);
    if i < 0 then halt("map index ", k, " out of bounds");
    return table[i].val;
  }

  /* Now indexing. */
  proc map.getBorrowed(const k: keyType) where isClassType(valType) do return getReference(k).borrow();
}
