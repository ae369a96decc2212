/* Making a `string` or a `bytes` from numbers, and from the memory at a `c_ptr`. */
module ChapelTextBuilding {
  /* Adds the code points at the end. */
  proc ref string.appendCodepointValues(codepoints: int...) {
    for code in codepoints do this += codepointToString(code);
  }

  /* Adds the bytes at the end. Each must be from 0 to 255. */
  proc ref bytes.appendByteValues(values: integral...) {
    var added: chpl_buffer;
    for value in values do added.addByte(value.safeCast(uint(8)): int);
    this += added.toText(_bytes);
  }

  /* Two hexadecimal digits for each byte. */
  proc bytes.toHexadecimal(uppercase: bool = false, type resultType = _bytes): resultType {
    const digits = if uppercase then chpl_literalView("0123456789ABCDEF") else chpl_literalView("0123456789abcdef");
    var text: chpl_buffer;
    for value in this {
      text.addByte(digits[value: int >> 4]);
      text.addByte(digits[value: int & 15]);
    }
    return text.toText(resultType);
  }

  private proc spanAt(pointer, length: int): chpl_span {
    var span = new chpl_span(pointer.chpl_address, length);
    if span.data == nil then span.size = 0;
    if span.size < 0 {
      span.size = 0;
      while span[span.size] != 0 do span.size += 1;
    }
    return span;
  }

  /* A copy of the `length` bytes at `x`, or of those before the first zero. `policy` is that of `bytes.decode`. */
  proc type _string.createCopyingBuffer(x, length: int = -1, size: int = length + 1,
                                        policy = decodePolicy.strict): string throws {
    return chpl_decode(spanAt(x, length), policy);
  }

  /* A copy of the `length` bytes at `x`, or of those before the first zero. */
  proc type _bytes.createCopyingBuffer(x, length: int = -1, size: int = length + 1): _bytes {
    return chpl_newText(_bytes, spanAt(x, length));
  }

  /* As `createCopyingBuffer`, and then frees `x`, which `allocate` gave. */
  proc type _string.createAdoptingBuffer(x, length: int = -1, size: int = length + 1): string throws {
    defer chpl_release(x.chpl_address);
    return string.createCopyingBuffer(x, length);
  }

  proc type _bytes.createAdoptingBuffer(x, length: int = -1, size: int = length + 1): _bytes {
    defer chpl_release(x.chpl_address);
    return _bytes.createCopyingBuffer(x, length);
  }
}
