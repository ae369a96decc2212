/* Queries of enum types, and casts between enums and numbers. */
module ChapelEnums {
  /* The number of constants. */
  proc type enum.size param do return __primitive("enum size", this);

  /* The constant that is declared first. */
  proc type enum.first param do return __primitive("enum at", this, 0);

  /* The constant that is declared last. */
  proc type enum.last param do return __primitive("enum at", this, __primitive("enum size", this) - 1);

  /* Yields the constants in the order of their declaration. */
  iter type enum.these() {
    foreach i in 0..<__primitive("enum size", this) do yield __primitive("enum at", this, i);
  }

  proc chpl_enumHasValue(type t, param i: int) param do return !isNothingType(__primitive("enum value", t, i).type);

  private proc isNumberOrBool(type t) param do return isNumericType(t) || isBoolType(t);

  // Only constants before the first that is given a value lack one.
  private proc isConcrete(type t) param do return chpl_enumHasValue(t, 0);

  private proc valueOf(e: enum): int {
    type t = e.type;
    const position = __primitive("enum order", e);
    for param i in 0..<__primitive("enum size", t) {
      if chpl_enumHasValue(t, i) {
        if position == i then return __primitive("enum value", t, i): int;
      }
    }
    return 0;
  }

  // Whether each constant's value is one more than that of the one before it.
  private proc isConsecutive(type t) param {
    for param i in 1..<__primitive("enum size", t) {
      if __primitive("enum value", t, i): int != __primitive("enum value", t, 0): int + i then return false;
    }
    return true;
  }

  /* The integer value of a constant, as a `t`. Throws an `IllegalArgumentError` if the constant has none. */
  inline operator :(e: enum, type t) where isNumberOrBool(t) && isConcrete(e.type) {
    if isConsecutive(e.type) then return (__primitive("enum value", e.type, 0): int + chpl_indexToInt(e)): t;
    else return valueOf(e): t;
  }

  operator :(e: enum, type t) throws where isNumberOrBool(t) && !isConcrete(e.type) {
    if isAbstractEnumType(e.type) then
      compilerError("cannot cast abstract enum type '", e.type: string, "' to ", t: string);
    for param i in 0..<__primitive("enum size", e.type) {
      if !chpl_enumHasValue(e.type, i) {
        if __primitive("enum order", e) == i then
          throw new IllegalArgumentError("bad cast: enum '" + e.type: string + "." +
                                         __primitive("enum name", e.type, i) + "' has no integer value");
      }
    }
    return valueOf(e): t;
  }

  operator :(param e: enum, type t) param
      where (isIntegralType(t) || isBoolType(t) || isRealType(t)) &&
            chpl_enumHasValue(e.type, __primitive("enum order", e)) {
    return __primitive("enum value", e.type, __primitive("enum order", e)): t;
  }

  // The position of the first constant with that value, or -1.
  private proc positionOf(type t, param value: int) param {
    for param i in 0..<__primitive("enum size", t) {
      if chpl_enumHasValue(t, i) && __primitive("enum value", t, i): int == value then return i;
    }
    return -1;
  }

  /* The first constant whose value is `x`. Throws an `IllegalArgumentError` if there is none. */
  operator :(x: integral, type t: enum): t throws {
    if isAbstractEnumType(t) then compilerError("cannot cast to abstract enum type '", t: string, "'");
    for param i in 0..<__primitive("enum size", t) {
      if chpl_enumHasValue(t, i) {
        if x: int == __primitive("enum value", t, i): int then return __primitive("enum at", t, i);
      }
    }
    throw new IllegalArgumentError("bad cast from int '" + x: string + "' to enum '" + t: string + "'");
  }

  operator :(param x: integral, type t: enum) param where !isAbstractEnumType(t) {
    if positionOf(t, x: int) < 0 then compilerError("no constant of '", t: string, "' has the value ", x: string);
    return __primitive("enum at", t, positionOf(t, x: int));
  }

  operator :(x: bool, type t: enum): t throws do return (x: int): t;
  operator :(x: real, type t: enum): t throws do return (x: int): t;
}
