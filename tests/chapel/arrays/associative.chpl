// Arrays follow an associative domain through growth, removal and assignment.
var names: domain(string);
var lengths: [names] int, echoes: [names] string;
for name in ["pear", "fig", "apple", "fig"] {
  names += name;
  lengths[name] += name.size;
  echoes[name] += name;
}
writeln(names.sorted(), "; ", lengths.sorted(), "; ", echoes["fig"]);
writeln(names.remove("pear"), names.remove("pear"), " ", lengths["apple"], " ", + reduce lengths);
names = {"kiwi", "fig"};
writeln(lengths["fig"], " ", lengths["kiwi"], " ", names.contains("apple"));

// A copy is independent, and assignment pairs equal keys whatever their order.
var other = {"kiwi", "fig"};
var paired: [other] int = lengths;
writeln(paired["fig"], " ", other == names);
var copy = names;
copy.clear();
writeln(copy.size, " ", names.size);

var numbers: domain(int, parSafe = true);
var squares: [numbers] int;
forall i in 1..1000 with (ref numbers) do numbers += i;
forall (i, square) in zip(numbers, squares) do square = i * i;
for i in 1..1000 by 3 do numbers -= i;
writeln(numbers.size, " ", && reduce [i in 1..1000] numbers.contains(i) == (i % 3 != 1));
writeln(&& reduce [i in numbers] squares[i] == i * i);

const a = {1, 2, 3}, b = {3, 4};
writeln((a | b).sorted(), "; ", (a & b).sorted(), "; ", (a - b).sorted(), "; ", (a ^ b).sorted(), "; ", (a + 9).size);
writeln({3}.isSubset(b), " ", a.isSuper(b));

enum suit { clubs, hearts }
var marks = [(suit.clubs, 2) => "low", (suit.hearts, 9) => "high"];
writeln(marks[suit.hearts, 9], " ", marks[(suit.clubs, 2)]);

proc describe(d: domain(int)) do return "keys";
proc describe(d: domain(1)) do return "range";
writeln(describe(a), " ", describe({1..2}));
writeln(lengths["plum"]);
