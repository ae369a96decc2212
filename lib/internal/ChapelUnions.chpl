/* The fields of unions. A union has room for every field, and a last one that says which is active, counted from 1. */
module ChapelUnions {
  inline proc chpl_unionField(const ref u, param i: int) const ref {
    if chpl_checks && u.chpl_active != i + 1 then chpl_halt("illegal union access");
    return __primitive("field", u, i);
  }

  inline proc chpl_unionField(ref u, param i: int) ref {
    if u.chpl_active != i + 1 {
      for param other in 0..<__primitive("field count", u.type) - 1 {
        if u.chpl_active == other + 1 {
          __primitive("deinitialize", __primitive("field", u, other));
          __primitive("initialize", __primitive("field", u, other), __primitive("default", __primitive("field", u, other)));
        }
      }
      u.chpl_active = i + 1;
    }
    return __primitive("field", u, i);
  }

  proc chpl_writeUnion(writer, const ref u) throws {
    writer.writeLiteral("(");
    for param i in 0..<__primitive("field count", u.type) - 1 {
      if u.chpl_active == i + 1 {
        writer.writeLiteral(__primitive("field name", u.type, i) + " = ");
        writer.write(__primitive("field", u, i));
      }
    }
    writer.writeLiteral(")");
  }
}
