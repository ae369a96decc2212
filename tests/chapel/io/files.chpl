use IO;

proc exercise(f: file) throws {
  {
    const w = f.writer(locking = true);
    w.writeln("alpha,beta;", 12);
    w.mark();
    w.write("dropped");
    w.revert();
    w.writef("%05.1dr é\n", 2.25 + 1);
    writeln(w.offset());
  }
  const r = f.reader();
  writeln(f.size, " ", r.readThrough(",", stripSeparator = true), " ", r.readTo(";"), " ", r.matchLiteral("!"));
  r.readLiteral(";");
  r.mark();
  writeln(r.read(int, real));
  r.revert();
  writeln(r.readString(2), " ", r.matchNewline(), " ", r.offset());
  r.advance(6);
  writeln(r.readCodepoint(), " ", r.readByte(), " ", r.atEOF());
  r.seek(6..9);
  writeln(r.readAll(string));
  f.writer(region = 0..).write("ALPHA");
  writeln(f.reader(region = 3..6).readAll());
  r.close();
  try { r.readLine(); } catch e: SystemError { writeln("closed"); }
}

exercise(openMemFile());
exercise(openTempFile());

// More than a buffer holds, from several tasks at once.
const big = openTempFile();
const numbers = big.writer(locking = true);
forall i in 1..30000 do numbers.writeln(i, " ", -i);
numbers.close();
const back = big.reader(locking = true);
var total = 0;
coforall task in 1..3 with (+ reduce total) {
  var a, b: int;
  while back.read(a, b) do if a == -b then total += a;
}
writeln(total);

try { open("no/such/file", ioMode.r); } catch e: FileNotFoundError { writeln(e.message()); }
try { openStringReader("300").read(int(8)); } catch e: SystemError { writeln(e.message()); }

var part: imag, hexadecimal: real;
writeln(openStringReader("0 + 2i 1.8p1").readf("%z %xr", part, hexadecimal), " ", part, " ", hexadecimal);
