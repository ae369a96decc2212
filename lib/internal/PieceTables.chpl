/* Privatization: a number that is the same on every locale finds an object's piece in that locale's table. */
module PieceTables {
  private param mostNumbers = 1 << 16;

  // An address is held as an integer, from which the compiler knows that it is this locale's.
  pragma "steady"
  private record pieceTable {
    var entries: int = chpl_allocateZeroed(mostNumbers * 8): int;

    proc deinit() do chpl_releaseHere(entries: address);
  }

  private const pieces: pieceTable;

  pragma "steady"
  private record tableEntry {
    var piece: int;
  }

  private inline proc row(number: int) ref {
    return __primitive("apart", __primitive("at", tableEntry, pieces.entries: address, number), "pieces");
  }

  private inline proc entry(number: int) ref do return row(number).piece;

  inline proc chpl_pieceHere(type pieceType, number: int) {
    return __primitive("reinterpret", pieceType, row(number).piece: address);
  }

  inline proc chpl_setPiece(number: int, piece) do entry(number) = __primitive("address of", piece): int;

  /* It takes two gets. */
  inline proc chpl_pieceOn(type pieceType, number: int, id: int) {
    const entries = __primitive("at", int, chpl_atLocale(__primitive("address of", pieces), id), 0);
    const piece = __primitive("at", int, chpl_atLocale(entries: address, id), number);
    return __primitive("reinterpret", pieceType, chpl_atLocale(piece: address, id));
  }

  /* Locale 0's table says which numbers are taken. */
  proc chpl_claimNumber(): int {
    var number = 0;
    on new locale(0) {
      var free = 0;
      while __primitive("atomic", "load", entry(free)) != 0 ||
            __primitive("atomic", "cmpxchg", entry(free), 0, 1) != 0 {
        free += 1;
        if free == mostNumbers then halt("at most ", mostNumbers, " distributed arrays can exist at once");
      }
      number = free;
    }
    return number;
  }

  proc chpl_releaseNumber(number: int) {
    on new locale(0) do __primitive("atomic", "store", entry(number), 0);
  }
}
