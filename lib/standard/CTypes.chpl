/* The scalar types and the pointers of C, for procedures that are `extern` or `export`. A `long` has 64 bits. */
module CTypes {
  /* The integers of C, at their widths on 64-bit Linux. */
  type c_char = int(8), c_schar = int(8), c_uchar = uint(8), c_short = int(16), c_ushort = uint(16);
  type c_int = int(32), c_uint = uint(32), c_long = int, c_ulong = uint, c_longlong = int, c_ulonglong = uint;
  type c_size_t = uint, c_ssize_t = int, c_ptrdiff = int, c_intptr = int, c_uintptr = uint;

  /* Its floating-point types. */
  type c_float = real(32), c_double = real;

  /* The address of a value, or of the first of several, or `nil`. `c_ptr(void)` says nothing of their type. */
  pragma "plain data"
  pragma "coercible"
  pragma "converts from nil"
  record c_ptr {
    /* The type of what it points at. */
    type eltType;
    /* Whether that is read-only, as for a `c_ptrConst`. */
    param isConst = false;
    var chpl_address: address;

    /* The value at the address, or so many values further on. */
    inline proc deref() ref where !isConst do return this[0];
    inline proc deref() const ref where isConst do return this[0];
    inline proc this(i: integral) ref where !isConst do return at(this, i: int);
    inline proc this(i: integral) const ref where isConst do return at(this, i: int);

    /* Writes the address in hexadecimal. */
    proc serialize(writer, ref serializer) throws do writer.writef("0x%xu", chpl_address: int: uint);

    proc type chpl_foreignName param do return (if isConst then "const *" else "*") + chpl_foreignScalar(eltType);
  }

  /* A pointer through which nothing is written. */
  proc c_ptrConst(type eltType) type do return c_ptr(eltType, true);

  private inline proc at(pointer: c_ptr(?), i: int) ref {
    if pointer.eltType == void then compilerError("cannot dereference a c_ptr(void): cast it first");
    if chpl_checks && pointer.chpl_address == nil then chpl_halt("attempt to dereference nil");
    return __primitive("at", pointer.eltType, pointer.chpl_address, i);
  }

  private inline proc pointerTo(type eltType, param isConst: bool, place: address) {
    return new c_ptr(eltType, isConst, place);
  }

  proc type c_ptr.chpl_converts(type to) param {
    return (to.eltType == eltType || to.eltType == void) && (to.isConst || !isConst);
  }

  inline proc c_ptr.chpl_converted(type to) do return pointerTo(to.eltType, to.isConst, chpl_address);

  /* Pointers are assigned, compared and moved as in C. */
  inline operator c_ptr.=(ref a: c_ptr(?), b: a.type) do a.chpl_address = b.chpl_address;
  inline operator c_ptr.==(a: c_ptr(?), b: c_ptr(?)) do return a.chpl_address == b.chpl_address;
  inline operator c_ptr.!=(a: c_ptr(?), b: c_ptr(?)) do return a.chpl_address != b.chpl_address;
  inline operator c_ptr.==(a: c_ptr(?), b: nil.type) do return a.chpl_address == nil;
  inline operator c_ptr.!=(a: c_ptr(?), b: nil.type) do return a.chpl_address != nil;
  inline operator c_ptr.-(a: c_ptr(?), n: integral) do return a + -(n: int);

  inline operator c_ptr.+(a: c_ptr(?), n: integral) {
    return pointerTo(a.eltType, a.isConst, a.chpl_address + n: int * __primitive("size of", a.eltType));
  }

  inline operator c_ptr.-(a: c_ptr(?), b: c_ptr(?)): c_ptrdiff {
    return (a.chpl_address: int - b.chpl_address: int) / __primitive("size of", a.eltType);
  }

  /* A pointer casts to any other, and to an integer. */
  inline operator c_ptr.:(a: c_ptr(?), type t: c_ptr(?)) do return a.chpl_converted(t);
  inline operator c_ptr.:(a: c_ptr(?), type t: integral) do return a.chpl_address: int: t;

  private inline proc firstOf(const ref x): address {
    if isArray(x) {
      if chpl_checks && x.isEmpty() then chpl_halt("Can't create a C pointer for an array with 0 elements.");
      return __primitive("place of", x[x.domain.first]);
    } else if chpl_isText(x.type) {
      return chpl_terminated(x);
    } else {
      return __primitive("place of", x);
    }
  }

  private proc pointee(const ref x) type {
    if isArray(x) then return x.eltType;
    else if chpl_isText(x.type) then return c_uchar;
    else return x.type;
  }

  /* A pointer to a variable, to the first element of an array, or to the bytes of a text. */
  inline proc c_ptrTo(ref x) do return pointerTo(pointee(x), false, firstOf(x));
  inline proc c_ptrToConst(const ref x) do return pointerTo(pointee(x), true, firstOf(x));

  /* A pointer to the variable itself, or to the first element of an array. */
  inline proc c_addrOf(ref x) {
    if isArray(x) then return c_ptrTo(x); else return pointerTo(x.type, false, __primitive("place of", x));
  }

  inline proc c_addrOfConst(const ref x) {
    if isArray(x) then return c_ptrToConst(x); else return pointerTo(x.type, true, __primitive("place of", x));
  }

  /* The bytes of a value of the type. */
  inline proc c_sizeof(type t): c_size_t do return __primitive("size of", t): c_size_t;

  /* Room for `size` values, aligned to 16 bytes. With `clear`, it holds zeros. */
  proc allocate(type eltType, size: integral, clear = false): c_ptr(eltType) {
    const needed = (max(1, size: int * __primitive("size of", eltType)) + 15) & -16;
    return pointerTo(eltType, false, if clear then chpl_allocateZeroed(needed) else chpl_allocate(needed));
  }

  /* Frees what `allocate` gave. */
  proc deallocate(pointer: c_ptr(void)) do chpl_release(pointer.chpl_address);
}
