/*
  Where the bytes of a file lie. A file and its readers and writers share its storage, and the last of them closes it.
*/
module IOStorage {
  private use OS.POSIX;

  private extern proc hostFileClose(descriptor: int(32)): int;
  private extern proc hostFileRead(descriptor: int(32), buffer: address, capacity: int, offset: int): int;
  private extern proc hostFileWrite(descriptor: int(32), data: address, size: int, offset: int): int;
  private extern proc hostFileSize(descriptor: int(32)): int;

  /* The descriptor of a file that lies in memory. */
  param chpl_inMemory = -1;

  /* A negative result of a method is a negated error number. A descriptor has a meaning only on the object's locale. */
  class chpl_storage {
    const descriptor: int;
    /* Empty if the file has no name. */
    const path: string;
    const isReadable: bool;
    const isWritable: bool;
    /* A stream has no offsets: its bytes come and go in order. */
    var isStream: bool;
    var contents: chpl_buffer;
    var guard: chpl_spinLock;

    proc init(descriptor: int, path: string, isReadable: bool, isWritable: bool, isStream: bool) {
      this.descriptor = descriptor;
      this.path = path;
      this.isReadable = isReadable;
      this.isWritable = isWritable;
      this.isStream = isStream;
    }

    proc deinit() {
      if descriptor > 2 then for chpl_atHomeOf(this) do hostFileClose(descriptor: int(32));
    }

    /* What messages call the file. */
    proc shownPath(): string do return if path == "" then "unknown" else path;

    proc size(): int {
      var result = contents.size;
      if descriptor != chpl_inMemory then for chpl_atHomeOf(this) do result = hostFileSize(descriptor: int(32));
      return result;
    }

    /* The number of bytes read, which is 0 only at the end. */
    proc fetch(target: address, capacity: int, offset: int): int {
      // Standard input may keep the worker for long, so the tasks that wait for that worker go first.
      if descriptor == 0 then currentTask.yieldExecution();
      if !chpl_isDistributed || (this.locale == here && chpl_isHere(target)) then return fetchHere(target, capacity, offset);
      var count: int;
      for chpl_atHomeOf(this) {
        var nearby: chpl_buffer;
        nearby.reserve(capacity);
        count = fetchHere(nearby.data, capacity, offset);
        if count > 0 then __primitive("copy bytes", target, nearby.data, count);
      }
      return count;
    }

    proc fetchHere(target: address, capacity: int, offset: int): int {
      if descriptor != chpl_inMemory then
        return hostFileRead(descriptor: int(32), target, capacity, if isStream then -1 else offset);
      guard.lock();
      const count = max(0, min(capacity, contents.size - offset));
      if count != 0 then __primitive("copy bytes", target, contents.data + offset, count);
      guard.unlock();
      return count;
    }

    proc store(piece: chpl_span, offset: int): int {
      if !chpl_isDistributed || (this.locale == here && chpl_isHere(piece.data)) then return storeHere(piece, offset);
      var result: int;
      for chpl_atHomeOf(this) {
        const nearby = chpl_nearby(piece);
        result = storeHere(nearby.view(), offset);
      }
      return result;
    }

    proc storeHere(piece: chpl_span, offset: int): int {
      if descriptor != chpl_inMemory then
        return hostFileWrite(descriptor: int(32), piece.data, piece.size, if isStream then -1 else offset);
      if offset > max(int(32)) then return -EFBIG;
      guard.lock();
      contents.insert(contents.size, 0, offset + piece.size - contents.size);
      __primitive("copy bytes", contents.data + offset, piece.data, piece.size);
      guard.unlock();
      return 0;
    }
  }

  /* The storage of standard input, output or error. */
  proc chpl_standardStorage(descriptor: int): shared chpl_storage {
    return new shared chpl_storage(descriptor, "", descriptor == 0, descriptor != 0, true);
  }
}
