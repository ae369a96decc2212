/* Iterands whose items can be found by position. docs/library.md describes the protocol. */
module ChapelBoxes {
  private extern proc hostForallTasks(iterations: int): int;

  proc chpl_isBox(x) param do return __primitive("is box", x);

  /* The number of positions that an item has, or 0 if items cannot be found by position. */
  proc chpl_rankOf(x) param {
    if chpl_isBox(x) then return x.chpl_extents().size;
    else return if isRange(x) then 1 else 0;
  }

  pragma "keeps access"
  inline proc chpl_itemAt(pragma "keeps access" x, position) do return x.chpl_item(position);

  inline proc chpl_volume(extents): int {
    var product = extents(0);
    for param d in 1..<extents.size do product *= extents(d);
    return product;
  }

  /* The box whose items are its own positions. */
  record chpl_positions {
    var extents;

    inline proc chpl_extents() do return extents;
    inline proc chpl_item(position) do return position;

    iter these(param tag: iterKind, followThis) where tag == iterKind.follower {
      for position in chpl_boxItems(this, followThis) do yield position;
    }
  }

  /* Divides the first dimension among tasks, and yields a tuple of ranges of positions from each. */
  iter chpl_boxChunks(extents, param tag: iterKind) {
    const tasks = if chpl_volume(extents) == 0 then 0 else hostForallTasks(extents(0));
    coforall task in 0..<tasks {
      var chunk: extents.size*range;
      for param d in 1..<extents.size do chunk(d) = 0..<extents(d);
      const share = extents(0) / tasks, extra = extents(0) % tasks;
      chunk(0) = (task * share + min(task, extra))..#(share + (task < extra): int);
      yield chunk;
    }
  }

  private inline proc sizeOf(r) do return r.chpl_size;
  private inline proc positionIn(param d, chunk, position) do return chunk(d).chpl_indexAt(position(d)): int;

  /* Yields the items at the positions of a chunk. */
  pragma "keeps access"
  iter chpl_boxItems(pragma "keeps access" box, followThis) {
    if followThis.size != chpl_rankOf(box) then compilerError("rank mismatch in zippered iteration");
    if chpl_checks && chpl_isBox(box) {
      const extents = box.chpl_extents();
      for param d in 0..<extents.size do
        if followThis(d).chpl_size > 0 && followThis(d).chpl_alignedHigh >= extents(d) then chpl_unequalLengths();
    }
    foreach position in new chpl_positions(__primitive("map tuple", "sizeOf", followThis)) do
      yield box.chpl_item(__primitive("map indices", "positionIn", followThis.size, followThis, position));
  }

  pragma "never returns"
  proc chpl_unequalLengths() do chpl_halt("zippered iterations have non-equal lengths");

  iter chpl_itemsOfType(type t) {
    for item in t.these() do yield item;
  }
}
