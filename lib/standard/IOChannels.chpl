/* The state that the copies of one reader or writer share. Nothing here is generic. */
module IOChannels {
  private use IOStorage, IOWriters, OS, OS.POSIX;

  private extern proc hostFileWatch(note: address): int(32);
  private extern proc hostFileForget(slot: int(32));

  /* How many bytes go to the host, or are asked of it, at a time. */
  private param blockSize = 65536;

  /* A stack of offsets. */
  record chpl_marks {
    var offsets: chpl_buffer;

    inline proc isEmpty(): bool do return offsets.size == 0;
    inline proc oldest(): int do return __primitive("at", int, offsets.data, 0);

    proc ref push(offset: int): void {
      offsets.reserve(8);
      ref slot = __primitive("at", int, offsets.data + offsets.size, 0);
      slot = offset;
      offsets.size += 8;
    }

    proc ref pop(): int {
      if isEmpty() then chpl_halt("commit or revert without a mark");
      offsets.size -= 8;
      return __primitive("at", int, offsets.data + offsets.size, 0);
    }
  }

  private proc place(action: string, path: string, offset: int): string {
    return action + " with path \"" + path + "\" offset " + offset: string;
  }

  private proc checkSeek(const ref storage: shared chpl_storage?, const ref marks: chpl_marks): void throws {
    if storage!.isStream then throw new SystemError(ESPIPE, "in seek");
    if !marks.isEmpty() then throw new SystemError(EINVAL, "in seek", "a mark is neither committed nor reverted");
  }

  /* The bytes that a reader has fetched. Those from the oldest mark on stay in the buffer. */
  class chpl_source {
    /* nil once the reader is closed. */
    var storage: shared chpl_storage?;
    /* The offset of the buffer's first byte, and the offset at which the region ends. */
    var start, end: int;
    var buffer: chpl_buffer;
    /* Where in the buffer the next byte is. */
    var cursor: int;
    var marks: chpl_marks;
    var guard: chpl_channelLock;
    /* The number of the error that made the input end early, or 0. */
    var failure: int;
    /* A terminal that has given its end must not be asked again. */
    var hasEnded: bool;
    /* The unread bits of the last byte that `readBits` took, and the offset after that byte. */
    var spareBits, spareCount, spareOffset: int;

    proc init(in storage: shared chpl_storage?, start: int, end: int) {
      this.storage = storage;
      this.start = start;
      this.end = end;
    }

    inline proc offset(): int do return start + cursor;

    /* The byte that lies `ahead` bytes on, or -1 past the end. It invalidates views. */
    inline proc peek(ahead: int = 0): int {
      if cursor + ahead < buffer.size then return __primitive("at", uint(8), buffer.data, cursor + ahead): int;
      return peekFar(ahead);
    }

    pragma "never inline"
    proc peekFar(ahead: int): int do return if available(ahead + 1) > ahead then buffer.view()[cursor + ahead] else -1;

    /* Buffers the next `wanted` bytes, or as many as there are, and gives their number. */
    pragma "never inline"
    proc available(wanted: int): int {
      while buffer.size - cursor < wanted && fetch() { }
      return min(wanted, buffer.size - cursor);
    }

    proc fetch(): bool {
      if hasEnded || failure != 0 || storage == nil then return false;
      const spent = if marks.isEmpty() then cursor else marks.oldest() - start;
      if spent != 0 then buffer.remove(0, spent);
      start += spent;
      cursor -= spent;
      const wanted = min(max(blockSize, buffer.size / 2), end - start - buffer.size);
      if wanted <= 0 then return false;
      buffer.reserve(wanted);
      const count = storage!.fetch(buffer.data + buffer.size, wanted, start + buffer.size);
      if count < 0 then failure = -count; else buffer.size += count;
      hasEnded = count == 0 && storage!.isStream;
      return count > 0;
    }

    /* The next `size` bytes, which are in the buffer. */
    inline proc view(size: int): chpl_span do return new chpl_span(buffer.data + cursor, size);

    /* As `view`, and moves past them. */
    inline proc take(size: int): chpl_span {
      cursor += size;
      return new chpl_span(buffer.data + (cursor - size), size);
    }

    pragma "never inline"
    /* A byte-order mark at the start counts as white space. */
    proc skipSpace(): void {
      if offset() == 0 && peek() == 0xef && peek(1) == 0xbb && peek(2) == 0xbf then cursor += 3;
      while chpl_isAsciiSpace(peek()) do cursor += 1;
    }

    /* Whether `text` lies `ahead` bytes on. */
    pragma "never inline"
    proc has(text: chpl_span, ahead: int = 0): bool {
      for i in 0..<text.size do
        if peek(ahead + i) != text[i] then return false;
      return true;
    }

    proc mark(): void do marks.push(offset());
    proc commit(): void { marks.pop(); }
    proc revert(): void { cursor = marks.pop() - start; }

    proc seek(newStart: int, newEnd: int): void throws {
      checkSeek(storage, marks);
      start = newStart;
      end = newEnd;
      cursor = 0;
      buffer.size = 0;
      spareCount = 0;
    }

    pragma "never inline"
    proc details(action: string): string do return place(action, storage!.shownPath(), offset());

    /* Throws if the input ended because of an error. */
    pragma "never inline"
    proc check(): void throws {
      if failure != 0 then throw createSystemError(failure, details("while reading"));
    }

    /* The error for input that ends before a `what`. */
    pragma "never inline"
    proc endError(what: string): owned Error {
      if failure != 0 then return createSystemError(failure, details("while reading " + what));
      return new EofError(details("while reading " + what));
    }

    /* The error for input that is not a `what`, which may be because it has ended. */
    pragma "never inline"
    proc formatError(what: string, cause: string): owned Error {
      if peek() < 0 then return endError(what);
      const isWide = offset() == 0 && peek() >= 0xfe && peek() + peek(1) == 0xfe + 0xff;
      return new BadFormatError(details("while reading " + what),
                                if isWide then "the input is UTF-16, not UTF-8" else cause);
    }
  }

  /* What the runtime writes if the program ends now: see `hostFileWatch`. */
  private record unwrittenNote {
    var descriptor, offset, data, size: int;
  }

  /* The bytes that a writer has not yet given to its file. None leaves while there is a mark. */
  class chpl_fileSink : chpl_sink {
    /* nil once the writer is closed. */
    var storage: shared chpl_storage?;
    /* The offset of the buffer's first byte, and the offset at which the region ends. */
    var start, end: int;
    var buffer: chpl_buffer;
    var marks: chpl_marks;
    var note: unwrittenNote;
    /* The runtime's slot for `note`, or -1. Without one, the buffer is flushed at once. */
    var slot: int = -1;

    proc init(in storage: shared chpl_storage?, start: int, end: int) {
      this.storage = storage;
      this.start = start;
      this.end = end;
      init this;
      note.descriptor = this.storage!.descriptor;
      if note.descriptor != chpl_inMemory && this.storage!.locale == here then
        slot = hostFileWatch(__primitive("address of", note));
    }

    proc deinit() {
      if !isClosed then try! close();
    }

    override proc put(piece: chpl_span): void throws {
      const room = max(0, end - offset());
      for chpl_atHomeOf(this) {
        buffer.addSpan(piece.part(0, min(room, piece.size)));
        if buffer.size >= blockSize || slot < 0 then flush(); else updateNote();
      }
      if piece.size > room then
        throw new EofError(place("while writing string", storage!.shownPath(), offset() - room));
    }

    proc updateNote(): void {
      note.offset = if storage!.isStream then -1 else start;
      note.data = buffer.data: int;
      note.size = if marks.isEmpty() then buffer.size else marks.oldest() - start;
    }

    override proc flush(): void throws {
      const size = if marks.isEmpty() then buffer.size else marks.oldest() - start;
      if size == 0 then return;
      const result = storage!.store(buffer.view().part(0, size), start);
      buffer.remove(0, size);
      start += size;
      updateNote();
      if result < 0 then chpl_checked(result, "fileWriter.flush", storage!.shownPath());
    }

    override proc close(): void throws {
      defer {
        if slot >= 0 then for chpl_atHomeOf(this) do hostFileForget(slot: int(32));
        storage = nil;
      }
      marks.offsets.size = 0;
      super.close();
    }

    override proc offset(): int do return start + buffer.size;

    override proc seek(newStart: int, newEnd: int): void throws {
      checkSeek(storage, marks);
      flush();
      start = newStart;
      end = newEnd;
    }

    override proc mark(): void throws do marks.push(offset());

    override proc endMark(keeps: bool): void {
      const marked = marks.pop();
      if !keeps then buffer.size = marked - start;
      updateNote();
    }
  }

  /* The first offset of a region, and the one after its last. */
  proc chpl_regionBounds(region: range(?)): (int, int) throws {
    var start = 0, end = max(int);
    if region.hasLowBound() then start = region.lowBound: int;
    if region.hasHighBound() then end = min(region.highBound: int, max(int) - 1) + 1;
    if start < 0 then throw new IllegalArgumentError("region", "file region's lowest accepted bound is 0");
    return (start, end);
  }

  proc chpl_seekBounds(region: range(?)): (int, int) throws {
    if !region.hasLowBound() then throw new IllegalArgumentError("region", "must have a lower bound");
    return chpl_regionBounds(region);
  }
}
