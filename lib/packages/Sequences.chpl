/*
  Operations on sequences. A sequence is a list, an array, a domain, a range or an iterator, and its items may be
  sequences in turn. Each operation leaves its actuals as they are, and gives a list. Levels count from 0.
*/
module Sequences {
  public use List, SequenceCursors, OrderedReductions;
  private use Collections;

  private proc isSequence(x) param do return !isTuple(x) && __primitive("nesting", x) > 0;

  /* The number of levels of a sequence, or 0 for any other value. An array has one for each dimension. */
  proc rankOf(x) param: int {
    if !isSequence(x) then return 0;
    else if isArray(x) then return x.rank + rankOf(__primitive("any item", x));
    else return 1 + rankOf(__primitive("any item", x));
  }

  private proc leafType(x) type {
    if isSequence(x) then return leafType(__primitive("any item", x));
    else return __primitive("stored type", x);
  }

  private proc nested(type leaf, param rank: int) type {
    if rank == 0 then return leaf;
    else return list(nested(leaf, rank - 1));
  }

  /* The sequence as a list, with a list for each sequence in it. */
  proc sequenceOf(s): nested(leafType(s), rankOf(s)) {
    if !isSequence(s) {
      return s;
    } else {
      var items: list(nested(leafType(s), rankOf(__primitive("any item", s))));
      for item in s do items.chpl_add(sequenceOf(item));
      var next = 0;
      if isArray(s) && s.rank > 1 then return takeShape(items, next, s.shape, none);
      else return items;
    }
  }

  /* The items of the innermost levels, in order. */
  proc leaves(s) where isSequence(s) {
    var result: list(leafType(s));
    addLeaves(result, s);
    return result;
  }

  private proc addLeaves(ref result, s) {
    if isSequence(s) then for item in s do addLeaves(result, item);
    else result.chpl_add(s);
  }

  /* The parts, one after another. A part with a level less than the others is one item. */
  proc concat(parts...) {
    param deepest = deepestOf(parts, parts.size - 1), rank = max(rankOf(parts(deepest)), 1);
    var result: nested(leafType(parts(deepest)), rank);
    for param at in 0..<parts.size {
      if rankOf(parts(at)) < rank - 1 then compilerError("the parts of 'concat' may differ by at most one level");
      else if rankOf(parts(at)) < rank then result.chpl_add(sequenceOf(parts(at)));
      else for item in sequenceOf(parts(at)) do result.chpl_add(item);
    }
    return result;
  }

  private proc deepestOf(parts, param last: int) param: int {
    if last == 0 then return 0;
    else if rankOf(parts(last)) > rankOf(parts(deepestOf(parts, last - 1))) then return last;
    else return deepestOf(parts, last - 1);
  }

  private proc checkLevel(param operation: string, dim: int, levels: int) {
    if dim < 0 || dim >= levels then halt(operation, ": the level ", dim, " is not in 0..", levels - 1);
  }

  /* The sequence with the order turned around at level `dim`. */
  proc reverse(s, dim: int = 0) where isSequence(s) do return reverse(s, (dim,));

  /* The same, at each of the levels in a tuple. */
  proc reverse(s, dim: _tuple) where isSequence(s) {
    var result = sequenceOf(s);
    for level in dim {
      checkLevel("reverse", level, rankOf(result));
      reverseAt(result, level);
    }
    return result;
  }

  private proc reverseAt(ref s, level: int) {
    if level == 0 then for at in 0..<s.size / 2 do s[at] <=> s[s.size - 1 - at];
    else if rankOf(s) > 1 then for item in s do reverseAt(item, level - 1);
  }

  /* The sequence with a new level at `dim`, which holds `length` copies of what stood there. */
  proc spread(s, length: int, dim: int = 0) {
    checkLevel("spread", dim, rankOf(s) + 1);
    return spreadAt(sequenceOf(s), length, dim);
  }

  private proc spreadAt(const ref s, length: int, level: int): list(s.type) {
    var result: list(s.type);
    if level == 0 then for 1..length do result.chpl_add(s);
    else if isSequence(s) then for item in s do result.chpl_add(spreadAt(item, length, level - 1));
    return result;
  }

  /*
    The sequence with its first levels reordered: level `k` of the result is level `dims(k)` of `s`. Halts if sequences
    of a level that moves differ in length.
  */
  proc transpose(s, dims: _tuple = (1, 0)) where isSequence(s) {
    if dims.size > rankOf(s) then
      compilerError("'transpose' needs a sequence of at least ", dims.size: string, " levels");
    var result = sequenceOf(s), places: dims.size*int;
    for level in dims.indices {
      const count = + reduce (for one in dims do one == level);
      if count != 1 then halt("transpose: ", dims, " is not a permutation of 0..", dims.size - 1);
      places(dims(level)) = level;
    }
    for 1..<dims.size do
      for level in 0..<dims.size - 1 do
        if places(level) > places(level + 1) {
          places(level) <=> places(level + 1);
          exchangeLevels(result, level);
        }
    return result;
  }

  private proc exchangeLevels(ref s, level: int) {
    if rankOf(s) > 1 {
      if level > 0 {
        for item in s do exchangeLevels(item, level - 1);
      } else if !s.isEmpty() {
        var columns: s.type;
        for s[0].indices do columns.chpl_add(new s.eltType());
        for row in s {
          if row.size != columns.size then halt("transpose: sequences of ", columns.size, " and ", row.size, " items");
          for (column, item) in zip(columns, row) do column.chpl_add(item);
        }
        s <=> columns;
      }
    }
  }

  /*
    The leaves of `s` in another shape: that of a tuple of lengths, or of another sequence. Leaves that are left over
    are dropped. If there are too few, `fill` makes up for them, and without it the program halts. An array and a
    domain give an array, as they do without this module.
  */
  proc reshape(s, shape, fill = none)
      where isSequence(s) && (isTuple(shape) || isSequence(shape)) && !(isArray(s) && isDomain(shape)) {
    var next = 0;
    if isTuple(shape) then return takeShape(leaves(s), next, shape, fill);
    else return takeLike(leaves(s), next, sequenceOf(shape), fill);
  }

  private proc takeOne(const ref items, ref next: int, fill): items.eltType {
    next += 1;
    if next <= items.size then return items[next - 1];
    if isNothing(fill) then halt("reshape: ", items.size, " leaves are too few, and no 'fill' is given");
    else return fill;
  }

  private proc takeShape(const ref items, ref next: int, lengths, fill, param level = 0) {
    if level == lengths.size {
      return takeOne(items, next, fill);
    } else {
      var result: nested(items.eltType, lengths.size - level);
      for 1..lengths(level) do result.chpl_add(takeShape(items, next, lengths, fill, level + 1));
      return result;
    }
  }

  private proc takeLike(const ref items, ref next: int, const ref model, fill) {
    if !isSequence(model) {
      return takeOne(items, next, fill);
    } else {
      var result: nested(items.eltType, rankOf(model));
      for part in model do result.chpl_add(takeLike(items, next, part, fill));
      return result;
    }
  }

  /* The sequence, and then as many copies of `value` as make it `length` long. */
  proc fill(s, value, length: int) where isSequence(s) {
    var result = sequenceOf(s);
    while result.size < length do result.chpl_add(sequenceOf(value));
    return result;
  }

  /* Yields the items, and then `value` without end, for a loop that leaves by itself. */
  iter fill(s, value): storedItemType(s) where isSequence(s) {
    for item in s do yield item;
    while true do yield value;
  }

  /* A cursor before the first item. */
  proc head(s) where isSequence(s) do return chpl_cursorAt(sequenceOf(s), 0);

  /* A cursor after the last item. */
  proc tail(s) where isSequence(s) {
    const start = head(s);
    return start.forward(start.sequence.size);
  }

  /* A cursor before item number `at`, counted from 0. */
  proc before(s, at: int) where isSequence(s) do return head(s).forward(at);

  /* A cursor after item number `at`. */
  proc after(s, at: int) where isSequence(s) do return before(s, at).forward();
}
