/* `zip`. A zip of boxes of one rank is a box. In any other, the first iterand drives and the rest have cursors. */
module ChapelZips {
  record _zipped {
    var parts;

    proc isBox() param {
      if !chpl_isBox(parts(0)) then return false;
      for param i in 1..<parts.size do
        if chpl_rankOf(parts(i)) != chpl_rankOf(parts(0)) then return false;
      return true;
    }

    inline proc chpl_extents() where isBox() {
      const extents = parts(0).chpl_extents();
      for param i in 1..<parts.size {
        if chpl_checks && chpl_isBox(parts(i)) {
          if parts(i).chpl_extents() != extents then chpl_unequalLengths();
        }
      }
      return extents;
    }

    pragma "keeps access"
    inline proc chpl_item(position) do return __primitive("map tuple", "chpl_itemAt", parts, position);

    pragma "keeps access"
    iter these() {
      if isBox() {
        foreach item in this do yield item;
      } else {
        var cursors = __primitive("map indices", "cursorFor", parts.size, parts);
        for first in parts(0) {
          for param i in 1..<parts.size {
            if !cursors(i).advance() {
              if chpl_checks && !isEndless(parts(0)) then chpl_unequalLengths();
              return;
            }
          }
          yield __primitive("map indices", "currentItem", parts.size, first, cursors, parts);
        }
        for param i in 1..<parts.size {
          if chpl_checks && !isEndless(parts(i)) {
            if cursors(i).advance() then chpl_unequalLengths();
          }
        }
      }
    }

    iter these(param tag: iterKind) where tag == iterKind.leader && chpl_leads(parts(0)) {
      for chunk in parts(0).these(tag = tag) do yield chunk;
    }

    pragma "keeps access"
    iter these(param tag: iterKind, followThis) where tag == iterKind.follower {
      if isBox() then
        for item in chpl_boxItems(this, followThis) do yield item;
      else
        for item in zip((...__primitive("map tuple", "follower", parts, followThis))) do yield item;
    }
  }

  proc chpl_leads(x) param do return __primitive("method resolves", x, "these", iterKind.leader);

  private inline proc follower(pragma "keeps access" x, const ref followThis) {
    return x.these(tag = iterKind.follower, followThis = followThis);
  }

  private proc isEndless(x) param do return isRange(x) && !chpl_isBox(x);

  /* Whether a forall can run the iterand. */
  proc chpl_isParallel(x) param {
    return chpl_isBox(x) || chpl_leads(x) || __primitive("method resolves", x, "these", iterKind.standalone);
  }

  proc chpl_isParallel(x: _zipped) param {
    if !chpl_leads(x.parts(0)) || isEndless(x.parts(0)) then return false;
    type chunk = __primitive("item type", x.parts(0).these(tag = iterKind.leader));
    for param i in 0..<x.parts.size {
      param rank = chpl_rankOf(x.parts(i));
      if chpl_isLazy(x.parts(i).type) && !chpl_isParallel(x.parts(i)) && isRecordLike(x.parts(i)) then return false;
      if rank != 0 && isTupleType(chunk) && rank != chunk.size then return false;
      if !__primitive("method resolves", x.parts(i), "these", iterKind.follower, __primitive("zero", chunk)) then
        return false;
    }
    return true;
  }

  private proc isRecordLike(x) param do return __primitive("kind", x.type) == "record";

  private inline proc cursorFor(param i: int, const ref parts) {
    if i == 0 {
      return none;
    } else if chpl_isBox(parts(i)) {
      const extents = parts(i).chpl_extents();
      var position: extents.type;
      position(extents.size - 1) = -1;
      return new boxCursor(extents, position, chpl_volume(extents));
    } else if isRange(parts(i)) {
      return new boxCursor((max(int),), (-1,), max(int));
    } else {
      return new coroutineCursor(parts(i).these().type, __primitive("start", parts(i).these()));
    }
  }

  pragma "keeps access"
  private inline proc currentItem(param i: int, pragma "keeps access" const ref first, const ref cursors, const ref parts) {
    if i == 0 then return first;
    else return cursors(i).current(parts(i));
  }

  private record boxCursor {
    const extents;
    var position;
    var remaining: int;

    inline proc ref advance(): bool {
      if remaining == 0 then return false;
      remaining -= 1;
      for param d in 0..<extents.size by -1 {
        position(d) += 1;
        if d == 0 || position(d) < extents(d) then return true;
        position(d) = 0;
      }
      return true;
    }

    pragma "keeps access"
    inline proc current(pragma "keeps access" box) do return box.chpl_item(position);
  }

  private record coroutineCursor {
    type call;
    var cell: address;

    inline proc deinit() do __primitive("resume", call, cell, false);
    inline proc advance(): bool do return __primitive("resume", call, cell, true);

    pragma "keeps access"
    inline proc current(const ref source) do return __primitive("yielded", call, cell);
  }
}
