/* Files, and the ways to open them. */
module IOFiles {
  private use IOStorage, IOChannels, IOWriters, IOReaders, IOReadingText, IODeserializers, OS, OS.POSIX;

  private extern proc hostFileOpen(path: address, size: int, mode: int(32)): int;
  private extern proc hostFileOpenTemporary(): int;
  private extern proc hostFileSize(descriptor: int(32)): int;
  private extern proc hostFileSync(descriptor: int(32)): int;

  /* What a file is opened for. `c` creates or empties it, `r` reads, `w` writes, and `a` writes at its end. */
  enum ioMode { r = 1, cw = 2, rw = 3, cwr = 4, a = 5 }

  /* Says how a file will be used. No hint changes what a program does, and this library acts on none. */
  record ioHintSet {
    var chpl_bits: int;

    /* The sets of no hint, and of one. */
    proc type empty do return new ioHintSet(0);
    proc type sequential do return new ioHintSet(1);
    proc type random do return new ioHintSet(2);
    proc type prefetch do return new ioHintSet(4);
    proc type mmap(useMmap = true) do return new ioHintSet(if useMmap then 8 else 16);
  }

  operator |(a: ioHintSet, b: ioHintSet) do return new ioHintSet(a.chpl_bits | b.chpl_bits);
  operator &(a: ioHintSet, b: ioHintSet) do return new ioHintSet(a.chpl_bits & b.chpl_bits);

  /* What the copies of a `file` share, so that closing one closes all. */
  class chpl_fileState {
    var storage: shared chpl_storage?;
  }

  /* An open file. It is closed when it, its copies, and its readers and writers are all closed or gone. */
  record file {
    var chpl_state: shared chpl_fileState?;

    proc init() { }

    /* The file of standard input (0), output (1) or error (2). */
    proc init(fileDescriptor: int, hints = ioHintSet.empty, own = false) {
      if fileDescriptor < 0 || fileDescriptor > 2 then
        chpl_fail("not supported: a file from a descriptor other than 0, 1 or 2");
      chpl_state = new shared chpl_fileState(chpl_standardStorage(fileDescriptor));
    }

    pragma "never inline"
    proc chpl_opened(): shared chpl_storage? throws {
      if chpl_state == nil then throw new SystemError(EBADF, "Operation attempted on an invalid file");
      if chpl_state!.storage == nil then throw new SystemError(EBADF, "Operation attempted on closed file");
      return chpl_state!.storage;
    }

    /* Whether the file has been opened, and not closed. */
    proc isOpen(): bool do return chpl_state != nil && chpl_state!.storage != nil;

    /* Closes the file. Its readers and writers work until they are closed themselves. */
    proc close(): void throws {
      if chpl_state == nil then chpl_opened(); else chpl_state!.storage = nil;
    }

    /* Returns when all that writers have flushed is on the device. */
    proc fsync(): void throws {
      const storage = chpl_opened();
      if storage!.descriptor > 2 then for chpl_atHomeOf(storage!) do
        chpl_checked(hostFileSync(storage!.descriptor: int(32)), "file.fsync", storage!.path);
    }

    /* The absolute path of the file. */
    proc path: string throws {
      import Path;
      const storage = chpl_opened();
      if storage!.path == "" then throw new SystemError(ENOSYS, "in file.path", "no fd or plugin");
      return Path.absPath(storage!.path);
    }

    /* The number of bytes in the file. */
    proc size: int throws {
      const storage = chpl_opened();
      return chpl_checked(storage!.size(), "file.size", storage!.shownPath());
    }

    /* A reader of the bytes whose offsets are in `region`. */
    proc reader(param locking = false, region: range(?) = 0.., hints = ioHintSet.empty,
                in deserializer = new defaultDeserializer()) throws {
      const (start, end) = chpl_regionBounds(region);
      return new fileReader(locking, deserializer.type, newSource(this, start, end), deserializer);
    }

    /* A writer of the bytes whose offsets are in `region`. */
    proc writer(param locking = false, region: range(?) = 0.., hints = ioHintSet.empty,
                in serializer = new defaultSerializer()) throws {
      const (start, end) = chpl_regionBounds(region);
      return new fileWriter(locking, serializer.type, false, newSink(this, start, end), nil, serializer);
    }
  }

  pragma "never inline"
  private proc newSource(f: file, start: int, end: int): shared chpl_source? throws {
    const storage = f.chpl_opened();
    if !storage!.isReadable then
      throw new SystemError(EBADF, "in file.reader with path \"" + storage!.shownPath() + "\"", "not readable");
    if storage!.isStream && start != 0 then chpl_checked(-ESPIPE, "file.reader", storage!.shownPath());
    return new shared chpl_source(storage, start, end);
  }

  pragma "never inline"
  private proc newSink(f: file, start: int, end: int): shared chpl_sink? throws {
    const storage = f.chpl_opened();
    if !storage!.isWritable then
      throw new SystemError(EBADF, "in file.writer with path \"" + storage!.shownPath() + "\"", "not writeable");
    if storage!.isStream && start != 0 then chpl_checked(-ESPIPE, "file.writer", storage!.shownPath());
    if storage!.descriptor == 1 || storage!.descriptor == 2 then return new shared chpl_streamSink(storage!.descriptor);
    return new shared chpl_fileSink(storage, start, end);
  }

  private proc fileOf(descriptor: int, path: string, mode: ioMode): file {
    const isStream = mode == ioMode.a || (descriptor != chpl_inMemory && hostFileSize(descriptor: int(32)) < 0);
    const isReadable = mode != ioMode.cw && mode != ioMode.a;
    return chpl_fileOver(new shared chpl_storage(descriptor, path, isReadable, mode != ioMode.r, isStream));
  }

  proc chpl_fileOver(in storage: shared chpl_storage?): file {
    var result: file;
    result.chpl_state = new shared chpl_fileState(storage);
    return result;
  }

  proc chpl_fileBehind(sink: borrowed chpl_sink): file {
    const stream = sink: borrowed chpl_streamSink?;
    if stream != nil then return new file(stream!.descriptor);
    return chpl_fileOver((sink: borrowed chpl_fileSink?)!.storage);
  }

  /* Opens the file at `path`. Throws a `SystemError`, such as a `FileNotFoundError`, if it cannot. */
  pragma "never inline"
  proc open(path: string, mode: ioMode, hints = ioHintSet.empty): file throws {
    const result = hostFileOpen(chpl_nearby(path.chpl_view()).data, path.chpl_numBytes,
                                __primitive("enum order", mode): int(32));
    return fileOf(chpl_checked(result, "open", path), path, mode);
  }

  /* Opens a new file that has no name, and is gone once it is closed. */
  proc openTempFile(hints = ioHintSet.empty): file throws {
    return fileOf(chpl_checked(hostFileOpenTemporary(), "openTempFile", "unknown"), "", ioMode.cwr);
  }

  /* Opens a new file that lies in memory. */
  proc openMemFile(): file throws do return fileOf(chpl_inMemory, "", ioMode.cwr);

  /* A reader of the file at `path`. */
  proc openReader(path: string, param locking = false, region: range(?) = 0.., hints = ioHintSet.empty,
                  in deserializer = new defaultDeserializer()) throws {
    return open(path, ioMode.r).reader(locking, region, hints, deserializer);
  }

  /* A writer of the file at `path`, which is created or emptied. */
  proc openWriter(path: string, param locking = false, hints = ioHintSet.empty,
                  in serializer = new defaultSerializer()) throws {
    return open(path, ioMode.cw).writer(locking, 0.., hints, serializer);
  }

  /* A reader of a copy of `s`. */
  proc openStringReader(s: string, in deserializer = new defaultDeserializer()) throws {
    return fileHolding(s.chpl_view()).reader(deserializer = deserializer);
  }

  /* A reader of a copy of `b`. */
  proc openBytesReader(b: bytes, in deserializer = new defaultDeserializer()) throws {
    return fileHolding(b.chpl_view()).reader(deserializer = deserializer);
  }

  private proc fileHolding(contents: chpl_span): file {
    const result = fileOf(chpl_inMemory, "", ioMode.r);
    result.chpl_state!.storage!.store(contents, 0);
    return result;
  }
}
