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

  /* The byte offsets of the start and the end of the part that a search looks at. */
  proc chpl_searchRegion(const ref x, r: range(?)): (int, int) {
    requireUnitStride(r);
    const bounds = checkedBounds(r, x.type: string, x.size);
    return (chpl_byteOffset(x, bounds(0)), chpl_byteOffset(x, bounds(1)));
  }

  proc chpl_searchRegion(const ref x, r: chpl_byteRange(?)): (int, int) {
    requireUnitStride(r.offsets);
    return checkedBounds(r.offsets, x.type: string, x.chpl_numBytes);
  }

  private proc requireUnitStride(r) {
    if r.strides != strideKind.one then compilerError("not supported: searching a strided range of a string");
  }
}
