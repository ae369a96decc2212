/* Ownership of objects, and casts that can fail. */
module ChapelClasses {
  private inline proc pointerIn(const ref x) ref do return __primitive("at", address, __primitive("place of", x), 0);

  inline proc chpl_transfer(ref x) {
    const pointer = pointerIn(x);
    pointerIn(x) = nil;
    return __primitive("reinterpret", x.type, pointer);
  }

  // The object's header counts its owners beyond the first.
  inline proc chpl_share(const ref x) {
    const pointer = pointerIn(x);
    if pointer != nil then __primitive("atomic", "add", __primitive("at", int(32), pointer, 1), 1: int(32));
    return __primitive("reinterpret", x.type, pointer);
  }

  inline proc chpl_ownedToShared(in x: owned) do return takeAs(x, x.type: shared);

  private inline proc takeAs(ref x, type t) {
    const pointer = pointerIn(x);
    pointerIn(x) = nil;
    return __primitive("reinterpret", t, pointer);
  }

  proc chpl_castClass(in x, type t): t where __primitive("is nilable", t) {
    if x == nil || !__primitive("is instance", x, t) then return __primitive("zero", t);
    return retyped(x, t);
  }

  proc chpl_castClass(in x, type t): t throws where !__primitive("is nilable", t) {
    if x == nil then throw new NilClassError();
    if !__primitive("is instance", x, t) then
      throw new ClassCastError("cannot cast class to type - the target type is not the runtime type or its parent");
    return retyped(x, t);
  }

  private inline proc retyped(in x, type t): t {
    if isOwnedClassType(t) || isSharedClassType(t) then return takeAs(x, t);
    else return __primitive("reinterpret", t, x);
  }

  proc chpl_deleteAll(objects) {
    for each in objects do delete each;
  }

  /* Takes over an unmanaged object, or that of another `owned`. */
  proc type owned.adopt(in object: unmanaged) do return __primitive("reinterpret", object.type: owned, object);
  proc type owned.adopt(in object: owned) do return object;

  /* Gives up the object, which the caller must then delete. */
  proc type owned.release(ref object: owned) do return takeAs(object, object.type: unmanaged);

  /* Takes over an unmanaged or an owned object. */
  proc type shared.adopt(in object: unmanaged) do return __primitive("reinterpret", object.type: shared, object);
  proc type shared.adopt(in object: owned) do return chpl_ownedToShared(object);
}
