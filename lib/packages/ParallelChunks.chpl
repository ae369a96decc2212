/* Cuts a file into chunks, and reads them, for `ParallelIO`. A chunk excludes the offset that ends it. */
module ParallelChunks {
  private use IO, IOChannels, List;
  private import ParallelIO.{headerPolicy, OffsetNotFoundError};

  enum itemKind { line, field, value }

  proc linesOf(type t) {
    if !chpl_isText(t) then compilerError("a line is read as a string or as bytes, not as ", t: string);
    return new fileFormat(itemKind.line, t, defaultDeserializer, b"\n");
  }

  proc fieldsOf(type t, delim, type deserializerType) throws {
    return new fileFormat(itemKind.field, t, deserializerType, checkedDelimiter(delim));
  }

  proc valuesOf(type t, delim, type deserializerType) throws {
    return new fileFormat(itemKind.value, t, deserializerType, checkedDelimiter(delim));
  }

  private proc checkedDelimiter(delim): bytes throws {
    if !chpl_isText(delim.type) then compilerError("a delimiter is a string or bytes, not ", delim.type: string);
    if delim.isEmpty() then throw new IllegalArgumentError("delim", "must not be empty");
    return delim: bytes;
  }

  /* How the items of a file are written. */
  record fileFormat {
    param kind: itemKind;
    type itemType;
    type deserializerType;
    const delimiter: bytes;

    proc readerOf(const ref f: file, start: int, end: int) throws {
      var deserializer: deserializerType;
      return f.reader(locking = false, region = start..<end, deserializer = deserializer);
    }

    /* The bytes before the next delimiter, or before the end. */
    proc fieldSize(source: borrowed chpl_source): int {
      const mark = delimiter.chpl_view(), first = mark[0];
      var size = 0;
      while true {
        const code = source.peek(size);
        if code < 0 || (code == first && source.has(mark, size)) then break;
        size += 1;
      }
      return size;
    }

    /* Whether an item can be read `ahead` bytes on. The reader stays. */
    proc startsItem(reader, ahead: int): bool {
      const source = reader.chpl_in!;
      source.mark();
      defer source.revert();
      source.cursor += ahead;
      var item: itemType;
      try { return reader.read(item); } catch { return false; }
    }

    /* The first place from `start` on, by a delimiter, where a chunk can start. `end` if there is none. */
    proc nextStart(const ref f: file, start: int, end: int): int throws {
      const reader = readerOf(f, start, end), source = reader.chpl_in!;
      while true {
        const size = fieldSize(source);
        source.cursor += size;
        if reader.atEOF() then break;
        if kind == itemKind.value then
          if startsItem(reader, 0) then return source.offset();
        source.cursor += delimiter.size;
        if kind != itemKind.value || startsItem(reader, 0) then return source.offset();
      }
      return end;
    }

    proc afterHeader(const ref f: file, start: int, end: int, header: headerPolicy): int throws {
      if header.chpl_lines < 0 || header.chpl_bytes < 0 then
        throw new IllegalArgumentError("header", "must not have a negative size");
      if header.chpl_searches {
        const found = nextStart(f, start, end);
        if found == end then throw new OffsetNotFoundError("found no delimiter at which the items could start");
        return found;
      }
      const reader = readerOf(f, start + min(header.chpl_bytes, end - start), end);
      for 1..header.chpl_lines do
        if !reader.readln() then break;
      return reader.offset();
    }

    /* The `count + 1` offsets around that many chunks. */
    proc cut(const ref f: file, start: int, end: int, count: int) throws {
      if count < 1 then throw new IllegalArgumentError("the number of tasks or of chunks must be at least 1");
      var cuts: [0..count] int = end;
      cuts[0] = start;
      for i in 1..<count {
        const estimate = start + (end - start) / count * i;
        cuts[i] = if estimate <= cuts[i - 1] then cuts[i - 1] else nextStart(f, estimate, end);
      }
      return cuts;
    }

    proc countFields(const ref f: file, start: int, end: int, countsUnended: bool): int throws {
      const reader = readerOf(f, start, end), source = reader.chpl_in!;
      var count = 0;
      while !reader.atEOF() {
        const size = fieldSize(source), isEnded = source.peek(size) >= 0;
        source.cursor += size + (if isEnded then delimiter.size else 0);
        count += (isEnded || countsUnended): int;
      }
      return count;
    }

    /* Reads the next item of a chunk. False at its end. */
    inline proc read(reader, ref item: itemType): bool throws {
      if kind == itemKind.line then return reader.readLine(item, stripNewline = true);
      else if kind == itemKind.field then return readField(reader, item);
      else return readValue(reader, item);
    }

    /* A blank field is passed over if it is the last, or if the delimiter is itself white space. */
    proc readField(reader, ref item: itemType): bool throws {
      const source = reader.chpl_in!;
      while !reader.atEOF() {
        const size = fieldSize(source), isLast = source.peek(size) < 0, field = source.view(size);
        const end = source.cursor + size + (if isLast then 0 else delimiter.size);
        var isBlank = true;
        for i in 0..<size {
          isBlank = chpl_isAsciiSpace(field[i]);
          if !isBlank then break;
        }
        if isBlank && (isLast || delimiter.isSpace()) {
          source.cursor = end;
          continue;
        }
        // The reader is shown this field alone. A type that reads itself may want the delimiter too.
        const buffered = source.buffer.size;
        source.buffer.size = if chpl_hasPlainText(itemType) then source.cursor + size else end;
        source.hasEnded = true;
        defer {
          source.buffer.size = buffered;
          source.hasEnded = false;
          source.cursor = end;
        }
        if reader.read(item) then return true;
        if !chpl_isText(itemType) then
          throw new BadFormatError(source.details("while reading " + itemType: string), "the field ends too soon");
        var blank: itemType;
        item = blank;
        return true;
      }
      return false;
    }

    /* A delimiter is passed over only if the value does not start with it. */
    proc readValue(reader, ref item: itemType): bool throws {
      const source = reader.chpl_in!;
      if source.has(delimiter.chpl_view()) && !startsItem(reader, 0) then source.cursor += delimiter.size;
      return reader.read(item);
    }
  }

  private proc taskCount(nTasks: int): int do return if nTasks < 0 then here.maxTaskPar else nTasks;

  /* The offsets around `count` chunks of all that follows the header. */
  private proc cutFile(path: string, const ref format, header: headerPolicy, count: int) throws {
    const f = open(path, ioMode.r), size = f.size;
    return format.cut(f, format.afterHeader(f, 0, size, header), size, count);
  }

  /* Yields the items in order. */
  iter itemsOfFile(path: string, format, header: headerPolicy): format.itemType {
    const cuts = cutFile(path, format, header, 1), reader = format.readerOf(open(path, ioMode.r), cuts[0], cuts[1]);
    var item: format.itemType;
    while format.read(reader, item) do yield item;
  }

  iter itemsOfFile(path: string, format, header: headerPolicy, nTasks: int, targets: [] locale): format.itemType {
    for item in itemsOfFile(path, format, header) do yield item;
  }

  /* With no targets, all is read on this locale. */
  iter itemsOfFile(param tag: iterKind, path: string, format, header: headerPolicy, nTasks: int,
                   targets: [] locale): format.itemType where tag == iterKind.standalone {
    var places = new list(targets);
    if places.isEmpty() then places.pushBack(here);
    const shares = cutFile(path, format, header, places.size);
    coforall share in places.indices do on places[share] {
      const f = open(path, ioMode.r), nearby = format;
      const cuts = nearby.cut(f, shares[share], shares[share + 1], taskCount(nTasks));
      coforall chunk in 0..<cuts.size - 1 {
        const reader = nearby.readerOf(f, cuts[chunk], cuts[chunk + 1]);
        var item: format.itemType;
        while nearby.read(reader, item) do yield item;
      }
    }
  }

  /* The items of one locale's share, in a list for each task, or the first error that was met. */
  private class harvest {
    type itemType;
    var tasks: domain(1);
    var items: [tasks] list(itemType);
    var errors: [tasks] owned Error?;

    proc size: int do return + reduce [part in items] part.size;

    proc rethrow(): void throws {
      for error in errors do
        if error != nil then throw owned.adopt(owned.release(error)!);
    }

    /* Puts the items in `result`, from index `first` on. */
    proc deliver(ref result, first: int) {
      const sizes = [part in items] part.size, ends = + scan sizes;
      coforall task in tasks with (ref result) {
        const places = first + ends[task] - sizes[task]..#sizes[task];
        if isPODType(itemType) then result[places] = items[task].toArray();
        else for (place, item) in zip(places, items[task]) do result[place] <=> item;
        items[task].clear();
      }
    }
  }

  private proc gather(path: string, in format, start: int, end: int, nTasks: int) throws {
    const f = open(path, ioMode.r), cuts = format.cut(f, start, end, taskCount(nTasks));
    var result = new harvest(format.itemType, {0..<cuts.size - 1});
    coforall task in result.tasks {
      try {
        const reader = format.readerOf(f, cuts[task], cuts[task + 1]);
        var items: list(format.itemType);
        while true {
          var item: format.itemType;
          if !format.read(reader, item) then break;
          items.pushBack(item);
        }
        result.items[task] <=> items;
      } catch error {
        result.errors[task] = error;
      }
    }
    return result;
  }

  proc localArray(path: string, format, header: headerPolicy, nTasks: int) throws {
    const shares = cutFile(path, format, header, 1), gathered = gather(path, format, shares[0], shares[1], nTasks);
    gathered.rethrow();
    var result: [0..<gathered.size] format.itemType;
    gathered.deliver(result, 0);
    return result;
  }

  proc blockArray(path: string, format, header: headerPolicy, nTasks: int, targets: [] locale) throws {
    import BlockDist.blockDist;
    const places = new list(targets), shares = cutFile(path, format, header, places.size);
    var gathered: [places.indices] owned harvest(format.itemType)?, sizes: [places.indices] int;
    coforall share in places.indices with (ref gathered, ref sizes) do on places[share] {
      gathered[share] = gather(path, format, shares[share], shares[share + 1], nTasks);
      sizes[share] = gathered[share]!.size;
    }
    for share in gathered do share!.rethrow();
    const ends = + scan sizes;
    // The box of a distribution cannot be empty.
    const distribution = new blockDist({0..<max(1, ends.last)}, targetLocales = places.toArray());
    var result: [distribution.createDomain({0..<ends.last})] format.itemType;
    coforall share in places.indices with (ref result) do on places[share] do
      gathered[share]!.deliver(result, ends[share] - sizes[share]);
    return result;
  }
}
