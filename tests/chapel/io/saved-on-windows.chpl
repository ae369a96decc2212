use IO;

proc holding(contents: bytes) {
  const f = openMemFile();
  f.writer(locking = false).writeBinary(contents);
  return f;
}

const marked = holding(b"\xef\xbb\xbf12\r\n-3.5 true\r\n");
writeln(marked.reader(locking = false).read(int, real, bool));
var whole: int, fraction: real;
writeln(marked.reader(locking = false).readf("%i\n%r", whole, fraction), " ", whole + fraction);
writeln(marked.reader(locking = false).readLine(): int);
writeln(marked.reader(locking = false).readAll(bytes).size);

for contents in [b"caf\xe9", b"\xff\xfe1\x00"] {
  try {
    const reader = holding(contents).reader(locking = false);
    if contents[0] == 0xff then reader.read(int); else reader.readLine();
  } catch error {
    writeln(error.message().partition(" (")(0));
  }
}
