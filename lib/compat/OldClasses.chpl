/* The methods of `owned` and `shared` before 2.0, and the old name of RootClass. */
module OldClasses {
  type object = RootClass;

  proc type owned.create(in x) do return owned.adopt(x);
  proc type shared.create(in x) do return if isSharedClass(x) then x else shared.adopt(x);

  private proc isOwner(type t) param do return isOwnedClassType(t) || isSharedClassType(t);

  proc chpl_clear(ref owner) where isOwner(owner.type) {
    __primitive("deinitialize", owner);
    __primitive("initialize", owner, __primitive("zero", owner.type));
  }

  proc chpl_retain(ref owner, x: unmanaged) where isOwner(owner.type) {
    if !isSubtype(x.type: borrowed class?, owner.type: borrowed class?) then
      compilerError("a '", owner.type: string, "' cannot retain a '", x.type: string, "'");
    __primitive("deinitialize", owner);
    __primitive("initialize", owner, __primitive("reinterpret", owner.type, x));
  }

  proc chpl_releaseObject(ref owner: owned) do return owned.release(owner);
}
