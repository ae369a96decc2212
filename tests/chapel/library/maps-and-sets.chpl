use List, Map, Set, Sort;

var counts: map(string, int);
for word in "a b a c b a".split() do counts[word] += 1;
write(sorted(counts.toArray()), " ");
writeln(counts.get("z", -1), " ", counts.add("a", 9), " ", counts.getAndRemove("b"));
try {
  writeln(counts["b"]);
} catch e: KeyNotFoundError {
  writeln(e.message(), " ", counts.size);
}
var other = counts;
other.remove("c");
writeln(other, " ", other == counts);

var groups: map((int, bool), list(string));
for i in 1..6 do groups[(i % 2, true)].pushBack(i: string);
writeln(groups[(1, true)]);

var squares = new map(int, int, parSafe = true);
forall i in 1..2000 with (ref squares) do squares.add(i, i * i);
for i in 11..2000 do squares.remove(i);
forall (key, value) in zip(squares.keys(), squares.values()) do value -= key;
writeln(sorted(squares.values()));

const evens = new set(int, 0..10 by 2), triples = new set(int, 0..10 by 3);
writeln(sorted(evens | triples), "; ", sorted(evens & triples), "; ", sorted(evens - triples), "; ", sorted(evens ^ triples));
writeln(evens & triples < evens, " ", evens <= triples, " ", evens.isDisjoint(triples), " ", + reduce evens);
var names: set(string);
for i in 1..10000 {
  names.add(i: string);
  names.remove((i - 1): string);
}
writeln(names);
