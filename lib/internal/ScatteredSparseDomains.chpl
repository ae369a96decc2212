/* Sparse subdomains of distributed domains. An index lies on the locale that has it in the parent. */
module ScatteredSparseDomains {
  record chpl_sparsePlacement {
    var distribution;
    // That of each part.
    var layout;
    // An empty set that has the whole parent, for the queries that are the parent's.
    var outline;
    forwarding outline only parentDom, dims, dim, low, high, lowBound, highBound, stride, alignment,
                            hasUnitStride, rows, cols, currentRanges;
    // The parent's ranges when the domain was made.
    var firstRanges;

    proc rank param do return outline.rank;
    proc strides param do return outline.strides;
    proc keyType type do return outline.rank*outline.idxType;
    inline proc asKey(idx) do return outline.asIndex(idx);
    inline proc ownerOf(key): int do return distribution.chpl_ownerOf(key: (rank*int));
    proc copiedHere() do return placementOf(outline.parentDom, distribution, layout);
    proc newWhole() do return new chpl_sparseSet(outline.parentDom, new chpl_coordinateLayout());

    // A compressed part has a start for each line of its parent, so that is no more than this locale's share.
    proc newPart() {
      const whole = {(...outline.dims())} dmapped distribution;
      const share = if whole.hasSingleLocalSubdomain() then whole.localSubdomain() else {(...whole.dims())};
      var part = new _domain(new chpl_sparseSet(share, layout));
      part.impl.store.checksIndices = false;
      return part;
    }

    inline proc isWithin(key, ranges): bool {
      for param d in 0..<rank do
        if !ranges(d).contains(key(d)) then return false;
      return !outline.store.parent.isSparse();
    }

    proc check(keys: address, count: int) {
      const ranges = outline.currentRanges();
      for i in 0..<count {
        const key = __primitive("at", keyType, keys, i);
        if !isWithin(key, ranges) then outline.checkBounds(key);
      }
    }

    /* The parent may lie elsewhere, so it is asked only about an index that it did not have at first. */
    inline proc checkRead(idx) {
      if !isWithin(asKey(idx), firstRanges) then outline.checkBounds(idx);
    }

    pragma "never returns"
    proc missing(idx) do outline.missing(asKey(idx));

    proc writeIndices(const ref whole, writer) throws {
      if rank > 1 then return whole.writeIndices(writer);
      writer.writeLiteral("{");
      for position in 0..<whole.store.count do writer.write(" ", whole.item((position,)));
      writer.writeLiteral("}");
    }
  }

  private proc placementOf(const ref parent, distribution, layout) {
    return new chpl_sparsePlacement(distribution, layout, new chpl_sparseSet(parent, new chpl_coordinateLayout()),
                                    parent.dims());
  }

  private proc newLayout(type t) {
    if t == nothing then return new chpl_coordinateLayout();
    else if isClassType(t) then return (new (t: owned)()).chpl_asDistribution();
    else return new t();
  }

  private proc layoutOf(const ref distribution) {
    if __primitive("method resolves", distribution, "chpl_namesLayout") then
      return newLayout(distribution.sparseLayoutType);
    else return newLayout(nothing);
  }

  /* An empty sparse subdomain whose indices lie where the distribution puts them. */
  proc chpl_scatteredSubdomain(const ref parent: _domain(?), distribution) {
    const layout = layoutOf(distribution);
    if layout.chpl_isCompressed then layout.chpl_checkParent(parent);
    return new _domain(new chpl_scatteredSet(placementOf(parent, distribution, layout)));
  }
}
