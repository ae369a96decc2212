/* What `List`, `Map` and `Set` share. */
module Collections {
  private extern proc hostYield();

  /* The lock of a collection. It does nothing, and takes no room, unless `isUsed`. Its holder may wait. */
  record collectionLock {
    param isUsed: bool;
    var state: if isUsed then int(32) else nothing;

    inline proc acquire() {
      if isUsed then
        while __primitive("atomic", "xchg", state, 1: int(32)) != 0 do hostYield();
    }

    inline proc release() {
      if isUsed then __primitive("atomic", "store", state, 0: int(32));
    }
  }

  proc requireConcrete(type t, param role: string) {
    if isGenericType(t) then compilerError(role, " type cannot currently be generic");
  }

  proc requireCopyable(type t, param collection: string) {
    if !isCopyableType(t) then compilerError("cannot copy the items of a ", collection, " of '", t: string, "'");
  }

  /* The type that a loop over `items` would store. */
  proc storedItemType(items) type do return __primitive("stored type", __primitive("any item", items));

  /* `==`, with one answer for arrays too. */
  inline proc areEqual(const ref a, const ref b): bool {
    if isArray(a) then return a.equals(b);
    else return a == b;
  }

  /* An array from 0 with copies of the `count` items. */
  proc arrayOfItems(type eltType, count: int, items) {
    var result = chpl_rawArray({0..<count}, __primitive("static type", eltType));
    var position = 0;
    for item in items {
      __primitive("initialize", result.impl.slot(position), item);
      position += 1;
    }
    return result;
  }
}
