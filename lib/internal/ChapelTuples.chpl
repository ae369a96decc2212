/* Loops over tuples, and the comparison of tuples and records. The compiler does their arithmetic. */
module ChapelTuples {
  /* The positions of the components. */
  inline proc _tuple.indices do return 0..<this.size;

  inline proc _tuple.chpl_extents(): 1*int do return (this.size,);

  pragma "part of receiver"
  pragma "keeps access"
  inline proc _tuple.chpl_item(position: 1*int) do return this(position(0));

  /* Yields the components. */
  pragma "keeps access"
  iter _tuple.these() {
    foreach i in 0..<this.size do yield this(i);
  }

  iter _tuple.these(param tag: iterKind) where tag == iterKind.leader {
    for chunk in chpl_boxChunks(this.chpl_extents(), tag = tag) do yield chunk;
  }

  pragma "keeps access"
  iter _tuple.these(param tag: iterKind, followThis) where tag == iterKind.follower {
    foreach i in followThis(0) do yield this(i);
  }

  /* For a tuple that holds some components and refers to others. */
  proc chpl_componentCopy(x, i: int) {
    for param at in 1..<x.size do
      if i == at then return x(at);
    if chpl_checks && i != 0 then chpl_halt("tuple access out of bounds");
    return x(0);
  }

  pragma "keeps access"
  private inline proc part(const ref x, param i: int) {
    if __primitive("kind", x.type) == "tuple" then return x(i);
    else return __primitive("field", x, i);
  }

  private proc partCount(type t) param {
    if __primitive("kind", t) == "tuple" then return t.size;
    else return __primitive("field count", t);
  }

  private inline proc equals(const ref a, const ref b): bool {
    if isArray(a) then return a.equals(b);
    else return a == b;
  }

  /* Compares part by part. The first part that differs decides an order. */
  inline proc chpl_compareFields(param operation: string, const ref a, const ref b): bool {
    param count = partCount(a.type);
    if count != partCount(b.type) {
      if operation != "==" && operation != "!=" then compilerError("tuples of different sizes have no order");
      return operation == "!=";
    }
    for param i in 0..<count {
      if operation == "==" || operation == "!=" {
        if !equals(part(a, i), part(b, i)) then return operation == "!=";
      } else {
        if part(a, i) < part(b, i) then return operation == "<" || operation == "<=";
        if part(b, i) < part(a, i) then return operation == ">" || operation == ">=";
      }
    }
    return operation == "==" || operation == "<=" || operation == ">=";
  }
}
