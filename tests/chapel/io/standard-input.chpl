use IO;

enum color { red, green, greenish }
var n: int, x: real, word: string, flag: bool;
writeln(read(n, x, word, flag), " ", n, " ", x, " ", word, " ", flag);
writeln(readln(color, complex));
var a, b: int;
try {
  while readf("%i-%i\n", a, b) do writeln(a + b);
} catch e: BadFormatError { }
writeln(readf("move %s to %xi", word, n), " ", word, " ", n);
readln();
write(readLine());
try {
  read(n);
} catch e: BadFormatError {
  writeln(e.message());
}
for line in stdin.lines(stripNewline = true) do writeln("[", line, "]");
writeln(read(n), " ", readLine(word), " ", readf("%i", n));
try {
  read(int);
} catch e: EofError {
  writeln("ended");
}
