/* The swap of two whole arrays that are laid out alike, which exchanges their storage and moves no element. */
module StorageExchange {
  proc chpl_mayExchangeStorage(const ref a, const ref b) param {
    if a.chpl_isView || !a.isRectangular() || a.impl.type != b.impl.type then return false;
    else return chpl_isBitwise(a.eltType) && __primitive("method resolves", a.impl, "exchange", b.impl);
  }

  /* Gives whether it has swapped them. It does not if a view would be left with the wrong array's elements. */
  inline proc chpl_exchangeStorage(const ref a, const ref b): bool {
    if !chpl_mayExchangeStorage(a, b) then return false;
    else return !__primitive("view may be alive") && a.domain.dims() == b.domain.dims() && a.impl.exchange(b.impl);
  }

  operator <=>(ref a: _array(?), ref b: _array(?)) where chpl_mayExchangeStorage(a, b) && !chpl_movesInBulk(a, b) {
    if !chpl_exchangeStorage(a, b) then forall (x, y) in zip(a, b) do x <=> y;
  }

  pragma "moves storage"
  proc chpl_storage.exchange(other): bool {
    if chpl_localeIn(data) != chpl_localeIn(other.data) then return false;
    data <=> other.data;
    layout.origin <=> other.layout.origin;
    return true;
  }

  /* A swap of replicated arrays means one locale's elements, and a prefetch pattern holds copies by address. */
  private proc canExchange(type pieceType) param {
    return !chpl_prefetches && !chpl_replicates(chpl_pieceHere(pieceType, 0).distribution);
  }

  pragma "moves storage"
  proc chpl_spreadStorage.exchange(other): bool where canExchange(pieceType) {
    const one = number, another = other.number;
    if chpl_pieceHere(pieceType, one).distribution != chpl_pieceHere(pieceType, another).distribution then return false;
    coforall id in 0..<totalLocales do on new locale(id) {
      const a = chpl_pieceHere(pieceType, one), b = chpl_pieceHere(pieceType, another);
      a.data <=> b.data;
      // Every locale makes the same exchange, so what this one knows of the others' addresses goes along.
      a.known <=> b.known;
      for piece in (a, b) {
        piece.layOut();
        // The profiler knows an array by its addresses, and learns them when they are looked up.
        if chpl_profiles {
          piece.forgetPlaces();
          piece.clearPlaces();
        }
      }
    }
    return true;
  }
}
