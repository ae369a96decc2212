// A truncated sequence is replaced as a whole, and one that could never be completed byte by byte.
for bad in [b"\xe2\x82z", b"\xe0\x80\x80z", b"\xed\xa0\x80z", b"\xf0\x9f\x98z"] do
  writeln(bad.decode(decodePolicy.replace).size);
writeln("éCOLE du".capitalize(), " ", "abcdefg"[0: byteIndex..6: byteIndex by 3 align 1: byteIndex], " ", !(0: byteIndex));
