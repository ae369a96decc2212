/* Adding and removing indices, and the algebra of sets, for associative and sparse domains. */
module DomainOperators {
  /* Whether a loop over `items` gives values that convert to `t`. */
  proc chpl_yields(items, type t) param {
    if __primitive("nesting", items) == 0 then return false;
    else return __primitive("is coercible", __primitive("item type", items), t);
  }

  private proc isIndexOf(const ref d, x) param {
    if d.isRectangular() || isDomain(x) then return false;
    else if isIntegralType(x.type) && isIntegralType(d.fullIdxType) then return true;
    else return __primitive("is coercible", x.type, d.fullIdxType);
  }

  private inline proc asIndexOf(const ref d, x) {
    if isIntegralType(x.type) && isIntegralType(d.fullIdxType) then return x.safeCast(d.idxType);
    else return x;
  }

  private proc areSets(const ref a, const ref b) param do return a.isIrregular() && a.impl.kind == b.impl.kind;

  inline operator +=(ref d: _domain(?), indices) do d.impl.add(indices);

  // A param converts to an index type that is narrower than its own.
  inline operator +=(ref d: _domain(?), param idx: integral) do d.impl.add(idx);
  inline operator -=(ref d: _domain(?), param idx: integral) do d.impl.remove(idx);

  operator -=(ref d: _domain(?), indices) {
    if isDomain(indices) && d.isIrregular() {
      d.impl.keepIf(indices, false);
    } else if chpl_yields(indices, d.fullIdxType) {
      const all = indices;
      for i in all do d.impl.remove(i);
    } else {
      d.impl.remove(indices);
    }
  }

  operator |=(ref a: _domain(?), const ref b: _domain(?)) where areSets(a, b) do a += b;
  operator &=(ref a: _domain(?), const ref b: _domain(?)) where areSets(a, b) do a.impl.keepIf(b, true);

  operator ^=(ref a: _domain(?), const ref b: _domain(?)) where areSets(a, b) {
    const gained = b - a;
    a -= b;
    a += gained;
  }

  private proc combined(const ref d, param operation: string, const ref other) {
    var result = d;
    if operation == "+" then result += other;
    else if operation == "-" then result -= other;
    else if operation == "&" then result &= other;
    else result ^= other;
    return result;
  }

  private proc isOwnIndex(const ref d, x) param {
    return d.isRectangular() && (isDomain(x) || __primitive("is coercible", x.type, d.fullIdxType));
  }

  operator +(const ref d: _domain(?), other) where isOwnIndex(d, other) {
    compilerError("cannot add indices to a rectangular domain: 'translate' or 'expand' makes another");
  }

  operator -(const ref d: _domain(?), other) where isOwnIndex(d, other) {
    compilerError("cannot remove indices from a rectangular domain: 'translate' or 'expand' makes another");
  }

  operator +(const ref d: _domain(?), idx) where isIndexOf(d, idx) do return combined(d, "+", asIndexOf(d, idx));
  operator +(idx, const ref d: _domain(?)) where isIndexOf(d, idx) do return combined(d, "+", asIndexOf(d, idx));
  operator -(const ref d: _domain(?), idx) where isIndexOf(d, idx) do return combined(d, "-", asIndexOf(d, idx));
  operator +(const ref a: _domain(?), const ref b: _domain(?)) where areSets(a, b) do return combined(a, "+", b);
  operator |(const ref a: _domain(?), const ref b: _domain(?)) where areSets(a, b) do return combined(a, "+", b);
  operator -(const ref a: _domain(?), const ref b: _domain(?)) where areSets(a, b) do return combined(a, "-", b);
  operator &(const ref a: _domain(?), const ref b: _domain(?)) where areSets(a, b) do return combined(a, "&", b);
  operator ^(const ref a: _domain(?), const ref b: _domain(?)) where areSets(a, b) do return combined(a, "^", b);
}
