/* Numbers as their bytes and bits, and the binary format of values. */
module IOBinary {
  private use IOReaders, IOWriters, IOChannels, IOTokens, IOReadingText, IODeserializers, OS;

  /* The order of a number's bytes. WebAssembly's native order is little. */
  enum endianness { native = 0, big = 1, little = 2 }

  private proc isScalar(type t) param : bool do return isNumericType(t) || isBoolType(t);

  /* The bytes that are reversed together: a complex number is two reals. */
  private proc unitOf(type t) param : int do return if isComplexType(t) then sizeOf(t) / 2 else sizeOf(t);
  private proc sizeOf(type t) param : int do return if isBoolType(t) then 1 else numBytes(t);

  pragma "never inline"
  private proc reverseUnits(data: address, size: int, unit: int): void {
    const all = new chpl_span(data, size);
    for start in 0..<size by unit {
      for i in 0..<unit / 2 {
        const saved = all[start + i];
        chpl_setByte(data, start + i, all[start + unit - 1 - i]);
        chpl_setByte(data, start + unit - 1 - i, saved);
      }
    }
  }

  private proc putScalar(ref text: chpl_buffer, x, endian: endianness): void {
    param size = sizeOf(x.type);
    if text.size + size > text.capacity then text.reserve(size);
    ref slot = __primitive("at", x.type, text.data + text.size, 0);
    slot = x;
    if endian == endianness.big then reverseUnits(text.data + text.size, size, unitOf(x.type));
    text.size += size;
  }

  /* False if the input has ended. */
  private proc takeScalar(source: borrowed chpl_source, ref x, endian: endianness): bool throws {
    param size = sizeOf(x.type);
    if source.peek(size - 1) < 0 {
      source.check();
      if source.peek() < 0 then return false;
      throw new UnexpectedEofError(source.details("while reading " + x.type: string));
    }
    if isBoolType(x.type) {
      x = source.take(1)[0] != 0;
    } else {
      __primitive("copy bytes", __primitive("address of", x), source.take(size).data, size);
      if endian == endianness.big then reverseUnits(__primitive("address of", x), size, unitOf(x.type));
    }
    return true;
  }

  /* Writes the bytes of a number. */
  proc fileWriter.writeBinary(arg, endian: endianness = endianness.native): void throws where isScalar(arg.type) {
    var own: chpl_buffer;
    putScalar(chpl_target(own), arg, endian);
    chpl_emit(own);
  }

  /* Writes the bytes of each number of an array. */
  proc fileWriter.writeBinary(const ref data: [], endian: endianness = endianness.native): void throws
      where isScalar(data.eltType) {
    var own: chpl_buffer;
    ref text = chpl_target(own);
    for x in data do putScalar(text, x, endian);
    try {
      chpl_emit(own);
    } catch error: EofError {
      throw new UnexpectedEofError("Unable to write entire array of values in 'writeBinary'");
    }
  }

  /* Writes the first `size` code points of `s`, or bytes of `b`. */
  proc fileWriter.writeBinary(s: string, size: int = s.size): void throws do this.writeString(s, size);
  proc fileWriter.writeBinary(b: bytes, size: int = b.size): void throws do this.writeBytes(b, size);

  /* Writes `numBytes` bytes from where a `c_ptr` points. */
  proc fileWriter.writeBinary(ptr, numBytes: int): void throws where isPointer(ptr) {
    if numBytes < 0 then throw new IllegalArgumentError("numBytes", "must not be negative");
    chpl_writeSpan(new chpl_span(ptr.chpl_address, numBytes));
  }

  /* Reads up to `maxBytes` bytes to where a `c_ptr` points, and gives how many. */
  proc fileReader.readBinary(ptr, maxBytes: int): int throws where isPointer(ptr) && !ptr.isConst {
    const source = chpl_begin();
    defer chpl_end();
    const size = chpl_runSize(source, max(maxBytes, 0), false);
    __primitive("copy bytes", ptr.chpl_address, source.take(size).data, size);
    return size;
  }

  private proc isPointer(x) param : bool {
    if isRecordType(x.type) then return __primitive("method resolves", x, "chpl_converted", x.type);
    else return false;
  }

  /* Reads the bytes of a number. False if the input has ended. */
  proc fileReader.readBinary(ref arg, endian: endianness = endianness.native): bool throws where isScalar(arg.type) {
    const source = chpl_begin();
    defer chpl_end();
    return takeScalar(source, arg, endian);
  }

  /* Reads numbers into an array until it is full or the input ends, and gives how many. */
  proc fileReader.readBinary(ref data: [], endian: endianness = endianness.native): int throws
      where isScalar(data.eltType) {
    const source = chpl_begin();
    defer chpl_end();
    var count = 0;
    for x in data {
      if !takeScalar(source, x, endian) then break;
      count += 1;
    }
    return count;
  }

  /* Reads up to `maxSize` code points, or bytes. False if the input has ended. */
  proc fileReader.readBinary(ref s: string, maxSize: int): bool throws do return this.readString(s, maxSize);
  proc fileReader.readBinary(ref b: bytes, maxSize: int): bool throws do return this.readBytes(b, maxSize);

  private proc checkBitCount(numBits: int, most: int): void throws {
    if numBits < 0 || numBits > most then
      throw new IllegalArgumentError("numBits", "must be from 0 to " + most: string);
  }

  /* Writes the lowest `numBits` bits of `x`, the highest of them first. Any other write begins a new byte. */
  proc fileWriter.writeBits(x: integral, numBits: int): void throws {
    checkBitCount(numBits, __primitive("width", x.type));
    const sink = chpl_placedSink();
    defer sink.guard.unlock();
    for i in 0..<numBits by -1 {
      sink.spareBits = (sink.spareBits << 1 | ((x: int >> i) & 1)) & 0xff;
      sink.spareCount += 1;
      if sink.spareCount == 8 then sink.endBits();
    }
  }

  /* Reads what `writeBits` writes. False if the input ends first. Any other read begins at a new byte. */
  proc fileReader.readBits(ref x: integral, numBits: int): bool throws {
    checkBitCount(numBits, __primitive("width", x.type));
    const source = chpl_begin();
    defer chpl_end();
    if source.spareOffset != source.offset() then source.spareCount = 0;
    var value = 0;
    for 1..numBits {
      if source.spareCount == 0 {
        if this.atEOF() then return false;
        source.spareBits = source.take(1)[0];
        source.spareCount = 8;
        source.spareOffset = source.offset();
      }
      source.spareCount -= 1;
      value = value << 1 | ((source.spareBits >> source.spareCount) & 1);
    }
    x = value: x.type;
    return true;
  }

  /* As above, but gives the bits. Throws an `EofError` if the input ends first. */
  proc fileReader.readBits(type resultType, numBits: int): resultType throws {
    var x: resultType;
    if !this.readBits(x, numBits) then throw chpl_in!.endError("bits");
    return x;
  }

  /*
    Writes numbers as their bytes, and the parts of other values one after another. A text, a list or a map starts
    with its size, as an `int`; a class with a byte that is 0 for nil. An enum constant is its position.
  */
  record binarySerializer {
    proc chpl_isStandardFormat() { }

    /* The order of each number's bytes. */
    const endian: endianness = endianness.native;
    /* If not, texts have no size and classes no first byte. */
    const _structured: bool = true;

    /* Writes `val` to `writer`. */
    proc ref serializeValue(writer, const ref val): void throws {
      type t = __primitive("static type", val);
      if isScalar(t) {
        writer.writeBinary(val, endian);
      } else if isEnumType(t) {
        writer.writeBinary(__primitive("enum order", val), endian);
      } else if chpl_isText(t) {
        if _structured then writer.writeBinary(val.numBytes, endian);
        writer.writeLiteral(val);
      } else if isArray(val) || isTuple(val) {
        for element in val do serializeValue(writer, element);
      } else if isClassType(t) {
        if _structured then writer.writeByte((val != nil): uint(8));
        if val != nil then writeAggregate(writer, val.borrow()!);
      } else if isDomain(val) && !val.isRectangular() {
        writer.writeBinary(val.size, endian);
        for i in val do serializeValue(writer, i);
      } else if isRecordType(t) && !isRange(val) && !isDomain(val) {
        writeAggregate(writer, val);
      } else {
        compilerError("not supported: writing a value of type '", t: string, "' in binary");
      }
    }

    proc ref writeAggregate(writer, const ref x): void throws {
      if __primitive("method resolves", x, "serialize", writer, this) then x.serialize(writer, this);
      else if __primitive("method resolves", x, "writeThis", writer) then x.writeThis(writer);
      else for param i in 0..<__primitive("field count", x.type) do serializeValue(writer, __primitive("field", x, i));
    }

    /* These are as `defaultSerializer`'s. */
    proc startRecord(writer, name: string, size: int) do return new chpl_binaryPartWriter(writer);
    proc startClass(writer, name: string, size: int) do return new chpl_binaryPartWriter(writer);
    proc startTuple(writer, size: int) do return new chpl_binaryPartWriter(writer);
    proc startArray(writer, size: int) do return new chpl_binaryPartWriter(writer);
    proc startMap(writer, size: int) throws do return startList(writer, size);

    proc startList(writer, size: int) throws {
      writer.writeBinary(size, endian);
      return new chpl_binaryPartWriter(writer);
    }
  }

  /* Has the methods of `chpl_partWriter`. */
  record chpl_binaryPartWriter {
    var writer;

    proc writeElement(element): void throws do writer.write(element);
    proc writeField(name: string, field): void throws do writer.write(field);
    proc writeKey(key): void throws do writer.write(key);
    proc writeValue(val): void throws do writer.write(val);
    proc startClass(writer, name: string, size: int) do return this;
    proc startDim(size: int): void { }
    proc endDim(): void { }
    proc endArray(): void { }
    proc endRecord(): void { }
    proc endClass(): void { }
    proc endTuple(): void { }
    proc endList(): void { }
    proc endMap(): void { }
  }

  /* Reads what `binarySerializer` writes. */
  record binaryDeserializer {
    proc chpl_isStandardFormat() { }

    /* The order of each number's bytes. */
    const endian: endianness = endianness.native;
    /* If not, texts have no size, and so are all that is left, and classes have no first byte. */
    const _structured: bool = true;

    /* Reads a value of a type. */
    proc ref deserializeType(reader, type readType): readType throws do return chpl_readNew(reader, this, readType);

    /* Reads into `val`. */
    proc ref deserializeValue(reader, ref val): void throws {
      type t = __primitive("static type", val);
      const source = reader.chpl_in!;
      if isScalar(t) {
        if !takeScalar(source, val, endian) then throw source.endError(t: string);
      } else if isEnumType(t) {
        const position = deserializeType(reader, int);
        if position < 0 || position >= t.size then
          throw new BadFormatError(source.details("while reading " + t: string));
        val = __primitive("enum at", t, position);
      } else if chpl_isText(t) {
        const size = if _structured then deserializeType(reader, int) else source.available(max(int));
        if !_structured && size == 0 then throw source.endError(t: string);
        if size < 0 || source.available(size) < size then
          throw new UnexpectedEofError(source.details("while reading " + t: string));
        val = chpl_takeText(source, t, size);
      } else if isArray(val) {
        for element in val do deserializeValue(reader, element);
      } else if isDomain(val) && !val.isRectangular() {
        val.clear();
        for 1..deserializeType(reader, int) do val.add(deserializeType(reader, val.fullIdxType));
      } else if isRange(val) || isDomain(val) {
        compilerError("not supported: reading a value of type '", t: string, "' in binary");
      } else if isNilableClassType(t) {
        val = deserializeType(reader, t);
      } else {
        if isClassType(t) then chpl_readsNil(reader);
        chpl_readParts(reader, this, val);
      }
    }

    proc chpl_readsNil(reader): bool throws do return _structured && reader.readByte() == 0;

    /* These are as `defaultDeserializer`'s. */
    proc startRecord(reader, name: string) do return new chpl_binaryPartReader(reader);
    proc startClass(reader, name: string) do return new chpl_binaryPartReader(reader);
    proc startTuple(reader) do return new chpl_binaryPartReader(reader);
    proc startArray(reader) do return new chpl_binaryPartReader(reader);
    proc startList(reader) throws do return new chpl_binaryPartReader(reader, reader.read(int));
    proc startMap(reader) throws do return startList(reader);
  }

  /* Has the methods of `chpl_partReader`. */
  record chpl_binaryPartReader {
    var reader;
    var left: int;

    proc ref readElement(type eltType): eltType throws {
      left -= 1;
      return readValue(eltType);
    }

    proc ref readElement(ref element): void throws {
      left -= 1;
      readValue(element);
    }

    proc readField(name: string, type fieldType): fieldType throws do return readValue(fieldType);
    proc readField(name: string, ref field): void throws do readValue(field);
    proc ref readKey(type keyType): keyType throws do return readElement(keyType);
    proc ref readKey(ref key): void throws do readElement(key);
    proc readValue(type valType): valType throws do return reader.read(valType);
    proc readValue(ref val): void throws do reader.chpl_readValue(reader.chpl_in!, val);
    proc hasMore(): bool do return left > 0;
    proc startClass(reader, name: string) do return this;
    proc startDim(): void { }
    proc endDim(): void { }
    proc endArray(): void { }
    proc endRecord(): void { }
    proc endClass(): void { }
    proc endTuple(): void { }
    proc endList(): void { }
    proc endMap(): void { }
  }
}
