/*
  Hash codes, for associative domains, sets and maps. Equal values have equal codes. Integers and text get upstream's
  codes, so that a map or a set of them is written in the order that a user has seen there.
*/
module ChapelHashing {
  private inline proc folded(bits: uint, param shift: int) do return bits ^ (bits >> shift);

  // Thomas Wang's 64-bit mix, with its sums of shifts written as products.
  inline proc chpl_scramble(bits: uint): uint {
    return folded(folded(folded(bits * 0x1fffff - 1, 24) * 265, 14) * 21, 28) * 0x80000001;
  }

  // Adds the code of one more part. The order of the parts matters.
  inline proc chpl_combineHashes(code: uint, part: uint): uint {
    return ((code << 23) | (code >> 41)) * 0x9e3779b97f4a7c15 + part;
  }

  // Bernstein's hash, in its form with exclusive or.
  private proc hashText(text: chpl_span): uint {
    var code: uint = 5381;
    for i in 0..<text.size do code = (code * 33) ^ text[i]: uint;
    return code;
  }

  private inline proc hashReal(x: real): uint {
    return chpl_scramble(if x == 0.0 then 0: uint else __primitive("reinterpret", uint, x));
  }

  proc chpl_hash(const x): uint {
    type t = x.type;
    if isIntegralType(t) || isBoolType(t) {
      return chpl_scramble(x: uint);
    } else if isEnumType(t) {
      return chpl_scramble(__primitive("enum order", x): uint);
    } else if isFloatType(t) {
      return hashReal(x: real);
    } else if isComplexType(t) {
      return chpl_combineHashes(hashReal(x.re), hashReal(x.im));
    } else if isStringType(t) || isBytesType(t) {
      return hashText(x.chpl_view());
    } else if isNothingType(t) {
      return 0;
    } else if isClassType(t) {
      return chpl_scramble((__primitive("address of", x): int): uint);
    } else if isTupleType(t) {
      var code: uint = 0;
      for param i in 0..<x.size do code = chpl_combineHashes(code, chpl_hash(x(i)));
      return code;
    } else if isArray(t) || isDomain(t) {
      // Equal associative domains can yield their indices in different orders.
      var code: uint = 0;
      for item in x do code = if isDomain(t) then code + chpl_hash(item) else chpl_combineHashes(code, chpl_hash(item));
      return code;
    } else if __primitive("method resolves", x, "hash") {
      return x.hash(): uint;
    } else {
      return hashFields(x);
    }
  }

  private proc hashFields(const ref x): uint {
    var code: uint = 0;
    for param i in 0..<__primitive("field count", x.type) do
      code = chpl_combineHashes(code, chpl_hash(__primitive("field", x, i)));
    return code;
  }

  /* A hash code of the value, for use in a record's own `hash` method. */
  inline proc integral.hash(): uint do return chpl_hash(this);
  inline proc bool.hash(): uint do return chpl_hash(this);
  inline proc real.hash(): uint do return chpl_hash(this);
  inline proc enum.hash(): uint do return chpl_hash(this);
  inline proc _tuple.hash(): uint do return chpl_hash(this);
  inline proc _array.hash(): uint do return chpl_hash(this);
  inline proc _domain.hash(): uint do return chpl_hash(this);

  /* A hash code of the fields, for a record that has no such method. */
  pragma "last resort"
  proc record.hash(): uint do return hashFields(this);
}
