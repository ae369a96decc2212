/* Files, the readers and writers of them, and the standard streams. */
module IO {
  public use OS, IOFiles, IOWriters, IOReaders, IOReadingText, IOScanning, IOBinary, IODeserializers;
  private use IOChannels, IOStorage;

  /* `readf`, `writef` and `format` need no `use` of this module, which is where upstream has them. */
  module FormattedIO {
    public use IOScanning;
  }

  // That of locale 0 serves every locale.
  private const standardInput = new shared chpl_source(chpl_standardStorage(0), 0, max(int));

  /* Reads standard input. */
  const stdin: fileReader(true) = standardReader();

  /* Writes to standard output. */
  const stdout: fileWriter(true) = standardWriter(1);

  /* Writes to standard error. */
  const stderr: fileWriter(true) = standardWriter(2);

  private proc standardReader(): fileReader(true) {
    var reader: fileReader(true);
    reader.chpl_in = __primitive("at", standardInput.type, chpl_atLocale(__primitive("place of", standardInput), 0), 0);
    return reader;
  }

  private proc standardWriter(descriptor: int): fileWriter(true) {
    var writer: fileWriter(true);
    writer.chpl_out = new shared chpl_streamSink(descriptor);
    return writer;
  }

  /* These are the methods of `stdin`. */
  proc read(ref args...): bool throws do return stdin.read((...args));
  proc read(type t...) throws do return stdin.read((...t));
  proc readln(): bool throws do return stdin.readln();
  proc readln(ref args...): bool throws do return stdin.readln((...args));
  proc readln(type t...) throws do return stdin.readln((...t));
  proc readf(fmt: string): bool throws do return stdin.readf(fmt);
  proc readf(fmt: string, ref args...): bool throws do return stdin.readf(fmt, (...args));

  proc readLine(ref s: string, maxSize = -1, stripNewline = false): bool throws {
    return stdin.readLine(s, maxSize, stripNewline);
  }

  proc readLine(ref b: bytes, maxSize = -1, stripNewline = false): bool throws {
    return stdin.readLine(b, maxSize, stripNewline);
  }

  proc readLine(ref a: [], maxSize = a.size, stripNewline = false): int throws {
    return stdin.readLine(a, maxSize, stripNewline);
  }

  proc readLine(type t = string, maxSize = -1, stripNewline = false): t throws {
    return stdin.readLine(t, maxSize, stripNewline);
  }
}
