use ParallelIO, IO, FileSystem, MemDiagnostics;

record span {
  var low, high: int;

  proc ref deserialize(reader, ref deserializer) throws {
    reader.readLiteral("<");
    reader.read(low, high);
    reader.readLiteral(">");
  }
}

const path = "parallel-io.tmp";
proc store(text: string) do openWriter(path).write(text);

// Every number of tasks gives the same items, also when there are more tasks than items.
for count in [0, 1, 3, 500] {
  store("title\n" + "\n".join([i in 1..count] i: string));
  const header = headerPolicy.skipLines(1);
  for tasks in [1, 2, 7] {
    const numbers = readDelimitedAsBlockArray(path, int, header = header, nTasks = tasks);
    const lines = readLinesAsArray(path, header = header, nTasks = tasks);
    assert(numbers.size == count && lines.size == count);
    for i in 0..<count do assert(numbers[i] == i + 1 && lines[i] == (i + 1): string);
  }
  var total = 0;
  forall n in readDelimited(path, int, header = header, targetLocales = Locales) with (+ reduce total) do total += n;
  writeln(total, " ", + reduce [line in readLines(path, bytes)] line.size);
}

store("ab::::c d::e\n");
writeln("|".join(readDelimitedAsArray(path, string, "::", nTasks = 3)));
const f = open(path, ioMode.r), cuts = findDelimChunks(f, "::", 2, 0..<f.size);
writeln(cuts, " | ", findItemOffsets(f, "::", cuts));
try { readDelimitedAsBlockArray(path, int, "::"); } catch error: BadFormatError { writeln("not numbers"); }

store("notes\n" + "".join([i in 1..100] "<%i\n%i>\n".format(i, 2 * i)));
const spans = readItemsAsArray(path, span, header = headerPolicy.findStart, nTasks = 5);
writeln(spans.size, " ", spans[0], " ", + reduce spans.high);
remove(path);

const before = memoryUsed();
{
  var big: [1..1000000] real;
  big[before: int % 7 + 1] = 1;
  writeln((memoryUsed() - before) / 1000000, " MB for ", + reduce for x in big do x);
}
writeln(memoryUsed() < before + 100000, " ", here.physicalMemory(MemUnits.MB) > 100);
