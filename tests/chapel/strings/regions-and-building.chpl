use CTypes;

const woven = "xéyèzé";
writeln(woven.find("yz", 0.. by 2), " ", woven.rfind("é", 1.. by 2), " ", woven.count("é", .. by -1));
writeln(b"stream"[1: byteIndex..3: byteIndex]);
writef("%{##.}|%{##.}|%5s|%-3s|%ht\n", 7, 2.25, "日本", "é", b"\n\xfe");
writeln("\n  a\n    \n\tb".dedent(columns = 2).replace(" ", ".").replace("\t", ">"));

var word = "na";
word.appendCodepointValues(0xef, 118, 101);
var raw = word: bytes;
raw.appendByteValues(0, 255);
writeln(word, " ", raw.toHexadecimal(), " ", string.createCopyingBuffer(raw.c_str()) == word);

record pair { var a, b: int; }
writeln(new pair(1, 2): string, " ", (new pair(1, 2)).hash() == (new pair(2, 1)).hash());
writeln([1, 2].hash() == [1, 2].hash(), " ", (1, "a").hash() == (1, "b").hash());

enum partly { first, second = 5 }
try { "%i".format(partly.first); } catch e { writeln(e.message()); }
