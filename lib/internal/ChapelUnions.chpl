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

  /* The number of a union's active field, counted from 0, or -1 if it has none. */
  inline proc record.getActiveIndex(): int where isUnionType(this.type) do return this.chpl_active - 1;

  /* Takes a procedure for each field of a union, in order, and calls that of the active field with its value. */
  proc record.visit(visitors...) where isUnionType(this.type) {
    if visitors.size != __primitive("field count", this.type) - 1 then
      compilerError("'visit' needs one procedure for each field of the union");
    for param i in 0..<visitors.size do
      if this.chpl_active == i + 1 then visitors(i)(__primitive("field", this, i));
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
