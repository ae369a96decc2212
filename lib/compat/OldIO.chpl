/* The names that `IO` has in Chapel 1.30 and before. */
module OldIO {
  private use IO;

  /* In 1.30 these choose what is now the only behaviour: absolute paths, and regions that include their high bound. */
  config param filePathAbsolute = true, useNewFileReaderRegionBounds = true, useNewFileWriterRegionBounds = true,
               useNewLinesRegionBounds = true, useNewOpenReaderRegionBounds = true, useNewSeekRegionBounds = true;

  private proc checkedMode() type {
    if !(filePathAbsolute && useNewFileReaderRegionBounds && useNewFileWriterRegionBounds && useNewLinesRegionBounds &&
         useNewOpenReaderRegionBounds && useNewSeekRegionBounds) then
      compilerError("not supported: relative paths of files, and regions without their high bound");
    return ioMode;
  }

  /* Now `ioMode` and `endianness`. */
  type iomode = checkedMode();
  type ioendian = endianness;

  /* Whether a reader or a writer is of text, or of bytes in an order. Now its deserializer or serializer says that. */
  enum iokind { dynamic = 0, native = 1, big = 2, little = 3 }

  /* The constants of `iokind`. */
  param iodynamic = iokind.dynamic, ionative = iokind.native, iobig = iokind.big, iolittle = iokind.little;

  private proc orderOf(kind: iokind) do return if kind == iokind.big then endianness.big else endianness.little;

  /* A reader of a kind. */
  proc file.reader(param kind: iokind, param locking = true, region: range(?) = 0.., hints = ioHintSet.empty) throws {
    if kind == iokind.dynamic then return this.reader(locking, region, hints);
    else return this.reader(locking, region, hints, new binaryDeserializer(orderOf(kind), false));
  }

  /* A writer of a kind. */
  proc file.writer(param kind: iokind, param locking = true, region: range(?) = 0.., hints = ioHintSet.empty) throws {
    if kind == iokind.dynamic then return this.writer(locking, region, hints);
    else return this.writer(locking, region, hints, new binarySerializer(orderOf(kind), false));
  }

  /* Now `openReader`. */
  proc openreader(path: string, param kind = iokind.dynamic, param locking = true, region: range(?) = 0..,
                  hints = ioHintSet.empty) throws {
    return open(path, iomode.r).reader(kind, locking, region, hints);
  }

  /* Now `openWriter`. */
  proc openwriter(path: string, param kind = iokind.dynamic, param locking = true, hints = ioHintSet.empty) throws {
    return open(path, iomode.cw).writer(kind, locking, 0.., hints);
  }

  /* Now `openMemFile`, `openTempFile` and `new file`. */
  proc openmem(): file throws do return openMemFile();
  proc opentmp(hints = ioHintSet.empty): file throws do return openTempFile(hints);
  proc openfd(fd: int, hints = ioHintSet.empty): file throws do return new file(fd, hints);

  /* Now the `lines` of a reader. */
  iter file.lines(param locking = true, region: range(?) = 0.., hints = ioHintSet.empty): string {
    const source = this.reader(locking, region, hints);
    for line in source.lines() do yield line;
  }

  /* Now `isOpen`. */
  proc file.check(): void throws { chpl_opened(); }

  /* Now `readLine`, `readString`, `readBytes`, `advanceThrough` and `isClosed`. */
  proc fileReader.readline(ref arg): bool throws do return this.readLine(arg);
  proc fileReader.readstring(ref str_out: string, len: int = -1): bool throws do return this.readString(str_out, len);
  proc fileReader.readbytes(ref bytes_out: bytes, len: int = -1): bool throws do return this.readBytes(bytes_out, len);
  proc fileReader.advancePastByte(byte: uint(8)): void throws { while this.readByte() != byte { } }
  proc fileReader.isclosed(): bool do return this.isClosed();

  /* Throws an `IoError` if more than white space is left. */
  proc fileReader.assertEOF(errStr: string = "- Not at EOF"): void throws {
    const source = chpl_begin();
    defer chpl_end();
    if !this.binary() then source.skipSpace();
    var extra: uint(8);
    if this.readByte(extra) then throw new IoError(chpl_in!.details("assert failed " + errStr));
  }

  /* Now `readLiteral`, `writeLiteral`, `readNewline` and `writeNewline`. */
  proc fileReader.readWriteLiteral(lit: string, ignoreWhiteSpace = true) throws {
    this.readLiteral(lit, ignoreWhiteSpace);
  }
  proc fileWriter.readWriteLiteral(lit: string, ignoreWhiteSpace = true) throws do this.writeLiteral(lit);
  proc fileReader.readWriteNewline() throws do this.readNewline();
  proc fileWriter.readWriteNewline() throws do this.writeNewline();

  /* Now given the paths of the files. */
  proc sameFile(file1: file, file2: file): bool throws {
    import FileSystem;
    return FileSystem.sameFile(file1.path, file2.path);
  }

  private proc checkedBits(method: string, type t, nbits: int): int throws {
    const given = method + " nbits=" + nbits: string;
    if nbits < 0 then throw new IllegalArgumentError("nbits", given + " < 0");
    if nbits > numBits(t) then throw new IllegalArgumentError("v, nbits", given + " > bits in v:" + t: string);
    return nbits;
  }

  /* Now `readBits`. */
  proc fileReader.readbits(ref v: integral, nbits: integral): bool throws {
    return this.readBits(v, checkedBits("readbits", v.type, nbits: int));
  }

  /* Now `writeBits`. */
  proc fileWriter.writebits(v: integral, nbits: integral): void throws {
    this.writeBits(v, checkedBits("writebits", v.type, nbits: int));
  }

  /* Now `isClosed`. */
  proc fileWriter.isclosed(): bool do return this.isClosed();

  /* Which of the two this is, for a method that serves both. */
  proc fileReader.writing param do return false;
  proc fileWriter.writing param do return true;

  /* Whether values are read or written as their bytes. */
  proc fileReader.binary(): bool do return deserializerType == binaryDeserializer;
  proc fileWriter.binary(): bool do return serializerType == binarySerializer;

  /* Text that is written as it is, or must come next. Now `writeLiteral` and `readLiteral`. */
  record ioLiteral {
    var val: string;
    var ignoreWhiteSpace: bool = true;

    proc type chpl_isLiteral() param do return true;
    proc writeThis(writer) throws do writer.writeLiteral(val);

    proc readThis(reader) throws {
      if reader.matchLiteral(val, ignoreWhiteSpace) then return;
      const source = reader.chpl_in!, what = "ioLiteral \"" + val + "\"";
      var ahead = 0;
      while ignoreWhiteSpace && chpl_isAsciiSpace(source.peek(ahead)) do ahead += 1;
      throw if source.peek(ahead) < 0 then source.endError(what)
            else source.formatError(what, "missing expected literal");
    }
  }

  /* A newline. Now `writeNewline`, and `readNewline` or `readln`. */
  record ioNewline {
    var skipWhitespaceOnly: bool = false;

    proc type chpl_isLiteral() param do return true;
    proc writeThis(writer) throws do writer.writeNewline();

    proc readThis(reader) throws {
      if skipWhitespaceOnly then reader.readNewline(); else reader.advanceThrough("\n");
    }
  }

  /* A code point. Now `writeCodepoint` and `readCodepoint`. */
  record ioChar {
    var ch: int(32);

    proc writeThis(writer) throws do writer.writeCodepoint(ch);
    proc ref readThis(reader) throws { ch = reader.readCodepoint(): int(32); }
  }
}
