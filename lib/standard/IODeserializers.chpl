/* Reads values in the format that `write` gives them, and through their own `deserialize` methods. */
module IODeserializers {
  private use IOReaders, IOTokens, OS;

  /* Reads what `defaultSerializer` writes. */
  record defaultDeserializer {
    proc chpl_isStandardFormat() { }

    /* Reads a value of a type. */
    proc ref deserializeType(reader, type readType): readType throws do return chpl_readNew(reader, this, readType);

    /* Reads into `val`. */
    proc ref deserializeValue(reader, ref val): void throws {
      if chpl_hasPlainText(val.type) {
        reader.chpl_readValue(reader.chpl_in!, val);
      } else if isArray(val) {
        for element in val do deserializeValue(reader, element);
      } else if isRange(val) {
        readRange(reader, val);
      } else if isDomain(val) && !val.isRectangular() {
        var parts = chpl_startParts(reader, "{");
        val.clear();
        while parts.hasMore() do val.add(parts.readElement(val.fullIdxType));
        parts.endList();
      } else if isDomain(val) {
        var ranges = val.dims();
        reader.readLiteral("{");
        for param d in 0..<val.rank {
          if d > 0 then reader.readLiteral(",");
          readRange(reader, ranges(d));
        }
        reader.readLiteral("}");
        val = {(...ranges)};
      } else if isClassType(val.type) {
        if isNilableClassType(val.type) {
          if reader.matchLiteral("nil") then val = nil;
          else if val == nil then val = deserializeType(reader, val.type);
          else chpl_readParts(reader, this, val);
        } else {
          chpl_readParts(reader, this, val);
        }
      } else {
        chpl_readParts(reader, this, val);
      }
    }

    /* Whether the class that comes next is nil, which is then read. */
    proc chpl_readsNil(reader): bool throws do return reader.matchLiteral("nil");

    /* Begins a record. The result gives its fields. */
    proc startRecord(reader, name: string) throws do return chpl_startParts(reader, "(");

    /* Begins a class. The result gives its fields. */
    proc startClass(reader, name: string) throws do return chpl_startParts(reader, "{");

    /* Begins a tuple. The result gives its elements. */
    proc startTuple(reader) throws do return chpl_startParts(reader, "(");

    /* Begins a list. The result gives its elements. */
    proc startList(reader) throws do return chpl_startParts(reader, "[");

    /* Begins an array. The result gives its dimensions and their elements. */
    proc startArray(reader) throws do return new chpl_arrayReader(reader, hasBrackets = false);

    /* Begins a map. The result gives its keys and values. */
    proc startMap(reader) throws do return chpl_startParts(reader, "{");
  }

  proc chpl_startParts(reader, opening: string) throws {
    reader.readLiteral(opening);
    return new chpl_partReader(reader, if opening == "(" then ")" else if opening == "[" then "]" else "}");
  }

  /* Reads the parts of one value, and the commas between them. */
  record chpl_partReader {
    var reader;
    const closing: string;
    var taken: int;

    /* Reads an element of a tuple or a list. */
    proc ref readElement(type eltType): eltType throws {
      separate();
      return part(eltType);
    }

    proc ref readElement(ref element): void throws {
      separate();
      fill(element);
    }

    /* Reads a field of a record or a class. */
    proc ref readField(name: string, type fieldType): fieldType throws {
      beginField(name);
      return part(fieldType);
    }

    proc ref readField(name: string, ref field): void throws {
      beginField(name);
      fill(field);
    }

    /* Begins the part of an object that its parent class has. */
    proc ref startClass(reader, name: string) do return chpl_partsForParent(this);

    /* Reads a key of a map. */
    proc ref readKey(type keyType): keyType throws do return readElement(keyType);
    proc ref readKey(ref key): void throws do readElement(key);

    /* Reads the value of the last key. */
    proc readValue(type valType): valType throws {
      reader.readLiteral(":");
      return part(valType);
    }

    proc readValue(ref val): void throws {
      reader.readLiteral(":");
      fill(val);
    }

    /* Whether a list or a map has another part. */
    proc hasMore(): bool throws {
      reader.mark();
      defer reader.revert();
      return !reader.matchLiteral(closing);
    }

    /* Each of these ends the value. */
    proc endRecord(): void throws do reader.readLiteral(closing);
    proc endClass(): void throws do reader.readLiteral(closing);
    proc endList(): void throws do reader.readLiteral(closing);
    proc endMap(): void throws do reader.readLiteral(closing);

    proc endTuple(): void throws {
      if taken == 1 then reader.matchLiteral(",");
      reader.readLiteral(closing);
    }

    proc ref separate(): void throws {
      if taken != 0 then reader.readLiteral(",");
      taken += 1;
    }

    proc ref beginField(name: string): void throws {
      separate();
      reader.readLiteral(name);
      reader.readLiteral("=");
    }

    proc isBare(type t) param do return chpl_isText(t) && reader.deserializerType == defaultDeserializer;

    /* By default text is written without quotes, so it also ends where the next part or the closing may begin. */
    proc part(type t): t throws {
      if isBare(t) {
        const source = reader.chpl_in!;
        source.skipSpace();
        const word = source.view(chpl_wordSize(source, max(int), false));
        var size = 0;
        while size < word.size && word[size] != chpl_code(",") && word[size] != closing.chpl_view()[0] do size += 1;
        if closing == "}" && size > 0 && word[size - 1] == chpl_code(":") then size -= 1;
        return chpl_takeText(source, t, size);
      } else {
        return reader.read(t);
      }
    }

    proc fill(ref x): void throws {
      if isBare(x.type) then x = part(x.type); else reader.chpl_readValue(reader.chpl_in!, x);
    }
  }

  private proc readRange(reader, ref r: range(?)): void throws {
    var low, high: r.idxType;
    if r.hasLowBound() then low = reader.read(r.idxType);
    reader.readLiteral("..");
    if r.hasHighBound() then high = reader.read(r.idxType);
    const stride = if reader.matchLiteral("by") then reader.read(int) else 1;
    const isAligned = reader.matchLiteral("align");
    const alignment = if isAligned then reader.read(r.idxType) else low;
    const bounds = if r.bounds == boundKind.both then low..high else if r.bounds == boundKind.low then low..
                   else if r.bounds == boundKind.high then ..high else ..;
    if stride == 0 || (r.strides == strideKind.one && stride != 1) then
      throw new BadFormatError(reader.chpl_in!.details("while reading range"), "the stride does not suit the type");
    if r.strides == strideKind.one then r = bounds;
    else r = (if isAligned then bounds by stride align alignment else bounds by stride): r.type;
  }

  /* Reads into a tuple, a record or an object, by its own method if it has one. */
  proc chpl_readParts(reader, ref deserializer, ref x): void throws {
    param kind = __primitive("kind", x.type);
    if kind == "tuple" {
      var parts = deserializer.startTuple(reader);
      for param i in 0..<x.size do parts.readElement(x(i));
      parts.endTuple();
    } else if kind == "class" {
      var instance = x.borrow()!;
      readAggregate(reader, deserializer, instance);
    } else if kind == "record" {
      readAggregate(reader, deserializer, x);
    } else if kind != "nothing" {
      compilerError("cannot read a value of type '", x.type: string, "'");
    }
  }

  /* The same variable, to be read into even if it is a const field. */
  inline proc chpl_writable(const ref x) ref {
    return __primitive("at", __primitive("static type", x), __primitive("place of", x), 0);
  }

  private proc readAggregate(reader, ref deserializer, ref x): void throws {
    if __primitive("method resolves", x, "deserialize", reader, deserializer) {
      x.deserialize(reader, deserializer);
    } else if __primitive("method resolves", x, "readThis", reader) {
      x.readThis(reader);
    } else {
      chpl_readFields(reader, deserializer, x);
    }
  }

  proc chpl_readFields(reader, ref deserializer, const ref x): void throws {
    param isObject = __primitive("kind", x.type) == "class";
    var parts = if isObject then deserializer.startClass(reader, __primitive("class name", x))
                else deserializer.startRecord(reader, x.type: string);
    for param i in 0..<__primitive("field count", x.type) do
      parts.readField(__primitive("field name", x.type, i), chpl_writable(__primitive("field", x, i)));
    if isObject then parts.endClass(); else parts.endRecord();
  }

  /* Makes a `t` by its `deserializeFrom`, or by an initializer that reads, or else reads into a default value. */
  proc chpl_readNew(reader, ref deserializer, type t): t throws {
    param kind = __primitive("kind", t);
    if kind == "class" && isNilableClassType(t) {
      if deserializer.chpl_readsNil(reader) then return nil;
      return newObject(reader, deserializer, t: class);
    } else if kind == "class" {
      if deserializer.chpl_readsNil(reader) then
        throw new BadFormatError(reader.chpl_in!.details("while reading " + t: string));
      return newObject(reader, deserializer, t);
    } else if kind == "record" && !isArrayType(t) &&
              __primitive("method resolves", t, "deserializeFrom", reader, deserializer) {
      return t.deserializeFrom(reader, deserializer);
    } else if kind == "record" && !isArrayType(t) && hasReadingInitializer(t, reader, deserializer) {
      return new t(reader = reader, deserializer = deserializer);
    } else {
      var value: t;
      deserializer.deserializeValue(reader, value);
      return value;
    }
  }

  private proc newObject(reader, ref deserializer, type t): t throws {
    if hasReadingInitializer(t, reader, deserializer) {
      return new t(reader = reader, deserializer = deserializer);
    } else {
      var instance = new t();
      chpl_readParts(reader, deserializer, instance);
      return instance;
    }
  }

  private proc hasReadingInitializer(type t, reader, ref deserializer) param : bool {
    return __primitive("method resolves", t, "init", reader, deserializer);
  }
}
