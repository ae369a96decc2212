/* The values that pass to and from JavaScript, in the form that src/abi/foreign.ts states. */
module ChapelForeign {
  private extern proc hostAsk(topic: int(32), number: int(32), data: address, size: int, position: int(32)): int;
  private extern proc hostTakeReply(target: address);
  private extern proc hostIsLibrary(): int(32);

  inline proc chpl_isLibrary(): bool do return hostIsLibrary() != 0;

  proc chpl_foreignScalar(type t) param {
    if t == void || t == bool || isIntegralType(t) || isRealType(t) then return t: string; else return "?";
  }

  /* A name with a `?` in it says that the type cannot pass. */
  proc chpl_foreignName(type t) param {
    if chpl_isText(t) then return t: string;
    else if isRecordType(t) && __primitive("method resolves", t, "chpl_converts", t) then return t.chpl_foreignName;
    else return chpl_foreignScalar(t);
  }

  /* A question to the embedder, and then its reply. */
  record chpl_message {
    var words: chpl_buffer;
    var cursor: int;

    inline proc ref wordAt(type t, offset: int) ref do return __primitive("at", t, words.data + offset, 0);

    proc ref putWord(value) {
      words.reserve(8);
      wordAt(value.type, words.size) = value;
      words.size += 8;
    }

    proc ref putBytes(piece: chpl_span) {
      putWord(piece.size);
      words.addSpan(piece);
      words.insert(words.size, 0, -piece.size & 7);
    }

    proc ref putPlace(place: address, count: int) {
      if place != nil && !chpl_isHere(place) then chpl_fail("cannot pass data of another locale to an extern procedure");
      putWord(place: int);
      putWord(count);
    }

    proc ref put(const ref x) {
      if chpl_isText(x.type) then putBytes(x.chpl_view());
      else if isRealType(x.type) then putWord(x: real);
      else if isRecordType(x.type) then putPlace(x.chpl_address, -1);
      else putWord(__primitive("reinterpret", int, if isUintType(x.type) then x: uint else x: int));
    }

    /* An extern procedure works on a variable or an array where it lies. */
    proc ref putReference(const ref x) {
      if !isArray(x) then putPlace(__primitive("place of", x), 1);
      else if x.isEmpty() then putPlace(nil, 0);
      else putPlace(contiguous(x), x.size);
    }

    proc ref putElements(const ref array) {
      const size = array.size * __primitive("size of", array.eltType);
      putWord(size);
      words.reserve(size + 8);
      for (element, i) in zip(array, 0..) do __primitive("at", array.eltType, words.data + words.size, i) = element;
      words.size += size + (-size & 7);
    }

    proc ref takeWord(type t): t {
      cursor += 8;
      return wordAt(t, cursor - 8);
    }

    proc ref takeBytes(): chpl_span {
      const size = takeWord(int);
      const piece = new chpl_span(words.data + cursor, size);
      cursor += size + (-size & 7);
      return piece;
    }

    proc ref take(type t) {
      if chpl_isText(t) then return chpl_newText(t, takeBytes());
      else if isRealType(t) then return takeWord(real): t;
      else if t == bool then return takeWord(int) != 0;
      else if isRecordType(t) then return new t(takeWord(int): address);
      else return takeWord(t);
    }

    proc ref takeElements(type eltType) {
      const piece = takeBytes();
      var array: [0..<piece.size / __primitive("size of", eltType)] eltType;
      if piece.size > 0 then __primitive("copy bytes", __primitive("place of", array[0]), piece.data, piece.size);
      return array;
    }

    /* Sends what was put. The reply takes its place, unless the result is false. */
    proc ref ask(param topic: string, number: int = 0): bool {
      const size = hostAsk(__primitive("topic", topic): int(32), number: int(32), words.data, words.size, __primitive("position"));
      (words.size, cursor) = (0, 0);
      if size < 0 then return false;
      words.reserve(size);
      hostTakeReply(words.data);
      words.size = size;
      return true;
    }

    proc ref callExtern(number: int) do ask("extern", number);

    /* The number of the exported procedure to call, or -1 once there will be no more calls. */
    proc ref awaitCall(): int {
      words.size = 0;
      return if ask("call") then takeWord(int) else -1;
    }

    proc ref clear() do words.size = 0;
    proc ref answer() do ask("result");

    proc ref reject(error: borrowed Error) {
      clear();
      put(error.message());
      ask("error");
    }
  }

  private proc contiguous(const ref array): address {
    const first = __primitive("place of", array[array.domain.first]), last = __primitive("place of", array[array.domain.last]);
    if first + (array.size - 1) * __primitive("size of", array.eltType) != last then
      chpl_fail("an array that is passed to an extern procedure must be contiguous, and on one locale");
    return first;
  }

  /* What an exported procedure gets for a pointer: that to a copy of the caller's typed array, or of its string. */
  proc chpl_pointerInto(type t, const ref x) {
    if chpl_isText(x.type) then return new t(chpl_terminated(x));
    else return new t(if x.isEmpty() then nil else __primitive("place of", x[0]));
  }

  /* Every block of text has a byte to spare for this. */
  proc chpl_terminated(const ref text): address {
    if text.chpl_numBytes == 0 then return "".chpl_data;
    if text.chpl_capacity != 0 then chpl_setByte(text.chpl_data, text.chpl_numBytes, 0);
    return text.chpl_data;
  }

  /* The bytes, with a zero after them, as a `c_ptrConst(c_char)`. They are valid until the text changes. */
  proc _string.c_str() do return asCharacters(this);
  proc _bytes.c_str() do return asCharacters(this);

  private proc asCharacters(const ref text) {
    import CTypes;
    return chpl_pointerInto(CTypes.c_ptrConst(CTypes.c_char), text);
  }
}
