/* Loops over ranges. */
module RangeIteration {
  inline proc range.chpl_checkIterable() {
    if !this.chpl_endsBelow() && !this.chpl_endsAbove() then compilerError("iteration over a range with no bounds");
    if chpl_checks {
      if !this.isAligned() then halt("these -- Attempt to iterate over a range with ambiguous alignment.");
      if !this.chpl_hasStart() then halt("iteration over range that has no first index");
    }
  }

  inline proc range.chpl_extents(): 1*int where bounds == boundKind.both {
    if chpl_checks {
      this.chpl_checkIterable();
      if this.chpl_sizeOverflows() then halt("Iteration over a bounded range may be incorrect due to overflow.");
    }
    return (chpl_size,);
  }

  inline proc range.chpl_item(position: 1*int): idxType {
    // No call of chpl_extents has checked a range that only follows.
    if bounds != boundKind.both {
      this.chpl_checkIterable();
      if chpl_checks && this.chpl_isFinite() {
        if position(0) >= chpl_size then halt("zippered iterations have non-equal lengths");
      }
    }
    return this.chpl_indexAt(position(0));
  }

  /* Yields the indices in order. An unbounded range of integers yields them without end. */
  iter range.these(): idxType {
    if bounds == boundKind.both {
      foreach i in this do yield i;
    } else if this.chpl_isFinite() {
      this.chpl_checkIterable();
      foreach position in 0..<chpl_size do yield this.chpl_indexAt(position);
    } else {
      this.chpl_checkIterable();
      var i = chpl_first;
      const step = chpl_stride;
      while true {
        if chpl_checks && numBits(idxType) < 64 then
          if (i + step): idxType != i + step then halt("Loop over unbounded range surpassed representable values");
        yield chpl_intToIndex(idxType, i);
        i += step;
      }
    }
  }

  private inline proc asBox(r: range(?)) {
    if !r.chpl_isFinite() then compilerError("parallel iteration is not supported over unbounded ranges");
    return r: range(r.idxType, boundKind.both, r.strides);
  }

  /* Yields the indices in parallel. */
  iter range.these(param tag: iterKind) where tag == iterKind.standalone && this.chpl_isFinite() {
    const box = asBox(this);
    forall i in box do yield i;
  }

  /* Leads a zippered parallel loop: yields 1-tuples of ranges of positions. */
  iter range.these(param tag: iterKind) where tag == iterKind.leader {
    for chunk in chpl_boxChunks(asBox(this).chpl_extents(), tag = tag) do yield chunk;
  }

  /* Follows in a zippered parallel loop: yields the indices at the positions of `followThis`. */
  iter range.these(param tag: iterKind, followThis) where tag == iterKind.follower {
    if followThis.size != 1 then
      compilerError("rank mismatch in zippered iteration (can't zip a ", followThis.size: string,
                    "D expression with a range, which is 1D)");
    for item in chpl_boxItems(this, followThis) do yield item;
  }
}
