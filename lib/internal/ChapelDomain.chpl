/* What every domain has. `impl` holds the indices, and takes the methods that belong to its kind. */
module ChapelDomain {
  pragma "promotes"
  pragma "coercible"
  record _domain {
    /* The number of dimensions. */
    param rank: int;
    /* The type of an index in one dimension. */
    type idxType;
    /* Which strides the dimensions may have. */
    param strides: strideKind;
    forwarding var impl;

    inline proc init(in impl) {
      this.rank = impl.rank;
      this.idxType = impl.idxType;
      this.strides = impl.strides;
      this.impl = impl;
    }

    inline proc init(param rank: int, type idxType, param strides: strideKind) {
      this.rank = rank;
      this.idxType = idxType;
      this.strides = strides;
    }

    inline proc init=(const ref other: _domain(?)) where isGenericType(this.type) || other.type == this.type {
      this.init(other.impl);
    }

    inline proc init=(other) where !isGenericType(this.type) && other.type != this.type {
      this.rank = this.type.rank;
      this.idxType = this.type.idxType;
      this.strides = this.type.strides;
      init this;
      impl.assign(other);
    }

    /* Whether the domain is rectangular, associative or sparse. */
    proc isRectangular() param do return impl.kind == "rectangular";
    proc isAssociative() param do return impl.kind == "associative";
    proc isSparse() param do return impl.kind == "sparse";
    proc isIrregular() param do return !isRectangular();

    /* The type of a whole index. */
    proc fullIdxType type do return if rank == 1 then idxType else rank*idxType;

    /* The number of indices. */
    inline proc size: int do return chpl_volume(impl.extents());
    proc sizeAs(type t: integral): t do return size.safeCast(t);

    /* Whether there are no indices. */
    inline proc isEmpty(): bool do return size == 0;

    inline proc chpl_extents() do return impl.extents();

    pragma "keeps access"
    inline proc chpl_item(position) do return impl.item(position);

    /* The same domain, for an array that follows it. */
    inline proc chpl_share(param isFixed: bool) do return new _domain(impl.share(isFixed));

    inline proc chpl_runtimeType() where impl.hasRuntimeType() do return new chpl_domainDescriptor(impl.emptied());

    /* Yields the indices. */
    pragma "keeps access"
    iter these() {
      foreach i in this do yield i;
    }

    pragma "keeps access"
    iter these(param tag: iterKind) where tag == iterKind.standalone {
      forall i in this do yield i;
    }

    iter these(param tag: iterKind) where tag == iterKind.leader {
      if chpl_isSpread(this) then for chunk in chpl_spreadChunks(this, tag = tag) do yield chunk;
      else for chunk in chpl_boxChunks(chpl_extents(), tag = tag) do yield chunk;
    }

    pragma "keeps access"
    iter these(param tag: iterKind, followThis) where tag == iterKind.follower {
      for i in chpl_boxItems(this, followThis) do yield i;
    }

    /* The indices that the locale holds. */
    inline proc localSubdomain(loc: locale = here) {
      if isIrregular() && impl.isSpread then return impl.partOn(loc.globalId);
      else if !hasSingleLocalSubdomain() then
        compilerError("a locale has several parts of this domain: use localSubdomains()");
      else if chpl_isSpread(this) then return chpl_localBox(impl, loc.globalId, 0);
      else if chpl_isDistributed && isRectangular() then return chpl_wholeIf(loc == chpl_localeOf(this));
      else return new _domain(impl.undistributed());
    }

    proc chpl_wholeIf(isHome: bool) {
      var result = new _domain(impl.undistributed());
      if !isHome then result.clear();
      return result;
    }

    /* Yields them as domains, for a distribution that may give a locale several. */
    iter localSubdomains(loc: locale = here) {
      if hasSingleLocalSubdomain() then
        yield localSubdomain(loc);
      else
        for k in 0..<chpl_boxCount(impl.distribution, loc.globalId, chpl_latticeOf(impl.ranges), false) do
          yield chpl_localBox(impl, loc.globalId, k);
    }

    /* Whether `localSubdomain` may be called. */
    proc hasSingleLocalSubdomain() param {
      return isIrregular() || !chpl_isSpread(this) || !chpl_hasManyBoxes(impl.distribution, rank);
    }

    /* The locales over which the indices are distributed. */
    proc targetLocales() {
      if isRectangular() && !chpl_isSpread(this) then return [chpl_localeOf(this)];
      else return impl.distribution.targetLocales();
    }

    /* Writes the domain as a literal. */
    proc serialize(writer, ref serializer) throws do impl.writeIndices(writer);

    /* Whether every index of this domain is in the other. */
    proc isSubset(const ref other: _domain(?)): bool do return other.contains(this);

    /* Whether every index of the other domain is in this one. */
    proc isSuper(const ref other: _domain(?)): bool do return impl.contains(other);

    /* Yields the indices in order: that of `<`, or of a comparator of module Sort. */
    iter sorted(comparator = none) {
      for i in chpl_sortedItems(this, comparator) do yield i;
    }
  }

  /* The run-time part of a domain's type: an empty domain that has it. */
  record chpl_domainDescriptor {
    var empty;

    proc create() do return new _domain(empty);

    proc create(indices) {
      var result = create();
      result.impl.assign(indices);
      return result;
    }
  }

  inline operator =(ref target: _domain(?), indices) do target.impl.assign(indices);

  operator ==(const ref a: _domain(?), const ref b: _domain(?)): bool {
    if a.rank != b.rank || a.isAssociative() != b.isAssociative() {
      return false;
    } else if a.isRectangular() && b.isRectangular() {
      return a.dims() == b.dims() || (a.isEmpty() && b.isEmpty());
    } else {
      if a.size != b.size then return false;
      for i in a do
        if !b.contains(i) then return false;
      return true;
    }
  }

  inline operator !=(const ref a: _domain(?), const ref b: _domain(?)): bool do return !(a == b);

  operator :(const ref d: _domain(?), type t: string) do return chpl_text(d);

  /* Whether the argument is a domain, or the type of one. */
  proc isDomain(type t) param do return __primitive("is subtype", t, _domain(?));
  proc isDomain(const ref x) param do return __primitive("is subtype", x, _domain(?));
  proc isDomainType(type t) param do return isDomain(t);
  proc isDomainValue(x) param do return isDomain(x);

  proc chpl_indexType(const ref d: _domain(?)) type do return d.fullIdxType;
  proc chpl_indexType(param rank: int, type idxType = int) type do return if rank == 1 then idxType else rank*idxType;
  proc chpl_subdomainType(const ref d: _domain(?)) type do return d.type;

  proc chpl_domainType(type idxType, param parSafe = false) type do return chpl_associativeType(idxType, parSafe);

  proc chpl_domainPattern(type idxType) type do return _domain(1, idxType, strideKind.one, chpl_keySet(idxType, ?));
  proc chpl_domainPattern(type idxType, param parSafe: bool) type do return chpl_associativeType(idxType, parSafe);

  /* `{E}` and `[E] T`: an enum type or `bool` stands for all its values, in order. */
  inline proc chpl_valuesOf(type t) where isEnumType(t) do return t.first..t.last;
  inline proc chpl_valuesOf(type t: bool) do return false..true;

  pragma "last resort"
  proc chpl_domainLiteral(keys...) do return chpl_associativeOf(keys);

  inline proc chpl_dmapped(const ref d: _domain(?), map) {
    if __primitive("method resolves", map, "chpl_asDistribution") then
      return chpl_dmapped(d, map.chpl_asDistribution());
    else if d.isRectangular() then return new _domain(chpl_rectangleOf(d.dims(), checkedMap(map, d.rank)));
    else if d.isSparse() then return chpl_sparseDmapped(d, map);
    else if __primitive("method resolves", map, "chpl_mapKeys", d) then return map.chpl_mapKeys(d);
    else if map.type == chpl_defaultDist then return new _domain(d.impl);
    else compilerError("a '", map.type: string, "' cannot map an associative domain of '", d.idxType: string, "'");
  }

  private inline proc checkedMap(map, param rank: int) {
    if map.type != chpl_defaultDist {
      __primitive("require locales");
      if !chpl_mapsRectangles(map, rank) then
        compilerError("a '", map.type: string, "' cannot map a rectangular domain of rank ", rank: string);
      if !isRecordType(map.type) || !__primitive("is plain data", map.type) then
        compilerError("a distribution must be a record of plain data, which a '", map.type: string, "' is not");
    }
    return map;
  }

  proc chpl_dmappedType(type t, map) type {
    var empty: t;
    return chpl_dmapped(empty, map).type;
  }
}
