// The build's settings are params, and so may choose an array's element type. Readers and writers convert to locking ones.
use ChplConfig, IO;

var cells: [1..2] if CHPL_COMM == "none" then int else 2*int;
writeln(CHPL_COMM, " ", cells.eltType: string, " ", [1..2] if cells.size > 1 then 7 else 8, " ", abs(true));

const memory = openMemFile();
for toScreen in [true, false] {
  var writer = if toScreen then stdout else memory.writer(locking = false);
  writer.writeln(toScreen, " ", writer.locking);
}

var reader: fileReader(iokind.dynamic, true) = memory.reader(locking = false);
writeln(reader.read(bool), " ", reader.read(bool));
writeln(fileWriter(kind = iokind.dynamic, locking = false) == fileWriter(false));
