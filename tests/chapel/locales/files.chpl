// A file, a reader and a writer work from every locale, and all share one standard input.
use IO;

var kept: file;
on Locales[1] do kept = openTempFile();
const text = "line " + 0: string;
{
  const writer = kept.writer();
  for loc in Locales do on loc do writer.writeln(text, " from ", here.id, ": ", stdin.read(int));
}
on Locales[2] {
  for line in kept.reader().lines() do stdout.write(line);
  writeln(kept.size);
}
kept.close();
