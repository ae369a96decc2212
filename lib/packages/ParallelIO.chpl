/*
  Reads the lines or the values of one file with many tasks, on one locale or several. The file is cut into chunks at
  delimiters; a chunk with none is joined to the one before. `nTasks` counts the tasks of each locale, and if it is
  negative each uses its `maxTaskPar`.
*/
module ParallelIO {
  private use IO, ParallelChunks;

  /* What is thrown if `headerPolicy.findStart` finds no place to start. */
  class OffsetNotFoundError : Error {
    proc init(msg: string = "") do super.init(msg);
  }

  /* What to pass over at the start of a file. */
  record headerPolicy {
    var chpl_lines, chpl_bytes: int;
    var chpl_searches: bool;

    /* Nothing. */
    proc type noHeader do return new headerPolicy();

    /* The first `n` lines. */
    proc type skipLines(n: int) do return new headerPolicy(chpl_lines = n);

    /* The first `n` bytes. */
    proc type skipBytes(n: int) do return new headerPolicy(chpl_bytes = n);

    /* All up to the first delimiter at which a chunk could start. */
    proc type findStart do return new headerPolicy(chpl_searches = true);
  }

  private proc noLocales() {
    var empty: [0..<0] locale;
    return empty;
  }

  /* Yields the lines without their newlines, in order or to a `forall`. An error halts the program. */
  iter readLines(filePath: string, type lineType = string, header = headerPolicy.noHeader,
                 nTasks: int = here.maxTaskPar, targetLocales: [] locale = noLocales()): lineType {
    for line in itemsOfFile(filePath, linesOf(lineType), header) do yield line;
  }

  iter readLines(param tag: iterKind, filePath: string, type lineType = string, header = headerPolicy.noHeader,
                 nTasks: int = here.maxTaskPar, targetLocales: [] locale = noLocales()): lineType
      where tag == iterKind.standalone {
    forall line in itemsOfFile(filePath, linesOf(lineType), header, nTasks, targetLocales) do yield line;
  }

  /*
    Yields the `t` that starts each field, in order or to a `forall`. A field ends at `delim`, which no value may hold.
    An error halts the program.
  */
  iter readDelimited(filePath: string, type t, delim = b"\n", header = headerPolicy.noHeader,
                     nTasks: int = here.maxTaskPar, type deserializerType = defaultDeserializer,
                     targetLocales: [] locale = noLocales()): t {
    for item in itemsOfFile(filePath, fieldsOf(t, delim, deserializerType), header) do yield item;
  }

  iter readDelimited(param tag: iterKind, filePath: string, type t, delim = b"\n", header = headerPolicy.noHeader,
                     nTasks: int = here.maxTaskPar, type deserializerType = defaultDeserializer,
                     targetLocales: [] locale = noLocales()): t where tag == iterKind.standalone {
    forall item in itemsOfFile(filePath, fieldsOf(t, delim, deserializerType), header, nTasks, targetLocales) do
      yield item;
  }

  /* An array from 0 of what `readLines` yields. */
  proc readLinesAsArray(filePath: string, type lineType = string, header = headerPolicy.noHeader,
                        nTasks: int = here.maxTaskPar) throws {
    return localArray(filePath, linesOf(lineType), header, nTasks);
  }

  /* A block-distributed array from 0 of what `readLines` yields. */
  proc readLinesAsBlockArray(filePath: string, type lineType = string, header = headerPolicy.noHeader,
                             nTasks: int = -1, targetLocales: [] locale = Locales) throws {
    return blockArray(filePath, linesOf(lineType), header, nTasks, targetLocales);
  }

  /* An array from 0 of what `readDelimited` yields. */
  proc readDelimitedAsArray(filePath: string, type t, delim = b"\n", header = headerPolicy.noHeader,
                            nTasks: int = here.maxTaskPar, type deserializerType = defaultDeserializer) throws {
    return localArray(filePath, fieldsOf(t, delim, deserializerType), header, nTasks);
  }

  /* A block-distributed array from 0 of what `readDelimited` yields. */
  proc readDelimitedAsBlockArray(filePath: string, type t, delim = b"\n", header = headerPolicy.noHeader,
                                 nTasks: int = -1, type deserializerType = defaultDeserializer,
                                 targetLocales: [] locale = Locales) throws {
    return blockArray(filePath, fieldsOf(t, delim, deserializerType), header, nTasks, targetLocales);
  }

  /*
    An array from 0 of values that may hold `delim`. A chunk starts at or after a delimiter where a `t` can be read, so
    its `deserialize` must throw anywhere else.
  */
  proc readItemsAsArray(filePath: string, type t, delim = b"\n", header = headerPolicy.noHeader,
                        nTasks: int = here.maxTaskPar, type deserializerType = defaultDeserializer) throws {
    return localArray(filePath, valuesOf(t, delim, deserializerType), header, nTasks);
  }

  /* As `readItemsAsArray`, into a block-distributed array. */
  proc readItemsAsBlockArray(filePath: string, type t, delim = b"\n", header = headerPolicy.noHeader,
                             nTasks: int = -1, type deserializerType = defaultDeserializer,
                             targetLocales: [] locale = Locales) throws {
    return blockArray(filePath, valuesOf(t, delim, deserializerType), header, nTasks, targetLocales);
  }

  private proc inclusiveCuts(const ref f: file, const ref format, n: int, bounds: range, header) throws {
    var cuts = format.cut(f, format.afterHeader(f, bounds.low, bounds.high + 1, header), bounds.high + 1, n);
    for cut in cuts do cut = min(cut, bounds.high);
    return cuts;
  }

  /* The starts of `n` chunks of about one size, each after a delimiter, and then `bounds.high`. */
  proc findDelimChunks(const ref f: file, delim, n: int, bounds: range, header = headerPolicy.noHeader) throws {
    return inclusiveCuts(f, fieldsOf(bytes, delim, defaultDeserializer), n, bounds, header);
  }

  /* As `findDelimChunks`, but each chunk starts where a `t` can be read. */
  proc findDelimChunksChecked(const ref f: file, delim, n: int, type t, bounds: range, header = headerPolicy.noHeader,
                              type deserializerType = defaultDeserializer) throws {
    return inclusiveCuts(f, valuesOf(t, delim, deserializerType), n, bounds, header);
  }

  /* For each offset that `findDelimChunks` gave, how many fields precede it. The last is the number of them all. */
  proc findItemOffsets(const ref f: file, delim, const ref byteOffsets: [] int) throws {
    const format = fieldsOf(bytes, delim, defaultDeserializer), last = byteOffsets.domain.high;
    var counts: [byteOffsets.domain] int;
    forall i in byteOffsets.domain.low + 1..last with (ref counts) do
      counts[i] = format.countFields(f, byteOffsets[i - 1], byteOffsets[i] + (i == last): int, i == last);
    return + scan counts;
  }
}
