/* The names that `Reflection` has in Chapel 1.31 and before. */
module OldReflection {
  /* Now `getNumFields`. */
  proc numFields(type t) param: int do return __primitive("field count", t);
}
