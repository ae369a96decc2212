/*
  Arrays over a distribution that gives each locale a strided box of indices. docs/locales.md has that interface.

  Each locale has a piece: an ordinary array of its own elements, and a copy of the whole array's layout. A number that
  is the same on every locale finds the piece in that locale's table, so an element that is here costs no communication.
*/
module DistributedArrays {
  private param mostArrays = 1 << 16;

  private record pieceTable {
    var entries = chpl_allocateZeroed(mostArrays * __primitive("size of", address));

    proc deinit() do chpl_release(entries);
  }

  private const pieces: pieceTable;

  private inline proc entry(number: int) ref do return __primitive("at", address, pieces.entries, number);

  inline proc chpl_pieceHere(type pieceType, number: int) do return __primitive("reinterpret", pieceType, entry(number));

  private inline proc pieceOn(type pieceType, number: int, id: int) {
    const ref table = __primitive("at", pieceTable, chpl_atLocale(__primitive("address of", pieces), id), 0);
    return __primitive("reinterpret", pieceType, __primitive("at", address, table.entries, number));
  }

  /* Locale 0's table says which numbers are taken. */
  private proc claimNumber(): int {
    var number = 0;
    on new locale(0) {
      var free = 0;
      while __primitive("atomic", "cmpxchg", entry(free), nil, 1: address) != nil {
        free += 1;
        if free == mostArrays then halt("at most ", mostArrays, " distributed arrays can exist at once");
      }
      number = free;
    }
    return number;
  }

  // The same table serves ScatteredDomains and ScatteredArrays.
  proc chpl_claimNumber(): int do return claimNumber();
  proc chpl_releaseNumber(number: int) do on new locale(0) do __primitive("atomic", "store", entry(number), nil);
  inline proc chpl_setPiece(number: int, piece) do entry(number) = __primitive("address of", piece);
  inline proc chpl_pieceOn(type pieceType, number: int, id: int) do return pieceOn(pieceType, number, id);

  /* The part of a piece that does not depend on the domain of a view. */
  class chpl_elements {
    var array;
  }

  class chpl_piece : chpl_elements {
    var indices;
    var layout;
  }

  private inline proc ownedBy(const ref distribution, ranges) {
    return {(...distribution.chpl_ownedRanges(here.id, distribution.chpl_storedRanges(ranges)))};
  }

  private proc newPiece(type eltType, const ref dom, const ref element, number: int) {
    var indices = ownedBy(dom.distribution, dom.dims());
    var array = new _array(eltType, chpl_newStorage(indices, eltType, element));
    var layout = new chpl_spreadLayout(eltType, dom.chpl_share(false), __primitive("static type", array), dom.distribution, number);
    return new unmanaged chpl_piece(array, indices, layout);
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
      this.pieceType = __primitive("static type", newPiece(eltType, dom, element, 0));
      this.number = claimNumber();
      init this;
      dom.impl.refresh();
      const own = number;
      coforall id in 0..<numLocales do on new locale(id) do
        entry(own) = __primitive("address of", newPiece(eltType, dom, this.element, own));
      if dom.impl.link.exists then dom.impl.link.list.add(this: unmanaged);
    }

    proc chpl_isSpreadStorage() { }

    iter eachPiece() {
      const own = number;
      coforall id in 0..<numLocales do on new locale(id) do yield chpl_pieceHere(pieceType, own);
    }

    proc deinit() {
      const ref link = chpl_pieceHere(pieceType, number).layout.dom.impl.link;
      if link.exists then link.list.remove(this);
      for piece in eachPiece() do delete piece;
      const own = number;
      on new locale(0) do __primitive("atomic", "store", entry(own), nil);
    }

    proc initializeAll() {
      for piece in eachPiece() do piece.array.impl.initializeAll();
    }

    override proc takeRanges(given: address) {
      const ranges = __primitive("at", chpl_pieceHere(pieceType, number).layout.dom.impl.ranges.type, given, 0);
      for piece in eachPiece() {
        piece.layout.dom.impl.ranges = ranges;
        piece.indices = ownedBy(piece.layout.distribution, ranges);
      }
    }
  }

  /* A distributed array, or a slice of one that keeps its indices. */
  record chpl_spreadLayout {
    type eltType;
    var dom;
    type arrayType;
    var distribution;
    var number: int;

    proc rank param do return dom.rank;

    inline proc localElement(idx) ref {
      return chpl_pieceHere(unmanaged chpl_elements(arrayType), number).array.chpl_map.unchecked(idx);
    }

    inline proc unchecked(idx) ref {
      const id = distribution.chpl_ownerOf(idx);
      return if id == here.id then localElement(idx) else remoteElement(idx, id);
    }

    pragma "never inline"
    proc remoteElement(in idx, id: int) ref {
      return pieceOn(unmanaged chpl_elements(arrayType), number, id).array.chpl_map.unchecked(idx);
    }

    inline proc item(position) ref do return unchecked(chpl_asTuple(dom.impl.item(position)));

    inline proc element(idx) ref {
      if chpl_checks then chpl_checkIndex(idx, dom);
      return unchecked(idx);
    }

    inline proc restricted(const ref within) {
      return new chpl_spreadLayout(eltType, dom.impl.withRanges(within.dims()).chpl_share(true), arrayType, distribution, number);
    }

    inline proc sliced(parts) {
      if chpl_rangeCount(parts) != rank then return whole().sliced(parts);
      else return restricted(chpl_checkedSlice(dom, parts));
    }

    inline proc reindexed(in other) do return whole().reindexed(other);

    proc whole() {
      var start, axes, strides: rank*int;
      for param d in 0..<rank do (axes(d), strides(d)) = (d, 1);
      return new chpl_window(eltType, chpl_domainLiteral((...dom.dims())).chpl_share(true), restricted(dom), start, axes, strides);
    }
  }

  /* Another view of a distributed array: position `p` of dimension `d` is `p * strides(d)` along its axis `axes(d)`. */
  record chpl_window {
    type eltType;
    var dom;
    var base;
    var start: base.rank*int;
    var axes, strides: dom.rank*int;

    proc rank param do return dom.rank;

    proc basePosition(position) {
      var result = start;
      for param d in 0..<rank do result(axes(d)) += position(d) * strides(d);
      return result;
    }

    inline proc item(position) ref do return base.item(basePosition(position));

    inline proc element(idx) ref {
      if chpl_checks then chpl_checkIndex(idx, dom);
      var position: rank*int;
      for param d in 0..<rank do position(d) = dom.dim(d).chpl_positionOf(chpl_indexToInt(idx(d)));
      return item(position);
    }

    inline proc restricted(const ref within) do return sliced(within.dims());

    proc sliced(parts) {
      const ranges = chpl_checkedSlice(dom, parts).dims();
      var first, steps: rank*int;
      for param d in 0..<rank {
        first(d) = dom.dim(d).chpl_positionOf(ranges(d).chpl_first);
        steps(d) = strides(d) * (ranges(d).chpl_stride / dom.dim(d).chpl_stride);
      }
      return new chpl_window(eltType, chpl_domainLiteral((...chpl_keepRanges(ranges, parts))).chpl_share(true), base, basePosition(first),
                             chpl_keepRanges(axes, parts), chpl_keepRanges(steps, parts));
    }

    proc reindexed(in other) {
      if chpl_checks && other.shape != dom.shape then halt("extent mismatch: cannot reindex() from ", dom, " to ", other);
      return new chpl_window(eltType, other, base, start, axes, strides);
    }
  }
}
