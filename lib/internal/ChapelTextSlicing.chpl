/* Indexing and slicing, for both `string` and `bytes`. */
module ChapelTextSlicing {
  /* Where item `i` begins. `i` may be the size. */
  inline proc chpl_byteOffset(const ref x, i: int): int {
    if x.type == bytes then return i;
    else return if x.chpl_numBytes == x.chpl_numCodepoints then i else chpl_skipCodepoints(x.chpl_view(), 0, i);
  }

  inline proc chpl_checkIndex(const ref x, i: int) {
    if chpl_checks then
      if i < 0 || i >= x.size then haltAtIndex(i, x.type: string, x.size);
  }

  pragma "never inline"
  private proc haltAtIndex(i: int, typeName: string, size: int) {
    halt("index ", i, " out of bounds for ", typeName, " with length ", size);
  }

  pragma "never inline"
  private proc haltAtByte(i: int, size: int) {
    halt("index ", i, " out of bounds for string with ", size, " bytes");
  }

  pragma "never inline"
  private proc haltAtRange(r, typeName: string, size: int) {
    halt("range ", r, " out of bounds for ", typeName, " with length ", size);
  }

  inline proc chpl_checkedByte(const ref x, i: int): uint(8) {
    if x.type == bytes {
      chpl_checkIndex(x, i);
    } else if chpl_checks {
      if i < 0 || i >= x.chpl_numBytes then haltAtByte(i, x.chpl_numBytes);
    }
    return __primitive("at", uint(8), x.chpl_data, i);
  }

  /* The code point at byte `position`, which moves past it. */
  proc chpl_nextItem(text: chpl_span, ref position: int): string {
    const start = position;
    position = chpl_skipCodepoints(text, start, 1);
    return chpl_newText(string, text.part(start, position));
  }

  proc chpl_itemAt(const ref x, i: int) {
    chpl_checkIndex(x, i);
    var position = chpl_byteOffset(x, i);
    if x.type == string then return chpl_nextItem(x.chpl_view(), position);
    else return chpl_newText(bytes, x.chpl_view().part(position, position + 1));
  }

  proc chpl_itemAtByte(x: string, i: int): string {
    if chpl_isContinuationByte(chpl_checkedByte(x, i): int) then
      halt("byte index ", i, " is not the first byte of a UTF-8 codepoint");
    var position = i;
    return chpl_nextItem(x.chpl_view(), position);
  }

  /* The start and the end of `r` among `size` items. A missing bound is that of the items; an empty range is (0, 0). */
  private proc checkedBounds(r, typeName: string, size: int): (int, int) {
    var start = 0;
    var end = size;
    if r.hasLowBound() then start = r.low: int;
    if r.hasHighBound() then end = (r.high: int) + 1;
    if start >= end then return (0, 0);
    if start < 0 || end > size {
      if chpl_checks then haltAtRange(r, typeName, size);
      if start < 0 then start = 0;
      if end > size then end = size;
      if start >= end then return (0, 0);
    }
    return (start, end);
  }

  pragma "never inline"
  proc chpl_slice(const ref x, r) {
    const bounds = checkedBounds(r, x.type: string, x.size);
    const source = x.chpl_view();
    if r.strides == strideKind.one {
      return chpl_newText(x.type, source.part(chpl_byteOffset(x, bounds(0)), chpl_byteOffset(x, bounds(1))));
    } else {
      var text: chpl_buffer;
      for i in r[(bounds(0): r.idxType)..<(bounds(1): r.idxType)] do
        text.addSpan(source.part(chpl_byteOffset(x, i: int), chpl_byteOffset(x, (i: int) + 1)));
      return text.toText(x.type);
    }
  }

  pragma "never inline"
  proc chpl_sliceByBytes(x: string, r): string throws {
    const bounds = checkedBounds(r, "string", x.chpl_numBytes);
    const source = x.chpl_view();
    if r.strides == strideKind.one {
      checkBoundary(source, bounds(0), "low");
      checkBoundary(source, bounds(1), "high");
      return chpl_newText(string, source.part(bounds(0), bounds(1)));
    } else {
      var text: chpl_buffer;
      for i in r[bounds(0)..<bounds(1)] {
        checkBoundary(source, i, "low");
        checkBoundary(source, i + 1, "high");
        text.addByte(source[i]);
      }
      return text.toText(string);
    }
  }

  private proc checkBoundary(source: chpl_span, offset: int, side: string) throws {
    if !chpl_isContinuationByte(source.peek(offset)) then return;
    throw new CodepointSplitError("Byte-based string slice is not aligned to codepoint boundaries. The byte at " +
                                  side + " boundary " + (offset: string) +
                                  " is not the first byte of a UTF-8 codepoint");
  }

  /* The byte offset of the first or the last `pattern` among the items at `indices`, or -1. */
  proc chpl_findWithin(const ref x, const ref pattern, indices, param isLast: bool): int {
    const r = offsetsOf(indices), text = x.chpl_view(), wanted = pattern.chpl_view();
    if r.strides == strideKind.one {
      const (start, end) = searchRegion(x, indices);
      return if isLast then chpl_rfind(text, wanted, start, end) else chpl_find(text, wanted, start, end);
    } else {
      var picked: chpl_buffer;
      for item in itemsAt(x, indices) do picked.addSpan(item);
      var found = if isLast then chpl_rfind(picked.view(), wanted, 0, picked.size)
                  else chpl_find(picked.view(), wanted, 0, picked.size);
      for item in itemsAt(x, indices) {
        if found == 0 then return item.data: int - text.data: int;
        found -= item.size;
      }
      return -1;
    }
  }

  /* How often `pattern` occurs among the items at `indices`. */
  proc chpl_countWithin(const ref x, const ref pattern, indices): int {
    if offsetsOf(indices).strides == strideKind.one {
      const (start, end) = searchRegion(x, indices);
      return chpl_countMatches(x.chpl_view(), pattern.chpl_view(), start, end, x.type == string);
    } else {
      var picked: chpl_buffer;
      for item in itemsAt(x, indices) do picked.addSpan(item);
      return chpl_countMatches(picked.view(), pattern.chpl_view(), 0, picked.size, x.type == string);
    }
  }

  private proc offsetsOf(r: range(?)) do return r;
  private proc offsetsOf(r: chpl_byteRange(?)) do return r.offsets;

  private proc boundsOf(const ref x, indices): (int, int) {
    return checkedBounds(offsetsOf(indices), x.type: string, if isRange(indices) then x.size else x.chpl_numBytes);
  }

  private proc offsetOf(const ref x, indices, i: int): int {
    return if isRange(indices) then chpl_byteOffset(x, i) else i;
  }

  private proc searchRegion(const ref x, indices): (int, int) {
    const (start, end) = boundsOf(x, indices);
    return (offsetOf(x, indices, start), offsetOf(x, indices, end));
  }

  private iter itemsAt(const ref x, indices): chpl_span {
    const r = offsetsOf(indices), (start, end) = boundsOf(x, indices);
    for i in r[(start: r.idxType)..<(end: r.idxType)] do
      yield x.chpl_view().part(offsetOf(x, indices, i: int), offsetOf(x, indices, i: int + 1));
  }
}
