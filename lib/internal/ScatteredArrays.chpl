/* The arrays of scattered domains. Each locale has an ordinary array, which follows its part by itself. */
module ScatteredArrays {
  class chpl_partElements {
    var array;
  }

  class chpl_scatteredPiece : chpl_partElements {
    var layout;
  }

  private proc newPiece(type eltType, const ref dom, const ref element, number: int, home: int) {
    var array = new _array(eltType, chpl_newStorage(dom.impl.piece.part, eltType, element));
    var layout = new chpl_scatteredLayout(eltType, new _domain(new chpl_scatteredSet(dom.impl, isBorrowed = true)),
                                          __primitive("static type", array), number, home);
    return new unmanaged chpl_scatteredPiece(array, layout);
  }

  /* Owns the pieces, and holds the domain for them. */
  class chpl_scatteredStorage {
    type eltType;
    var dom;
    var element;
    type pieceType;
    // As narrow as a `chpl_scatteredSet`'s, and for the same reason.
    var number: uint(16);

    proc init(type eltType, in dom, in element) {
      this.eltType = eltType;
      this.dom = dom;
      this.element = element;
      this.pieceType = __primitive("static type", newPiece(eltType, this.dom, this.element, 0, 0));
      this.number = chpl_claimNumber(): uint(16);
      init this;
      const own = number, home = here.globalId;
      coforall id in 0..<totalLocales do on new locale(id) do
        chpl_setPiece(own, newPiece(eltType, this.dom, this.element, own, home));
    }

    proc chpl_isSpreadStorage() { }

    iter eachPiece() {
      const own = number;
      coforall id in 0..<totalLocales do on new locale(id) do yield chpl_pieceHere(pieceType, own);
    }

    proc deinit() {
      for piece in eachPiece() do delete piece;
      chpl_releaseNumber(number);
    }

    proc initializeAll() {
      for piece in eachPiece() do piece.array.impl.initializeAll();
    }

    inline proc slot(i: int) ref do return chpl_pieceHere(pieceType, number).layout.item((i,));
  }

  record chpl_scatteredLayout {
    type eltType;
    var dom;
    type arrayType;
    var number, home: int;

    inline proc arrayHere ref do return chpl_pieceHere(unmanaged chpl_partElements(arrayType), number).array;
    inline proc storageHere do return arrayHere.impl;

    inline proc storageOn(id: int) {
      return if id == here.globalId then storageHere
             else chpl_pieceOn(unmanaged chpl_partElements(arrayType), number, id).array.impl;
    }

    proc item(position) ref {
      const (id, within) = dom.impl.locate(position(0));
      return storageOn(id).slot(within);
    }

    proc element(const ref idx) ref {
      const storage = storageOn(dom.impl.ownerOf(idx)), position = storage.layout.dom.impl.positionOf(idx);
      if position < 0 then dom.impl.missing(idx);
      return storage.slot(position);
    }

    proc elementOrZero(idx) const ref {
      const storage = storageOn(dom.impl.ownerOf(idx)), position = storage.layout.dom.impl.positionOf(idx);
      if position >= 0 then return storage.slot(position);
      if chpl_checks then dom.impl.checkRead(idx);
      const own = storageHere;
      if own.sharedZero == nil then return own.layout.replicated;
      return __primitive("at", eltType, own.sharedZero, 0);
    }

    /* Each locale has its own `IRV` until a program takes hold of it. From then on, all use that of `home`. */
    proc replicated ref {
      const original = storageOn(home);
      if original.sharedZero == nil then
        for offset in 1..totalLocales do storageOn((home + offset) % totalLocales).sharedZero = original.layout.zero;
      return original.layout.replicated;
    }
  }

  /* The elements that a distributed associative or sparse array has on this locale, over `localSubdomain()`. */
  pragma "part of receiver"
  inline proc _array.getLocalSubarray() const ref where isIrregular() && chpl_isSpread(this) {
    return chpl_map.arrayHere;
  }

  /* Writes the elements of a sparse array by rising index: in brackets, or with a line for each row. */
  proc chpl_writeScattered(const ref array, writer) throws {
    const whole = array.domain.impl.undistributed();
    if array.rank == 1 then writer.writeLiteral("[");
    for position in 0..<whole.store.count {
      if array.rank == 1 || position > 0 then
        writer.writeLiteral(if array.rank > 1 && whole.startsLine(position) then "\n" else " ");
      writer.write(array[whole.item((position,))]);
    }
    if array.rank == 1 then writer.writeLiteral("]");
    else if !array.isEmpty() then writer.writeLiteral("\n");
  }
}
