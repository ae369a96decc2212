use Sort;

record byLength: keyComparator {
  proc key(word: string) do return word.size;
}
record byLastDigit: relativeComparator {
  proc compare(x: int, y: int) do return x % 10 - y % 10;
}
record byBytesFromEnd: keyPartComparator {
  proc keyPart(word: string, i: int) {
    if i >= word.numBytes then return (keyPartStatus.pre, 0: uint(8));
    return (keyPartStatus.returned, word.byte(word.numBytes - 1 - i));
  }
}

var words = ["ccc", "ba", "a", "dddd", "b"];
writeln(sorted(words), "; ", sorted(words, new byBytesFromEnd()));
sort(words, new reverseComparator(new byLength()), stable = true);
writeln(words, " ", isSorted(words));

var strided = [9, 8, 7, 6, 5, 4];
sort(strided[0..5 by 2]);
writeln(strided);

config const n = 100_000;
var large = [i in 0..<n] i * 7919 % n;
sort(large);
writeln(&& reduce (large == 0..<n));
sort(large, new byLastDigit(), stable = true);
writeln(&& reduce [i in 0..<n] large[i] == i % (n / 10) * 10 + i / (n / 10));
large %= 3;
sort(large, new reverseComparator());
writeln(large[0], " ", large[n - 1], " ", isSorted(large, new reverseComparator()));

// Before 2.2 the comparators were constants.
sort(strided, comparator = reverseComparator);
writeln(strided, " ", isSorted(strided, defaultComparator));
