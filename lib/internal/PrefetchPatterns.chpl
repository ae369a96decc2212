/*
  Prefetching for block-distributed arrays. A pattern gives each locale copies of the elements that it will read, and
  writes go to both the element and this locale's copy.

  With `consistent`, a read after synchronization fetches the copy again. Otherwise only `updatePrefetch` does.
  With `staticDomain`, it is an error to change the array's domain. Otherwise the pattern follows the change.
*/
module PrefetchPatterns {
  private use BlockDist;

  private enum form { stencil, rows, columns, transposed, everything, custom }

  /* A locale's record of one pattern. A piece has a list of them. */
  private record pattern {
    param rank: int;
    var kind: form;
    var isConsistent, isStatic: bool;
    var depth: int;
    var hasCorners: bool;
    var indices: chpl_lattice(rank, false);
    var copies, next: int;
  }

  private inline proc patternAt(param rank: int, place: int) ref do return __primitive("at", pattern(rank), place: address, 0);

  private iter patternsOf(piece) ref {
    var place = piece.patterns;
    while place != 0 {
      yield patternAt(piece.rank, place);
      place = patternAt(piece.rank, place).next;
    }
  }

  private proc isInBlocks(const ref distribution) param do return __primitive("is subtype", distribution, blockDist(?));

  private proc check(const ref array, param name: string, param isForMatrix = false) {
    if !array.isRectangular() || !chpl_isSpread(array) || !isInBlocks(array.domain.impl.distribution) then
      compilerError("'", name, "' needs a rectangular array over a blockDist");
    else if array.chpl_isView then
      compilerError("'", name, "' needs a whole array, not a view of one");
    else if isForMatrix && array.rank != 2 then
      compilerError("'", name, "' needs an array of rank 2, but this one has rank ", array.rank);
    else if !chpl_isBitwise(array.eltType) || isAtomicType(array.eltType) then
      compilerError("not supported: prefetching elements of type ", array.eltType: string);
    __primitive("require prefetch");
  }

  /* Copies what other locales have of those indices. */
  private proc addCopies(piece, number: int, ref given, const ref wanted) {
    var ranges = piece.whole.general().ranges();
    const limits = wanted.general().ranges();
    for param d in 0..<piece.rank do ranges(d) = ranges(d)[limits(d)];
    const indices = chpl_latticeOf(ranges);
    const locator = new indexLocator(piece, number);
    for distance in 1..<totalLocales {
      const id = (here.globalId + distance) % totalLocales, box = chpl_box(piece.distribution, id, indices, 0);
      if box.volume > 0 then
        chpl_addCopy(given.copies, chpl_flatPart(locator, id, box), __primitive("size of", piece.eltType),
                     given.isConsistent);
    }
  }

  private record indexLocator {
    var piece;
    var number: int;

    proc addressOn(id: int, idx): address do return piece.addressOn(number, id, idx);
  }

  private proc widen(ref box, d: int, depth: int) {
    box.first(d) -= depth * box.strides(d);
    box.sizes(d) += 2 * depth;
  }

  private proc plan(piece, number: int, ref given) {
    param rank = piece.rank;
    const whole = piece.whole.general(), own = chpl_box(piece.distribution, here.globalId, whole, 0).general();
    var wanted = if given.kind == form.custom then given.indices else if given.kind == form.everything then whole else own;
    if wanted.volume == 0 then return;
    proc take(d: int, const ref from, e: int) {
      (wanted.first(d), wanted.strides(d), wanted.sizes(d)) = (from.first(e), from.strides(e), from.sizes(e));
    }
    select given.kind {
      when form.rows do take(rank - 1, whole, rank - 1);
      when form.columns do take(0, whole, 0);
      when form.transposed do for d in 0..<rank do take(d, own, rank - 1 - d);
      when form.stencil do
        for d in 0..<rank {
          widen(wanted, d, min(given.depth, whole.sizes(d)));
          if !given.hasCorners && d < rank - 1 {
            addCopies(piece, number, given, wanted);
            wanted = own;
          }
        }
    }
    addCopies(piece, number, given, wanted);
    if !given.isConsistent then chpl_renewCopies(given.copies, true);
  }

  /* It replaces an earlier pattern of its kind. */
  private proc apply(const ref array, kind: form, consistent: bool, staticDomain: bool, depth = 0, corners = false,
                     const ref table = none) {
    type elementsType = array.chpl_map.elementsType;
    param rank = array.rank;
    const number = array.chpl_map.number;
    coforall id in 0..<totalLocales do on new locale(id) {
      const piece = chpl_pieceHere(elementsType, number);
      var place = piece.patterns;
      while place != 0 && patternAt(rank, place).kind != kind do place = patternAt(rank, place).next;
      if place == 0 {
        place = chpl_allocateZeroed(__primitive("size of", pattern(rank))): int;
        patternAt(rank, place).next = piece.patterns;
        piece.patterns = place;
      }
      ref given = patternAt(rank, place);
      chpl_dropCopies(given.copies);
      (given.kind, given.isConsistent, given.isStatic) = (kind, consistent, staticDomain);
      (given.depth, given.hasCorners) = (depth, corners);
      if table.type != nothing then given.indices = chpl_latticeOf(table.chpl_item((id,)).dims()).general();
      plan(piece, number, given);
    }
  }

  /* Each locale gets the elements within `depth` of its block. Without `corners`, only those straight across an edge. */
  proc _array.stencilPrefetch(depth: int = 1, corners: bool = true, consistent: bool = true, staticDomain: bool = false) {
    check(this, "stencilPrefetch");
    if depth < 0 then halt("the depth of stencilPrefetch must not be negative, but is ", depth);
    apply(this, form.stencil, consistent, staticDomain, depth, corners);
  }

  /* Each locale gets the whole of the rows that its block is in. */
  proc _array.rowWisePrefetch(consistent: bool = true, staticDomain: bool = false) {
    check(this, "rowWisePrefetch", true);
    apply(this, form.rows, consistent, staticDomain);
  }

  /* Each locale gets the whole of the columns that its block is in. */
  proc _array.colWisePrefetch(consistent: bool = true, staticDomain: bool = false) {
    check(this, "colWisePrefetch", true);
    apply(this, form.columns, consistent, staticDomain);
  }

  /* Each locale gets the element at `(j, i)` for each `(i, j)` of its block. */
  proc _array.transposePrefetch(consistent: bool = true, staticDomain: bool = false) {
    check(this, "transposePrefetch", true);
    apply(this, form.transposed, consistent, staticDomain);
  }

  /* Each locale gets every element. */
  proc _array.allToAllPrefetch(consistent: bool = true, staticDomain: bool = false) {
    check(this, "allToAllPrefetch");
    apply(this, form.everything, consistent, staticDomain);
  }

  /* `descTable` has a domain for each locale, in their order. A locale gets those of its indices that the array has. */
  proc _array.customPrefetch(const ref descTable: [], consistent: bool = true, staticDomain: bool = false) {
    check(this, "customPrefetch");
    if descTable.rank != 1 || !isDomainType(descTable.eltType) || !descTable.chpl_item((0,)).isRectangular() ||
       descTable.chpl_item((0,)).rank != rank then
      compilerError("'customPrefetch' needs a list of rectangular domains of rank ", rank);
    if descTable.size != totalLocales then
      halt("customPrefetch needs a domain for each of the ", totalLocales, " locales, but was given ", descTable.size);
    apply(this, form.custom, consistent, staticDomain, table = descTable);
  }

  /* Brings every locale's copies up to date. */
  proc _array.updatePrefetch() {
    check(this, "updatePrefetch");
    type elementsType = chpl_map.elementsType;
    const number = chpl_map.number;
    coforall id in 0..<totalLocales do on new locale(id) do
      for given in patternsOf(chpl_pieceHere(elementsType, number)) do
        chpl_renewCopies(given.copies, !given.isConsistent);
  }

  /* Ends the array's patterns, and frees their copies. */
  proc _array.evictPrefetch() {
    check(this, "evictPrefetch");
    type elementsType = chpl_map.elementsType;
    const number = chpl_map.number;
    coforall id in 0..<totalLocales do on new locale(id) do chpl_endPatterns(chpl_pieceHere(elementsType, number));
  }

  proc chpl_endPatterns(piece) {
    while piece.patterns != 0 {
      const place = piece.patterns;
      chpl_dropCopies(patternAt(piece.rank, place).copies);
      piece.patterns = patternAt(piece.rank, place).next;
      chpl_releaseHere(place: address);
    }
  }

  /* For when the elements' addresses are about to become free for other uses. */
  proc chpl_suspendPatterns(type pieceType, number: int, isResizing: bool) {
    if !chpl_pieceHere(pieceType, number).hasPrefetch then return;
    for given in patternsOf(chpl_pieceHere(pieceType, number)) do
      if given.isStatic && isResizing then
        halt("cannot change the domain of an array that is prefetched with staticDomain = true: call evictPrefetch first");
    coforall id in 0..<totalLocales do on new locale(id) {
      const piece = chpl_pieceHere(pieceType, number);
      if !isResizing then chpl_endPatterns(piece);
      for given in patternsOf(piece) do chpl_dropCopies(given.copies);
    }
  }

  proc chpl_resumePatterns(type pieceType, number: int) {
    if !isInBlocks(chpl_pieceHere(pieceType, number).distribution) then return;
    else if chpl_pieceHere(pieceType, number).hasPrefetch then
      coforall id in 0..<totalLocales do on new locale(id) {
        const piece = chpl_pieceHere(pieceType, number);
        for given in patternsOf(piece) do plan(piece, number, given);
      }
  }

  /* Follows an assignment to a whole array or view, which other locales make on behalf of a task of this one. */
  proc chpl_noteAssignment(const ref array) {
    if chpl_isSpreadLayout(array.chpl_map) then
      for given in patternsOf(array.chpl_map.piece) do chpl_renewCopies(given.copies, false);
  }
}
