/*
  Questions about fields and calls, answered at compile time. Fields are counted from 0, inherited ones first. Only
  fields that take storage count: `type` and `param` fields do not.
*/
module Reflection {
  public use OldReflection;

  /* The number of fields of a class, record or union type. */
  proc getNumFields(type t) param: int do return __primitive("field count", t);

  /* The name of field number `idx`. */
  proc getFieldName(type t, param idx: int) param: string do return __primitive("field name", t, idx);

  /* The number of the field called `name`, or -1 if there is none. */
  proc getFieldIndex(type t, param name: string) param: int do return findField(t, name, 0);

  /* Whether the type has a field called `name`. */
  proc hasField(type t, param name: string) param: bool do return getFieldIndex(t, name) >= 0;

  private proc findField(type t, param name: string, param idx: int) param: int {
    if idx == getNumFields(t) then return -1;
    else if getFieldName(t, idx) == name then return idx;
    else return findField(t, name, idx + 1);
  }

  private proc requireField(type t, param name: string) param: int {
    if !hasField(t, name) then compilerError("field ", name, " not found in ", t: string);
    return getFieldIndex(t, name);
  }

  /* The field of `obj` with that number or name. */
  inline proc getField(const ref obj, param idx: int) const ref do return __primitive("field", obj, idx);

  inline proc getField(const ref obj, param name: string) const ref {
    return __primitive("field", obj, requireField(obj.type, name));
  }

  /* The field of `obj` with that number or name, for writing. */
  inline proc getFieldRef(ref obj, param idx: int) ref do return __primitive("field", obj, idx);

  inline proc getFieldRef(ref obj, param name: string) ref {
    return __primitive("field", obj, requireField(obj.type, name));
  }

  /* Whether a procedure called `fname` can be called with these arguments. */
  proc canResolve(param fname: string) param: bool do return __primitive("resolves", fname);
  proc canResolve(param fname: string, args...) param: bool do return __primitive("resolves", fname, (...args));

  /* Whether a method called `fname` can be called on `obj` with these arguments. */
  proc canResolveMethod(obj, param fname: string) param: bool do return __primitive("method resolves", obj, fname);

  proc canResolveMethod(obj, param fname: string, args...) param: bool {
    return __primitive("method resolves", obj, fname, (...args));
  }

  /* Whether a type method called `fname` can be called on `t` with these arguments. */
  proc canResolveTypeMethod(type t, param fname: string) param: bool do return __primitive("method resolves", t, fname);

  proc canResolveTypeMethod(type t, param fname: string, args...) param: bool {
    return __primitive("method resolves", t, fname, (...args));
  }

  /* The number of the line in which the call stands. */
  pragma "takes its call site"
  proc getLineNumber(param line, param file, param routine, param inModule) param do return line;

  /* The name of the file in which the call stands. */
  pragma "takes its call site"
  proc getFileName(param line, param file, param routine, param inModule) param do return file;

  /* The name of the procedure in which the call stands. */
  pragma "takes its call site"
  proc getRoutineName(param line, param file, param routine, param inModule) param do return routine;

  /* The name of the module in which the call stands. */
  pragma "takes its call site"
  proc getModuleName(param line, param file, param routine, param inModule) param do return inModule;
}
