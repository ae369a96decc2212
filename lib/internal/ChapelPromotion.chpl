/* Promoted calls and loop expressions, and the arrays that they and iterators make when they are stored. */
module ChapelPromotion {
  /* The results of `body` for those items of `source(0)` that pass `filter`. */
  pragma "promotes"
  record _mapped {
    param isParallel: bool;
    var source;
    var body;
    var filter;

    proc isFiltered param do return filter.type != nothing;

    inline proc chpl_stored() do return chpl_arrayOf(this);
    inline proc chpl_extents() where !isFiltered && chpl_isBox(source(0)) do return source(0).chpl_extents();

    pragma "keeps access"
    inline proc chpl_item(position) do return __primitive("call closure", body, source(0).chpl_item(position));

    inline proc keeps(pragma "keeps access" const ref item): bool {
      if isFiltered then return __primitive("call closure", filter, item);
      else return true;
    }

    /* The number of items. */
    proc size: int where !isFiltered && chpl_isBox(source(0)) do return chpl_volume(chpl_extents());

    pragma "keeps access"
    iter these() {
      for item in source(0) do
        if keeps(item) then yield __primitive("call closure", body, item);
    }

    pragma "keeps access"
    iter these(param tag: iterKind) where tag == iterKind.standalone && chpl_isParallel(this) {
      forall item in source(0) do
        if keeps(item) then yield __primitive("call closure", body, item);
    }

    iter these(param tag: iterKind) where tag == iterKind.leader && isParallel && !isFiltered && chpl_leads(source(0)) {
      for chunk in source(0).these(tag = tag) do yield chunk;
    }

    pragma "keeps access"
    iter these(param tag: iterKind, followThis) where tag == iterKind.follower && isParallel && !isFiltered &&
        __primitive("method resolves", source(0), "these", tag, followThis) {
      for item in source(0).these(tag = tag, followThis = followThis) do yield __primitive("call closure", body, item);
    }
  }

  proc chpl_isParallel(x: _mapped(?)) param do return x.isParallel && chpl_isParallel(x.source(0));

  proc chpl_isLazy(type t) param do return __primitive("is subtype", t, _iteratorRecord);

  inline proc chpl_runAll(items) {
    if __primitive("kind", items.type) == "iterator" then for items do ;
    else [items] ;
  }

  /* The domain of the array that a box makes. */
  pragma "keeps access"
  private inline proc shapeOf(const ref x) {
    if isArray(x) then return x.domain;
    else if isDomain(x) then return x;
    else if isRange(x) then return {x};
    else if isTuple(x) then return {0..<x.size};
    else if chpl_isLazy(x.type) then return shapeOf(x.source(0));
    else return shapeOf(x.parts(0));
  }

  inline proc chpl_arrayOf(items) where chpl_isBox(items) {
    type eltType = __primitive("stored type", __primitive("any item", items));
    const positions = new chpl_positions(items.chpl_extents());
    var result = chpl_rawArray(shapeOf(items), eltType);
    if chpl_isDistributed && chpl_movesInBulk(result, items) then
      chpl_moveInBulk(result, items, false);
    else if chpl_isSpread(result) && chpl_isParallel(items) && result.isIrregular() &&
       __primitive("is plain data", eltType) then
      forall (slot, item) in zip(result, items) do __primitive("initialize", slot, item);
    else if chpl_isSpread(result) && chpl_isParallel(items) then
      forall (slot, position) in zip(result, positions) do __primitive("initialize", slot, items.chpl_item(position));
    else if chpl_isParallel(items) && (chpl_isLazy(items.type) || __primitive("is plain data", eltType)) then
      forall position in positions do __primitive("initialize", result.chpl_item(position), items.chpl_item(position));
    else
      for position in positions do __primitive("initialize", result.chpl_item(position), items.chpl_item(position));
    return result;
  }

  proc chpl_arrayOf(items) where !chpl_isBox(items) {
    type eltType = __primitive("stored type", __primitive("any item", items));
    const step = __primitive("size of", eltType);
    var gathered: chpl_buffer;
    var count = 0;
    for item in items {
      gathered.reserve(step);
      __primitive("initialize", __primitive("at", eltType, gathered.data, count), item);
      gathered.size += step;
      count += 1;
    }
    var result = chpl_rawArray({0..<count}, eltType);
    __primitive("copy bytes", result.impl.data, gathered.data, gathered.size);
    return result;
  }
}
