use Regex, IO;

proc show(pattern: string, text: string) {
  var first, second: string;
  const match = new regex(pattern).search(text, first, second);
  if match then writeln(pattern, " at ", match.byteOffset, " <", text[match], "> <", first, "> <", second, ">");
  else writeln(pattern, " fails");
}

show("(a|ab)(c|bcd)", "xabcd");
show("<(.+?)>(.*)", "<a><b>");
show("(?i)(straße) (É+)", "STRAßE éÉ");
show("(\\p{Greek}+)\\P{L}(\\pN{2,3})", "abc αβγ 12345");
show("(?m)^(\\w+)$", "a b\nword\n");
show("\\b(?P<n>[[:digit:]]+)\\B(x)?", "a1 234");
show("aab", "aaab");
show("\\Qa.b\\E+|[^\\x00-\\x{10FFFF}]", "axb");
// A backtracking engine would not finish this.
show("(a*)*b", "a" * 20000);

const pair = new regex("(\\d+)-(\\d+)?");
var low, high = -1;
writeln(pair.fullMatch("12-", low, high).matched, " ", low, " ", high, " ", !pair.match(" 1-2"));
writeln("1-2 3-4 5-6".replaceAndCount(pair, "\\2\\\\\\1", 2), " ", "añb".replace(new regex("x*"), "."));
writeln("|".join("a, b;c".split(new regex("[,;] ?"))), " ", b"\xff\x00z".find(new regex(b"\\x00.")));
writeln(pair, " ", pair: string, " ", "A.C".startsWith(new regex("a.", literal = true, ignoreCase = true)));
for (whole, group) in pair.matches("1-2 33-", numCaptures = 1) do writeln(whole, " ", group.numBytes);
writeln(+ reduce [i in 1..2000] pair.search(i: string + (if i % 4 == 0 then "-" else "")).matched);

for bad in ["a(", "a)", "[b-a]", "a**", "+", "(a)\\1", "(?=a)", "a{1001}", "\\p{Nope}", "((a{999}){999})"] {
  try { new regex(bad); } catch error: BadRegexError { writeln(error.message()); }
}

const reader = openStringReader("width = 12;height=7; é,last");
var name: string, size: int;
try {
  while reader.readf("%/([a-z]+) *=/%i;", name, size) do writeln(name, " ", size);
} catch error: BadFormatError {
  writeln("no setting at ", reader.offset());
}
writeln(reader.search(new regex("(\\pL),"), name), " ", name);
writeln(reader.readThrough(new regex(",+"), stripSeparator = true), " ", reader.readTo(new regex("t$")));

// These matches straddle the blocks in which a reader fetches.
const long = openStringReader("éé12345 " * 20000);
var total = 0;
for (_, digits) in long.matches(new regex("é+(\\d+)"), 1) {
  long.extractMatch(digits, size);
  total += size;
}
writeln(total);
