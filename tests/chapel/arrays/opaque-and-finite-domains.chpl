var first, second: domain(opaque);
var weight: [first] int;
const made = for 1..6 do first.create();
forall 1..100 with (ref second) do second.create();
for (node, i) in zip(made, 1..) do weight[node] = i;
writeln(first.remove(made[1..2]), " ", + reduce weight, " ", second.size, " ", || reduce second.contains(made));
var nowhere: index(first);
writeln(first.contains(nowhere));

enum suit { clubs = 9, hearts = 2, spades = 5 }
var wins: [suit, suit] bool;
forall (a, b) in wins.domain do wins[a, b] = a: int > b: int;
writeln(wins);
proc count(const ref marks: [bool] int) do return marks[true];
var marks: [bool] int = [3, 4];
writeln(count(marks), " ", for b in {bool} do b);
