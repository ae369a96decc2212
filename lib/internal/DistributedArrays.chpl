/*
  Arrays over a distributed rectangular domain. Each locale has a piece: its own elements, and a copy of the whole
  array's layout. So an element that is here costs no communication.
*/
module DistributedArrays {
  pragma "array storage"
  class chpl_piece : chpl_elements {
    var layout;
  }

  private proc newPiece(type eltType, in dom, number: int) {
    const whole = chpl_latticeOf(dom.impl.ranges);
    type elementsType = unmanaged chpl_elements(eltType, dom.impl.distribution.type, whole.type);
    const distribution = dom.impl.distribution;
    return new unmanaged chpl_piece(eltType, distribution, whole,
                                    layout = new chpl_spreadLayout(eltType, elementsType, true, false, dom, number, none));
  }

  /* Owns the pieces, and follows the domain. */
  class chpl_spreadStorage : chpl_follower {
    type eltType;
    type domainType;
    var element;
    type pieceType;
    var number: int;

    proc init(type eltType, in dom, in element) {
      this.eltType = eltType;
      this.domainType = __primitive("stored type", dom);
      this.element = element;
      this.pieceType = __primitive("static type", newPiece(eltType, dom, 0));
      this.number = chpl_claimNumber();
      init this;
      dom.impl.refresh();
      const own = number;
      const distribution = dom.impl.distribution, ranges = dom.impl.ranges;
      // Each piece has a hold on the domain's list, for the arrays that are declared over `A.domain`.
      const link = dom.impl.link.pointer;
      if dom.impl.link.exists then __primitive("atomic", "add", dom.impl.link.list.holders, totalLocales: int(32));
      coforall id in 0..<totalLocales {
        const isSeen = chpl_isSeen(dom.impl.distribution, id);
        on new locale(id) {
          const piece = newPiece(eltType, new _domain(chpl_rectangleOf(ranges, distribution)), own);
          piece.layout.dom.impl.link.pointer = link;
          chpl_setPiece(own, piece);
          piece.allocate();
          if !chpl_defaultIsZero(eltType) && (piece.hasHalo || chpl_replicates(distribution)) then
            piece.initialize(this.element, true, isSeen);
        }
      }
      if dom.impl.link.exists then dom.impl.link.list.add(this: unmanaged);
    }

    proc chpl_isSpreadStorage() { }

    proc deinit() {
      const own = number;
      const ref link = chpl_pieceHere(pieceType, own).layout.dom.impl.link;
      if link.exists then link.list.remove(this);
      if chpl_prefetches then chpl_suspendPatterns(pieceType, own, false);
      coforall id in 0..<totalLocales do on new locale(id) {
        const piece = chpl_pieceHere(pieceType, own);
        piece.release();
        delete piece;
      }
      chpl_releaseNumber(own);
    }

    proc initializeAll() {
      const own = number;
      if !chpl_defaultIsZero(eltType) then
        coforall id in 0..<totalLocales do
          if chpl_isSeen(chpl_pieceHere(pieceType, own).distribution, id) then
            on new locale(id) do chpl_pieceHere(pieceType, own).initialize(element, false, true);
    }

    pragma "moves storage"
    override proc takeRanges(ranges: address) {
      const own = number;
      const given = __primitive("at", chpl_pieceHere(pieceType, own).layout.dom.impl.ranges.type, ranges, 0);
      if chpl_prefetches then chpl_suspendPatterns(pieceType, own, true);
      coforall id in 0..<totalLocales do on new locale(id) {
        const piece = chpl_pieceHere(pieceType, own);
        piece.layout.dom.impl.ranges = given;
        piece.resize(chpl_latticeOf(piece.layout.dom.impl.ranges), element);
      }
      if chpl_prefetches then chpl_resumePatterns(pieceType, own);
    }
  }

  // A `local` block uses its own copy of the bytes of a distributed array's record.
  proc chpl_hasHandle(const ref array) param do return array.chpl_number.type != nothing;

  inline proc chpl_handleOf(const ref array) {
    var handle: 4*int;
    __primitive("copy bytes", __primitive("address of", handle), __primitive("address of", array),
                __primitive("size of", __primitive("static type", array)));
    return handle;
  }

  inline proc chpl_arrayAt(const ref handle, const ref like) ref {
    return __primitive("at", __primitive("static type", like), __primitive("address of", handle), 0);
  }

  proc chpl_isSpreadLayout(const ref layout) param {
    return chpl_isDistributed && __primitive("is subtype", layout, chpl_spreadLayout(?));
  }

  /* A distributed array, or a view of one. A loop follows the distribution of `dom`, which a slice may replace. */
  pragma "steady"
  record chpl_spreadLayout {
    type eltType;
    type elementsType;
    /* A read may take the copy in this locale's halo. */
    param readsHalo: bool;
    param isView: bool;
    var dom;
    var number: int;
    /* From the indices of `dom` to those of the whole array, or `none` if they are the same. */
    var map;

    proc rank param do return dom.rank;
    inline proc piece do return chpl_pieceHere(elementsType, number);
    proc hasCopies param do return readsHalo && piece.hasHalo;

    inline proc baseIndex(idx) {
      const base = if map.type == nothing then chpl_asInts(idx) else map.toBase(chpl_asInts(idx));
      if chpl_checks && isView then
        if !chpl_withHalo(piece.distribution, piece.whole).contains(base) then leftBehind();
      return base;
    }

    inline proc unchecked(idx) ref do return piece.element(number, baseIndex(idx), false);
    inline proc item(position) ref do return unchecked(chpl_asTuple(dom.impl.item(position)));

    inline proc element(idx) ref {
      if chpl_checks then chpl_checkIndex(idx, dom);
      return unchecked(idx);
    }

    inline proc elementOrCopy(idx) const ref {
      if chpl_checks then chpl_checkIndex(idx, dom);
      return piece.element(number, baseIndex(idx), true);
    }

    inline proc localElement(idx) ref {
      if chpl_checks then chpl_checkIndex(idx, dom);
      ref found = piece.expectedElement(number, baseIndex(idx));
      if chpl_checks {
        const isHere = if piece.isPacked || !piece.place.box.isUnit then chpl_isHere(__primitive("place of", found))
                       else piece.place.box.contains(baseIndex(idx));
        if !isHere then notHere(idx);
      }
      return found;
    }

    inline proc restricted(in within) {
      return new chpl_spreadLayout(eltType, elementsType, readsHalo, true, within, number, map);
    }

    inline proc sliced(parts) {
      const ranges = chpl_checkedSlice(dom, parts);
      if chpl_rangeCount(parts) == rank then return restricted(dom.impl.withRanges(ranges).chpl_share(true));
      else return viewed(chpl_keepRanges(ranges, parts), chpl_rankChangeMap(ranges, parts));
    }

    inline proc reindexed(in other) {
      chpl_checkReindexing(dom, other);
      return viewed(other.dims(), chpl_mapBetween(chpl_latticeOf(other.dims()), chpl_latticeOf(dom.dims())));
    }

    inline proc viewed(ranges, const ref step) {
      return new chpl_spreadLayout(eltType, elementsType, readsHalo, true,
                                   dom.impl.viewed(ranges, step).chpl_share(true), number, step.through(map));
    }

    /* The layout of a plain array for the elements that a locale has, which must lie in one of its boxes. */
    proc storedOn(id: int) {
      const indices = chpl_latticeOf(dom.dims());
      var first: address, steps: rank*int;
      param isDense = piece.place.box.isUnit && indices.isUnit && map.type == nothing;
      if indices.volume > 0 {
        first = piece.addressOn(number, id, baseIndex(indices.first));
        if chpl_checks && !isOneBoxOn(id, indices) then
          halt("the slice ", dom, " does not lie in one block of ", new locale(id));
        for param d in 0..<rank {
          var next = indices.first;
          if indices.sizes(d) > 1 then next(d) += indices.stride(d);
          steps(d) = (piece.addressOn(number, id, baseIndex(next)): int - first: int) / __primitive("size of", eltType);
        }
      }
      if isDense then steps(rank - 1) = 1;
      return chpl_layoutFrom(eltType, {(...dom.dims())}.chpl_share(true), isDense, first, steps);
    }

    proc isOneBoxOn(id: int, const ref indices): bool {
      const base = if map.type == nothing then indices else map.toBaseLattice(indices);
      if piece.hasHalo then return piece.addressOn(number, id, base.last) != nil;
      for k in 0..<chpl_boxCount(piece.distribution, id, base) do
        if chpl_box(piece.distribution, id, base, k).volume == base.volume then return true;
      return false;
    }
  }

  pragma "never inline"
  pragma "never returns"
  private proc leftBehind() do halt("array index out of bounds: the array of this view no longer has that element");

  pragma "never inline"
  pragma "never returns"
  private proc notHere(in idx) {
    halt("localAccess: the element at ", if idx.size == 1 then idx(0) else idx, " is not on ", here);
  }
}
