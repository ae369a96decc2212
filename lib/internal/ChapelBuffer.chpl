/* Raw runs of bytes: what `string`, `bytes` and output are built on. Nothing here is generic over a user's type. */
module ChapelBuffer {
  /* A view of bytes that something else owns. It must not outlive a change to their owner. */
  record chpl_span {
    var data: address;
    var size: int;

    inline proc this(i: int): int do return __primitive("at", uint(8), data, i): int;

    /* The byte at `i`, or -1 past the end. */
    proc peek(i: int): int do return if i < size then this[i] else -1;

    /* The bytes from `start` up to, but without, `end`. */
    inline proc part(start: int, end: int): chpl_span do return new chpl_span(data + start, end - start);
  }

  /* Text that is being gathered. A buffer is passed by `ref`, and never copied. */
  record chpl_buffer {
    var data: address;
    var size: int;
    var capacity: int;
    /* The `chpl_conversion` of the `writef` argument that is being written, if there is one. */
    var style: address;

    proc deinit() {
      if capacity != 0 then chpl_release(data);
    }

    inline proc view(): chpl_span do return new chpl_span(data, size);

    /* Makes room for `extra` more bytes. */
    pragma "never inline"
    proc ref reserve(extra: int) {
      if size + extra <= capacity then return;
      const wanted = 2 * size + extra + 64;
      const fresh = chpl_allocate(wanted);
      __primitive("copy bytes", fresh, data, size);
      if capacity != 0 then chpl_release(data);
      data = fresh;
      capacity = wanted;
    }

    pragma "never inline"
    proc ref addSpan(piece: chpl_span) {
      reserve(piece.size);
      __primitive("copy bytes", data + size, piece.data, piece.size);
      size += piece.size;
    }

    pragma "never inline"
    proc ref add(piece: string) {
      addSpan(piece.chpl_view());
    }

    pragma "never inline"
    proc ref addByte(value: int) {
      if size == capacity then reserve(1);
      chpl_setByte(data, size, value);
      size += 1;
    }

    /* Puts `copies` of a byte before the byte at `position`. */
    pragma "never inline"
    proc ref insert(position: int, value: int, copies: int) {
      if copies <= 0 then return;
      reserve(copies);
      __primitive("copy bytes", data + (position + copies), data + position, size - position);
      for i in 0..<copies do chpl_setByte(data, position + i, value);
      size += copies;
    }

    /* Drops the bytes from `start` up to, but without, `end`. */
    proc ref remove(start: int, end: int) {
      __primitive("copy bytes", data + start, data + end, size - end);
      size -= end - start;
    }

    /* A `string` or a `bytes` of what has been gathered. */
    proc toText(type t): t do return chpl_newText(t, view());
  }

  inline proc chpl_setByte(data: address, i: int, value: int) {
    ref target = __primitive("at", uint(8), data, i);
    target = value: uint(8);
  }

  /* The code of a one-byte literal. */
  proc chpl_code(param character: string) param : int do return __primitive("byte", character, 0): int;

  /* Negative, zero or positive, as `a` sorts before, with or after `b`. */
  pragma "never inline"
  proc chpl_compareSpans(a: chpl_span, b: chpl_span): int {
    const common = if a.size < b.size then a.size else b.size;
    for i in 0..<common do
      if a[i] != b[i] then return a[i] - b[i];
    return a.size - b.size;
  }

  proc chpl_equalSpans(a: chpl_span, b: chpl_span): bool do return a.size == b.size && chpl_compareSpans(a, b) == 0;

  /* FNV-1a, with the high half folded in because tables use the low bits. */
  proc chpl_hashSpan(text: chpl_span): uint {
    var state: uint = 0xcbf29ce484222325;
    for i in 0..<text.size do state = (state ^ (text[i]: uint)) * (0x100000001b3: uint);
    return state ^ (state >> 32);
  }

  inline proc chpl_isContinuationByte(value: int): bool do return (value & 0xc0) == 0x80;

  pragma "never inline"
  proc chpl_countCodepoints(text: chpl_span): int {
    var total = 0;
    for i in 0..<text.size do
      if !chpl_isContinuationByte(text[i]) then total += 1;
    return total;
  }
}
