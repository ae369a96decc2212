/*
  The records that `string` and `bytes` name, and the storage that they share.

  A value whose capacity is 0 owns nothing: it is empty, or its bytes lie in a literal. Copies of it share those bytes.
  A literal ends with a zero, and a block has one byte beyond its capacity, so that `c_str` never allocates.
  The compiler lays out literals, so the first three fields are fixed. A `bytes` never reads its count of code points.
*/
module ChapelTextStorage {
  /* A sequence of Unicode code points, stored as UTF-8. */
  record _string {
    var chpl_data: address;
    var chpl_numBytes: int;
    var chpl_numCodepoints: int;
    var chpl_capacity: int;

    proc init() { }

    proc init=(other: _string) {
      this.chpl_data = if other.chpl_capacity == 0 then other.chpl_data else chpl_duplicate(other.chpl_view());
      this.chpl_numBytes = other.chpl_numBytes;
      this.chpl_numCodepoints = other.chpl_numCodepoints;
      this.chpl_capacity = if other.chpl_capacity == 0 then 0 else other.chpl_numBytes;
    }

    proc deinit() {
      if chpl_capacity != 0 then chpl_release(chpl_data);
    }

    inline proc chpl_view(): chpl_span do return new chpl_span(chpl_data, chpl_numBytes);
  }

  /* A sequence of arbitrary bytes. */
  record _bytes {
    var chpl_data: address;
    var chpl_numBytes: int;
    var chpl_numCodepoints: int;
    var chpl_capacity: int;

    proc init() { }

    proc init=(other: _bytes) {
      this.chpl_data = if other.chpl_capacity == 0 then other.chpl_data else chpl_duplicate(other.chpl_view());
      this.chpl_numBytes = other.chpl_numBytes;
      this.chpl_numCodepoints = other.chpl_numCodepoints;
      this.chpl_capacity = if other.chpl_capacity == 0 then 0 else other.chpl_numBytes;
    }

    proc init=(other: _string) {
      this.chpl_data = if other.chpl_capacity == 0 then other.chpl_data else chpl_duplicate(other.chpl_view());
      this.chpl_numBytes = other.chpl_numBytes;
      this.chpl_numCodepoints = 0;
      this.chpl_capacity = if other.chpl_capacity == 0 then 0 else other.chpl_numBytes;
    }

    proc deinit() {
      if chpl_capacity != 0 then chpl_release(chpl_data);
    }

    inline proc chpl_view(): chpl_span do return new chpl_span(chpl_data, chpl_numBytes);
  }

  proc chpl_isText(type t) param : bool do return t == string || t == bytes;

  /* A block with these bytes, or nil if there are none. */
  pragma "never inline"
  proc chpl_duplicate(source: chpl_span): address {
    var block: address;
    if source.size != 0 {
      block = chpl_allocate(source.size + 1);
      __primitive("copy bytes", block, source.data, source.size);
    }
    return block;
  }

  /* A `string` or a `bytes` with a copy of `source`. One printable character points into a literal instead. */
  pragma "never inline"
  proc chpl_newText(type t, source: chpl_span): t {
    var result: t;
    if source.size == 1 && source[0] >= 32 && source[0] < 127 {
      param printable =
        " \x00!\x00\"\x00#\x00$\x00%\x00&\x00'\x00(\x00)\x00*\x00+\x00,\x00-\x00.\x00/\x000\x001\x002\x00" +
        "3\x004\x005\x006\x007\x008\x009\x00:\x00;\x00<\x00=\x00>\x00?\x00@\x00A\x00B\x00C\x00D\x00E\x00" +
        "F\x00G\x00H\x00I\x00J\x00K\x00L\x00M\x00N\x00O\x00P\x00Q\x00R\x00S\x00T\x00U\x00V\x00W\x00X\x00" +
        "Y\x00Z\x00[\x00\\\x00]\x00^\x00_\x00`\x00a\x00b\x00c\x00d\x00e\x00f\x00g\x00h\x00i\x00j\x00k\x00" +
        "l\x00m\x00n\x00o\x00p\x00q\x00r\x00s\x00t\x00u\x00v\x00w\x00x\x00y\x00z\x00{\x00|\x00}\x00~\x00";
      result.chpl_data = printable.chpl_data + 2 * (source[0] - 32);
    } else {
      result.chpl_data = chpl_duplicate(source);
      result.chpl_capacity = source.size;
    }
    result.chpl_numBytes = source.size;
    if t == string then result.chpl_numCodepoints = chpl_countCodepoints(source);
    return result;
  }

  pragma "never inline"
  proc chpl_assignText(ref target, const ref source) {
    const size = source.chpl_numBytes;
    if size <= target.chpl_capacity {
      __primitive("copy bytes", target.chpl_data, source.chpl_data, size);
    } else {
      if target.chpl_capacity != 0 then chpl_release(target.chpl_data);
      target.chpl_data = if source.chpl_capacity == 0 then source.chpl_data else chpl_duplicate(source.chpl_view());
      target.chpl_capacity = if source.chpl_capacity == 0 then 0 else size;
    }
    target.chpl_numBytes = size;
    target.chpl_numCodepoints = source.chpl_numCodepoints;
  }

  /* `piece` may be a view of `target`, so the old block is released last. */
  pragma "never inline"
  proc chpl_appendText(ref target, piece: chpl_span, codepoints: int) {
    if piece.size == 0 then return;
    const size = target.chpl_numBytes;
    if size + piece.size <= target.chpl_capacity {
      __primitive("copy bytes", target.chpl_data + size, piece.data, piece.size);
    } else {
      const capacity = 2 * size + piece.size;
      const block = chpl_allocate(capacity + 1);
      __primitive("copy bytes", block, target.chpl_data, size);
      __primitive("copy bytes", block + size, piece.data, piece.size);
      if target.chpl_capacity != 0 then chpl_release(target.chpl_data);
      target.chpl_data = block;
      target.chpl_capacity = capacity;
    }
    target.chpl_numBytes = size + piece.size;
    target.chpl_numCodepoints += codepoints;
  }

  /* A value with room for `size` bytes, which the caller fills in. */
  proc chpl_blankText(type t, size: int, codepoints: int): t {
    var result: t;
    if size != 0 then result.chpl_data = chpl_allocate(size + 1);
    result.chpl_numBytes = size;
    result.chpl_numCodepoints = codepoints;
    result.chpl_capacity = size;
    return result;
  }

  pragma "never inline"
  proc chpl_concatenate(type t, const ref a: t, const ref b: t): t {
    var result = chpl_blankText(t, a.chpl_numBytes + b.chpl_numBytes, a.chpl_numCodepoints + b.chpl_numCodepoints);
    __primitive("copy bytes", result.chpl_data, a.chpl_data, a.chpl_numBytes);
    __primitive("copy bytes", result.chpl_data + a.chpl_numBytes, b.chpl_data, b.chpl_numBytes);
    return result;
  }

  pragma "never inline"
  proc chpl_repeatText(type t, const ref x: t, times: int): t {
    const size = x.chpl_numBytes;
    const copies = if times < 0 || size == 0 then 0 else times;
    if copies != 0 && size > 0x7fffffffffffffff / copies then chpl_halt("Buffer overflow allocating string copy data");
    var result = chpl_blankText(t, size * copies, x.chpl_numCodepoints * copies);
    for i in 0..<copies do __primitive("copy bytes", result.chpl_data + i * size, x.chpl_data, size);
    return result;
  }

  operator =(ref lhs: string, rhs: string) {
    chpl_assignText(lhs, rhs);
  }

  operator +=(ref lhs: string, rhs: string) {
    chpl_appendText(lhs, rhs.chpl_view(), rhs.chpl_numCodepoints);
  }

  operator +(a: string, b: string): string do return chpl_concatenate(string, a, b);
  operator *(x: string, times: integral): string do return chpl_repeatText(string, x, times: int);
  operator *(times: integral, x: string): string do return chpl_repeatText(string, x, times: int);
  operator ==(a: string, b: string): bool do return chpl_equalSpans(a.chpl_view(), b.chpl_view());
  operator !=(a: string, b: string): bool do return !chpl_equalSpans(a.chpl_view(), b.chpl_view());
  operator <(a: string, b: string): bool do return chpl_compareSpans(a.chpl_view(), b.chpl_view()) < 0;
  operator <=(a: string, b: string): bool do return chpl_compareSpans(a.chpl_view(), b.chpl_view()) <= 0;
  operator >(a: string, b: string): bool do return chpl_compareSpans(a.chpl_view(), b.chpl_view()) > 0;
  operator >=(a: string, b: string): bool do return chpl_compareSpans(a.chpl_view(), b.chpl_view()) >= 0;

  operator =(ref lhs: bytes, rhs: bytes) {
    chpl_assignText(lhs, rhs);
  }

  operator +=(ref lhs: bytes, rhs: bytes) {
    chpl_appendText(lhs, rhs.chpl_view(), rhs.chpl_numCodepoints);
  }

  operator +(a: bytes, b: bytes): bytes do return chpl_concatenate(bytes, a, b);
  operator *(x: bytes, times: integral): bytes do return chpl_repeatText(bytes, x, times: int);
  operator *(times: integral, x: bytes): bytes do return chpl_repeatText(bytes, x, times: int);
  operator ==(a: bytes, b: bytes): bool do return chpl_equalSpans(a.chpl_view(), b.chpl_view());
  operator !=(a: bytes, b: bytes): bool do return !chpl_equalSpans(a.chpl_view(), b.chpl_view());
  operator <(a: bytes, b: bytes): bool do return chpl_compareSpans(a.chpl_view(), b.chpl_view()) < 0;
  operator <=(a: bytes, b: bytes): bool do return chpl_compareSpans(a.chpl_view(), b.chpl_view()) <= 0;
  operator >(a: bytes, b: bytes): bool do return chpl_compareSpans(a.chpl_view(), b.chpl_view()) > 0;
  operator >=(a: bytes, b: bytes): bool do return chpl_compareSpans(a.chpl_view(), b.chpl_view()) >= 0;

  operator =(ref lhs: bytes, rhs: string) {
    chpl_assignText(lhs, rhs);
  }

  operator ==(a: bytes, b: string): bool do return chpl_equalSpans(a.chpl_view(), b.chpl_view());
  operator ==(a: string, b: bytes): bool do return chpl_equalSpans(a.chpl_view(), b.chpl_view());
  operator !=(a: bytes, b: string): bool do return !chpl_equalSpans(a.chpl_view(), b.chpl_view());
  operator !=(a: string, b: bytes): bool do return !chpl_equalSpans(a.chpl_view(), b.chpl_view());
}
